import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { undo } from "../api/intervals";
import { EditsDocument } from "../generated/operations";
import { useLoaded } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import type { Rights } from "../shell/rights";
import { momentText } from "../words";
import { Changes } from "./changes";
import { type Edit, sizeOf, summaryOf } from "./describe";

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

/** An undo that was itself undone no longer counts. */
function undoneAmong(newestFirst: Edit[]): Set<string | null> {
  const undone = new Set<string | null>();
  for (const { id, undoes } of newestFirst) if (!undone.has(id)) undone.add(undoes);
  return undone;
}

function Entry({ edit, isUndone }: { edit: Edit; isUndone: boolean }): JSX.Element {
  const { rights, change } = usePage();
  const summary = summaryOf(edit);
  return (
    <li class="edit">
      <div>
        <strong>{summary}</strong> <span class="note">{momentText(edit.at.local)}</span>
        <Changes edit={edit} />
      </div>
      {isUndone && <span class="note">Undone since</span>}
      {!isUndone && canUndo(edit, rights) && (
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
  const undone = undoneAmong(data?.edits ?? []);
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
          <Entry key={edit.id} edit={edit} isUndone={undone.has(edit.id)} />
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
