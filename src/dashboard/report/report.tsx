import type { JSX } from "preact";
import { download } from "../api/files";
import { RegionOptions } from "../calculate/regions";
import { useLoaded } from "../hooks";
import { AddressField, GroupingField } from "../shell/address-field";
import { Check, OtherError, errorFor } from "../shell/field";
import { FILTER_FIELDS } from "../shell/filter-bar";
import { usePage } from "../shell/page";
import { Warnings } from "../shell/warnings";
import { figure, length, momentText, percent, spanText } from "../words";
import { type Figures, LISTED_GAPS, LISTED_GROUPS, loadFigures } from "./load";
import { StackedChart, colourAt } from "./stacked-chart";

const PERIODS = {
  "": "Automatic",
  hour: "Hour",
  day: "Day",
  week: "Week",
  month: "Month",
  quarter: "Quarter",
  year: "Year",
};
const GAPS = { "1m": "1 minute", "30m": "30 minutes", "1h": "1 hour", "4h": "4 hours", "1d": "1 day" };
/** A team's year is still best read in hours. */
const DAYS_FROM_HOURS = 100_000;

function exportTable({ groups, sum, grouping }: Figures): void {
  // A leading apostrophe keeps a spreadsheet from running a cell as a formula.
  const cell = (text: string): string =>
    `"${text.replace(/^(?=[\t\r\n]|\s*[=+\-@＝＋－＠])/, "'").replaceAll('"', '""')}"`;
  const rows = groups.map(({ key, stats }) =>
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

function Tiles({
  figures: { sum, count, mean, coverage, uncovered, peak },
}: {
  figures: Figures;
}): JSX.Element {
  const tiles = [
    ["Total in this range", length(sum.seconds, DAYS_FROM_HOURS), ""],
    ["Intervals", figure(count), mean ? `${length(mean.seconds)} on average` : ""],
    ["Coverage", coverage === null ? "–" : percent(coverage), `${length(uncovered.seconds)} not covered`],
    ["Most at once", figure(peak?.count ?? 0), peak?.local ? `first on ${momentText(peak.local)}` : ""],
  ];
  return (
    <dl class="totals">
      {tiles.map(([label, value, note]) => (
        <div class="card" key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
          <dd class="note">{note}</dd>
        </div>
      ))}
    </dl>
  );
}

function Groups({ figures }: { figures: Figures }): JSX.Element {
  const { address } = usePage();
  const { groups, sum, grouping } = figures;
  return (
    <section class="card" aria-label="Groups">
      <header>
        <h2>Groups {groups.length === LISTED_GROUPS && <small>the largest {LISTED_GROUPS}</small>}</h2>
        <button onClick={() => exportTable(figures)}>Export this table</button>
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
      {grouping === "tag" && <p class="note hint">An interval counts under each of its tags.</p>}
    </section>
  );
}

function Gaps({ figures: { gaps } }: { figures: Figures }): JSX.Element {
  return (
    <section class="card list" aria-label="Gaps">
      <header>
        <h2>Gaps {gaps.length === LISTED_GAPS && <small>the first {LISTED_GAPS}</small>}</h2>
        <AddressField name="gap" label="At least" fallback="30m" choices={GAPS} />
      </header>
      {gaps.length === 0 && <p class="nothing">None so long.</p>}
      <ul class="gaps" tabIndex={gaps.length > 0 ? 0 : undefined}>
        {gaps.map(({ start, end }) => (
          <li key={start.ms} class="edit">
            <span>{spanText(start.local, end.local)}</span>
            <span class="length">{length((end.ms - start.ms) / 1000, 72)}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Report(): JSX.Element {
  const { address, revision } = usePage();
  const { data, error } = useLoaded(() => loadFigures(address), [address, revision]);
  const figures = error ? undefined : data;
  const hasHours = address.get("hours") !== "";
  return (
    <>
      <div class="options">
        <GroupingField name="group" label="Group by" />
        <AddressField name="by" label="Bars" choices={PERIODS} />
        <Check
          label="Working hours only"
          isOn={hasHours}
          onChange={(isOn) => address.go({ hours: isOn ? "mon-fri 9-17" : "", region: "" })}
        />
        {hasHours && (
          <>
            <AddressField name="hours" label="Hours" error={errorFor(error, "hours")} />
            <AddressField
              name="region"
              label="Holiday region"
              list="regions"
              placeholder="None"
              error={errorFor(error, "holidayRegion")}
            />
            <RegionOptions />
          </>
        )}
      </div>
      <OtherError error={error} fields={[...FILTER_FIELDS, "hours", "holidayRegion"]} />
      {figures === null && <p class="card nothing">No interval matches.</p>}
      {figures && (
        <>
          <Warnings warnings={figures.warnings} />
          <Tiles figures={figures} />
          <section class="card" aria-label="Time per period">
            <h2>
              Time per period <small>each bar is a whole period</small>
            </h2>
            <StackedChart figures={figures} />
          </section>
          <div class="columns">
            <Groups figures={figures} />
            <Gaps figures={figures} />
          </div>
        </>
      )}
    </>
  );
}
