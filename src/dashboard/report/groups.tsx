import type { JSX } from "preact";
import { download } from "../api/files";
import { usePage } from "../shell/page";
import { counted, figure, length, percent } from "../words";
import { type Figures, loadAllGroups } from "./load";
import { colourAt } from "./stacked-chart";

/** A team's year is still best read in hours. */
export const DAYS_FROM_HOURS = 100_000;

async function exportTable(figures: Figures): Promise<void> {
  const { sum, grouping } = figures;
  // A leading apostrophe keeps a spreadsheet from running a cell as a formula.
  const cell = (text: string): string =>
    `"${text.replace(/^(?=[\t\r\n]|\s*[=+\-@＝＋－＠])/, "'").replaceAll('"', '""')}"`;
  const rows = (await loadAllGroups(figures)).map(({ key, stats }) =>
    [cell(key ?? ""), stats.count, stats.sum.seconds / 3600, stats.sum.seconds / (sum.seconds || 1)].join(),
  );
  download(
    new Blob(
      [
        `\ufeff${[`${cell(grouping.replace("attribute:", ""))},intervals,hours,share`, ...rows].join("\r\n")}\r\n`,
      ],
      { type: "text/csv" },
    ),
    "report.csv",
  );
}

export function Groups({ figures }: { figures: Figures }): JSX.Element {
  const { address, failed } = usePage();
  const { groups, groupCount, sum, grouping } = figures;
  return (
    <section class="card" aria-label="Groups">
      <header>
        <h2>
          Groups{" "}
          {groups.length < groupCount && (
            <small>
              the largest {groups.length} of {figure(groupCount)}
            </small>
          )}
        </h2>
        <button onClick={() => void exportTable(figures).catch(failed)}>Export this table</button>
      </header>
      <table>
        <thead>
          <tr>
            <th>Group</th>
            <th class="number">Intervals</th>
            <th class="number">Time</th>
            <th class="number">Share</th>
          </tr>
        </thead>
        <tbody>
          {groups.map(({ key, stats }, rank) => (
            <tr key={key}>
              <th scope="row" class="swatch" style={{ "--colour": colourAt(rank) }}>
                {key === null ? (
                  "(none)"
                ) : (
                  <button class="name" onClick={() => address.narrow(grouping, key)}>
                    {key || "(empty)"}
                  </button>
                )}
              </th>
              <td class="number">{figure(stats.count)}</td>
              <td class="number">{length(stats.sum.seconds, DAYS_FROM_HOURS)}</td>
              <td class="number">{percent(stats.sum.seconds / (sum.seconds || 1))}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {groups.length < groupCount && (
        <p class="note hint">
          Left out here: {counted(groupCount - groups.length, "smaller group")}. The total and the export have
          them all.
        </p>
      )}
      {grouping === "tag" && <p class="note hint">An interval counts under each of its tags.</p>}
    </section>
  );
}
