import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import type { Interval } from "../api/intervals";
import { EntryHistoryDocument } from "../generated/operations";
import { useLoaded } from "../hooks";
import { usePage } from "../shell/page";
import { counted, momentText } from "../words";
import { deedOf, detailsOf, sizeOf, verbOf } from "./describe";

const AT_FIRST = 5;
const MOST = 320;

/** Who changed an interval, when and how, newest first. */
export function EntryHistory({ interval: { id } }: { interval: Interval }): JSX.Element | null {
  const { address, revision } = usePage();
  const [most, setMost] = useState(AT_FIRST);
  const { data, error } = useLoaded(
    () => request(EntryHistoryDocument, { id, zone: address.zone, first: most + 1 }),
    [id, revision, address.zone, most],
  );
  const history = data?.interval?.history ?? [];
  if (!data && !error) return null;
  if (data?.interval === null) return <p class="note">It has been deleted elsewhere.</p>;
  return (
    <section class="history" aria-label="History">
      <h3>History</h3>
      {history.length === 0 && <p class="note">{error?.message ?? "The history has no edit of it."}</p>}
      <ul>
        {history.slice(0, most).map(({ edit, ...change }) => {
          const others = sizeOf(edit) > 1 ? `, with ${counted(sizeOf(edit) - 1, "other")}` : "";
          return (
            <li key={edit.id}>
              <strong>{deedOf(edit, `${verbOf(change, edit)} it${others}`)}</strong>{" "}
              <span class="note">{momentText(edit.at.local)}</span>
              <p class="note">{detailsOf(change)}</p>
            </li>
          );
        })}
      </ul>
      {history.length > most && most < MOST && (
        <button type="button" class="quiet" onClick={() => setMost(most * 4)}>
          Show earlier edits
        </button>
      )}
    </section>
  );
}
