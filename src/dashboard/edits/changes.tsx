import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { EditChangesDocument } from "../generated/operations";
import { useLoaded } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { figure } from "../words";
import { type Edit, detailsOf, ownerOf, sizeOf, titleOf, verbOf } from "./describe";

const PAGE_SIZE = 200;

/** An edit's first few changes, which open to all of them, a page at a time. */
export function Changes({ edit }: { edit: Edit }): JSX.Element {
  const { zone } = usePage().address;
  const [skip, setSkip] = useState<number>();
  const { data: page, error } = useLoaded(async () => {
    if (skip === undefined) return undefined;
    const asked = { id: edit.id, zone, first: PAGE_SIZE, skip };
    return { skip, changes: (await request(EditChangesDocument, asked)).edit?.changes ?? [] };
  }, [skip, zone]);
  const size = sizeOf(edit);
  const turn = (label: string, to: number): JSX.Element => {
    const isThere = to >= 0 && to < size;
    return (
      <button class="quiet" data-repeats aria-disabled={!isThere} onClick={() => isThere && setSkip(to)}>
        {label}
      </button>
    );
  };
  return (
    <>
      <ul key={page?.skip} class="note changes" tabIndex={page && 0}>
        {(page ?? edit).changes.map((change, index) => (
          <li key={index}>
            {[
              size > 1 && `${titleOf(change)} ${verbOf(change, edit)}`,
              ownerOf(change, edit),
              detailsOf(change),
            ]
              .filter(Boolean)
              .join(" · ")}
          </li>
        ))}
      </ul>
      <OtherError error={error} />
      {size > edit.changes.length && (
        <div class="chips note">
          <button class="quiet" aria-expanded={!!page} onClick={() => setSkip(page ? undefined : 0)}>
            {page ? "Show fewer" : `Show all ${figure(size)}`}
          </button>
          {page && size > PAGE_SIZE && (
            <span>
              {turn("Previous", page.skip - PAGE_SIZE)} {figure(page.skip + 1)} to{" "}
              {figure(page.skip + page.changes.length)} {turn("Next", page.skip + PAGE_SIZE)}
            </span>
          )}
        </div>
      )}
    </>
  );
}
