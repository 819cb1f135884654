import type { JSX } from "preact";
import { useLoaded } from "../hooks";
import { AddressField } from "../shell/address-field";
import { OtherError } from "../shell/field";
import { FILTER_FIELDS } from "../shell/filter-bar";
import { usePage } from "../shell/page";
import { Warnings } from "../shell/warnings";
import { counted, figure, length, momentText, percent, spanText } from "../words";
import { DAYS_FROM_HOURS, Groups } from "./groups";
import { CHARTED_GROUPS, type Figures, LISTED_GAPS, loadFigures } from "./load";
import { ReportOptions } from "./options";
import { StackedChart } from "./stacked-chart";

const GAPS = { "1m": "1 minute", "30m": "30 minutes", "1h": "1 hour", "4h": "4 hours", "1d": "1 day" };
function Tiles({
  figures: { sum, count, mean, coverage, uncovered, peak, peakAt, isByStart },
}: {
  figures: Figures;
}): JSX.Element {
  const tiles = [
    [
      isByStart ? "Total of what starts in this range" : "Total in this range",
      length(sum.seconds, DAYS_FROM_HOURS),
      "",
    ],
    ["Intervals", figure(count), mean ? `${length(mean.seconds)} on average` : ""],
    ...(uncovered
      ? [["Coverage", coverage == null ? "–" : percent(coverage), `${length(uncovered.seconds)} not covered`]]
      : []),
    ["Most at once", figure(peak?.count ?? 0), peakAt ? `first on ${momentText(peakAt)}` : ""],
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

function Gaps({ gaps }: { gaps: NonNullable<Figures["gaps"]> }): JSX.Element {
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
  return (
    <>
      <ReportOptions error={error} />
      <OtherError error={error} fields={[...FILTER_FIELDS, "hours", "holidayRegion"]} />
      {figures === null && <p class="card nothing">No interval matches.</p>}
      {figures && (
        <>
          <Warnings warnings={figures.warnings} />
          <Tiles figures={figures} />
          <section class="card" aria-label="Time per period">
            <h2>
              Time per period <small>the first and last may be part periods</small>
            </h2>
            <StackedChart figures={figures} />
            {figures.groupCount > CHARTED_GROUPS && (
              <p class="note hint">
                {counted(figures.groupCount - CHARTED_GROUPS, "smaller group")}:{" "}
                {figures.grouping === "tag" ? "left out of the chart" : "drawn together, in grey"}.
              </p>
            )}
          </section>
          <div class="columns">
            <Groups figures={figures} />
            {figures.gaps && <Gaps gaps={figures.gaps} />}
          </div>
        </>
      )}
    </>
  );
}
