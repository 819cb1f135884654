import type { JSX } from "preact";
import { request } from "../api/client";
import { undo } from "../api/intervals";
import { useLoaded } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { counted, momentText } from "../words";

type Edit = { id: string; at: string } & Record<"created" | "updated" | "deleted", number>;

async function loadEdits(zone: string): Promise<Edit[]> {
  const { edits } = await request<{ edits: Edit[] }>(
    "query Edits { edits(first: 100) { id at created updated deleted } }",
  );
  const times = edits.map(({ at }, index) => `t${index}: time(input: "${at}", timeZone: $zone) { local }`);
  const local =
    times.length > 0
      ? await request<Record<string, { local: string }>>(
          `query Times($zone: String) { ${times.join(" ")} }`,
          { zone },
        )
      : {};
  return edits.map((edit, index) => ({ ...edit, at: local[`t${index}`]!.local }));
}

function summaryOf({ created, updated, deleted }: Edit): string {
  const parts = Object.entries({ Created: created, Changed: updated, Deleted: deleted }).filter(
    ([, count]) => count > 0,
  );
  return parts.map(([verb, count]) => `${verb} ${counted(count)}`).join(", ");
}

export function Edits(): JSX.Element {
  const { address, revision, change } = usePage();
  const { data, error } = useLoaded(() => loadEdits(address.zone), [revision, address.zone]);
  return (
    <section class="card list narrow" aria-label="Recent edits">
      <header>
        <h2>
          Recent edits <small>from this page, other programs and SQL</small>
        </h2>
      </header>
      <OtherError error={error} />
      {data?.length === 0 && <p class="nothing">There are none in the history.</p>}
      <ul>
        {data?.map((edit) => (
          <li key={edit.id} class="edit">
            <strong>{summaryOf(edit)}</strong>
            <span class="note">{momentText(edit.at)}</span>
            <button aria-label={`Undo: ${summaryOf(edit)}`} onClick={() => change("Undone.", undo(edit.id))}>
              Undo
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
