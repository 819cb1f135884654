import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { undo } from "../api/intervals";
import { EditsDocument } from "../generated/operations";
import { useLoaded } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import type { Rights } from "../shell/rights";
import { figure, momentText } from "../words";
import { type Edit, detailsOf, sizeOf, summaryOf, titleOf, verbOf } from "./describe";

const AT_FIRST = 50;
const MOST = 400;

/** Only an edit's first changes are in hand. The rest are known to be the viewer's if the edit is, or if all that they see is. */
function canUndo(edit: Edit, rights: Rights): boolean {
  const { changes, author } = edit;
  const isRestTheirs = sizeOf(edit) === changes.length || !rights.seesMore || author === rights.subject;
  return (
    rights.canWrite &&
    isRestTheirs &&
    changes
      .flatMap(({ before, after }) => [before, after])
      .every((state) => !state || rights.canChange(state))
  );
}

function Entry({ edit }: { edit: Edit }): JSX.Element {
  const { rights, change } = usePage();
  const [summary, size] = [summaryOf(edit), sizeOf(edit)];
  return (
    <li class="edit">
      <div>
        <strong>{summary}</strong> <span class="note">{momentText(edit.at.local)}</span>
        <ul class="note">
          {edit.changes.map((each, index) => (
            <li key={index}>
              {size > 1 && `${titleOf(each)} ${verbOf(each)} · `}
              {detailsOf(each)}
            </li>
          ))}
          {size > edit.changes.length && <li>and {figure(size - edit.changes.length)} more</li>}
        </ul>
      </div>
      {canUndo(edit, rights) && (
        <button aria-label={`Undo: ${summary}`} onClick={() => change("Undone.", undo(edit.id))}>
          Undo
        </button>
      )}
    </li>
  );
}

export function Edits(): JSX.Element {
  const {
    address: { zone },
    revision,
  } = usePage();
  const [first, setFirst] = useState(AT_FIRST);
  const { data, error } = useLoaded(() => request(EditsDocument, { zone, first }), [revision, zone, first]);
  return (
    <section class="card list narrow" aria-label="Recent edits">
      <header>
        <h2>
          Recent edits <small>from this page, other programs and SQL</small>
        </h2>
      </header>
      <OtherError error={error} />
      {data?.edits.length === 0 && <p class="nothing">There are none in the history.</p>}
      <ul>
        {data?.edits.map((edit) => (
          <Entry key={edit.id} edit={edit} />
        ))}
      </ul>
      {data?.edits.length === first && first < MOST && (
        <button class="quiet more" onClick={() => setFirst(first * 2)}>
          Show more
        </button>
      )}
    </section>
  );
}
