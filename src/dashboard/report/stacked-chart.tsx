import { type PlotOptions, barY, gridY, ruleY } from "@observablehq/plot";
import type { JSX } from "preact";
import { OTHERS_COLOUR, colourOf } from "../colours";
import { usePage } from "../shell/page";
import { keyLabel } from "../timeline/load";
import { length } from "../words";
import { CHARTED_GROUPS, type Figures } from "./load";
import { Plot } from "./plot";

interface Slice {
  period: string;
  /** Its place in the table, or -1 for the groups that are not charted by themselves. */
  rank: number;
  name: string;
  seconds: number;
}

function slicesOf({ chart, groups, grouping }: Figures): Slice[] {
  return chart.periods.flatMap(({ key: period, stats: { sum } }, index) => {
    const slices = chart.groups
      .map(({ key, stats }) => ({
        period,
        rank: groups.findIndex((group) => group.key === key),
        name: key ?? "(none)",
        seconds: stats.periods[index]!.stats.sum.seconds,
      }))
      .filter(({ seconds }) => seconds > 0);
    // An interval counts under each of its tags, so those do not add up to the total.
    const rest =
      grouping === "tag" ? 0 : sum.seconds - slices.reduce((total, { seconds }) => total + seconds, 0);
    return [
      ...slices.sort((a, b) => a.rank - b.rank),
      ...(rest >= 1 ? [{ period, rank: -1, name: "Others", seconds: rest }] : []),
    ];
  });
}

export function colourAt(rank: number): string {
  return rank < 0 || rank >= CHARTED_GROUPS ? OTHERS_COLOUR : colourOf(rank);
}

function chart(figures: Figures, slices: Slice[], width: number): PlotOptions {
  const keys = figures.chart.periods.map(({ key }) => key);
  const every = Math.ceil(keys.length / Math.max(1, Math.floor(width / 85)));
  return {
    ariaLabel: "Hours in each period, by group. The table below has the totals.",
    ...{ height: 270, marginLeft: 44, marginTop: 26, marginRight: 28 },
    color: { type: "identity" },
    x: {
      type: "band",
      domain: keys,
      label: null,
      tickSize: 0,
      padding: 0.2,
      round: false,
      ticks: keys.filter((_key, index) => index % every === 0),
      tickFormat: keyLabel,
    },
    y: {
      label: "hours",
      labelArrow: "none",
      tickSize: 0,
      ticks: 4,
      tickFormat: (value: number) => value.toLocaleString("en", { notation: "compact" }),
      nice: true,
    },
    marks: [
      gridY({ ticks: 4 }),
      barY(slices, {
        x: "period",
        y: ({ seconds }: Slice) => seconds / 3600,
        fill: ({ rank }: Slice) => colourAt(rank),
        title: ({ period, name, seconds }: Slice) => `${name}\n${keyLabel(period)}: ${length(seconds)}`,
        className: "slices",
      }),
      ruleY([0], { strokeOpacity: 0.3 }),
    ],
  };
}

export function StackedChart({ figures }: { figures: Figures }): JSX.Element {
  const { address } = usePage();
  const slices = slicesOf(figures);
  const onClick = ({ target }: Event): void => {
    // Plot keeps on each bar its place in the data.
    const place = (target as Element).closest(".slices")
      ? (target as { __data__?: number }).__data__
      : undefined;
    const key = figures.groups[slices[place ?? -1]?.rank ?? -1]?.key;
    if (key != null) address.narrow(figures.grouping, key);
  };
  return (
    <div onClick={onClick}>
      <Plot options={(width) => chart(figures, slices, width)} inputs={[figures]} />
    </div>
  );
}
