/** Lays a scene out as lanes of marks. */
import { type Interval, secondsOf, valueOf } from "../api/intervals";
import { counted, length, momentText, spanText } from "../words";
import type { ChartFragment, TotalsFragment } from "../generated/operations";
import { MOST_LANES, type Scene } from "./load";

export interface Mark {
  from: number;
  to: number;
  /** Intervals that overlap take different rows of their lane. */
  row: number;
  label: string;
  /** From 0 to 1, for density. */
  weight?: number;
  interval?: Interval;
}

export interface Lane {
  name: string;
  /** What a click on its name filters by. */
  key?: string;
  marks: Mark[];
}

const MOST_ROWS = 5;

function keysOf(interval: Interval, grouping: string): (string | null)[] {
  const { title, tags } = interval;
  if (grouping === "title") return [title];
  if (grouping.startsWith("attribute:")) return [valueOf(interval, grouping.replace("attribute:", ""))];
  return tags.length > 0 ? tags : [null];
}

function bars(intervals: Interval[], now: number): Mark[] {
  const rowEnds: number[] = [];
  return intervals.map((interval) => {
    const { title, start, end } = interval;
    const free = rowEnds.findIndex((rowEnd) => rowEnd <= start.ms);
    const row =
      free >= 0 ? free : rowEnds.length < MOST_ROWS ? rowEnds.length : rowEnds.indexOf(Math.min(...rowEnds));
    const to = end?.ms ?? Math.max(now, start.ms);
    rowEnds[row] = Math.max(rowEnds[row] ?? to, to);
    return {
      from: start.ms,
      to,
      row,
      interval,
      label: `${title}, ${spanText(start.local, end?.local)}, ${length(secondsOf(interval, now), 72)}`,
    };
  });
}

function barLanes(intervals: Interval[], grouping: string, now: number): Lane[] {
  const groups = new Map<string | null, Interval[]>();
  for (const interval of intervals)
    for (const key of keysOf(interval, grouping)) groups.set(key, [...(groups.get(key) ?? []), interval]);
  const largest = [...groups].sort(([, a], [, b]) => b.length - a.length);
  const lanes: Lane[] = largest
    .slice(0, MOST_LANES)
    .map(([key, own]) => ({ name: key ?? "(none)", key: key ?? undefined, marks: bars(own, now) }));
  const others = new Set(largest.slice(MOST_LANES).flatMap(([, own]) => own));
  if (others.size > 0)
    lanes.push({
      name: `${largest.length - MOST_LANES} others`,
      marks: bars(
        intervals.filter((interval) => others.has(interval)),
        now,
      ),
    });
  return lanes;
}

function densityLanes({ periods, groups }: ChartFragment): Lane[] {
  const lane = (name: string, key: string | undefined, own: { stats: TotalsFragment }[]): Lane => {
    const parts = periods
      .map((period, index) => ({ ...period, ...own[index]!.stats }))
      .filter(({ count }) => count > 0);
    const most = Math.max(1, ...parts.map(({ sum }) => sum.seconds));
    const marks = parts.map(({ key: period, range, count, sum }) => ({
      ...{ from: Date.parse(range.start), to: Date.parse(range.end), row: 0, weight: sum.seconds / most },
      label: `${name}, ${period.includes("T") ? momentText(period) : period}, ${counted(count)}, ${length(sum.seconds)}`,
    }));
    return { name, key, marks };
  };
  return [
    lane("All", undefined, periods),
    ...groups.map(({ key, stats }) => lane(key ?? "(none)", key ?? undefined, stats.periods)),
  ];
}

export function lanesOf({ intervals, density, grouping }: Scene, now: number): Lane[] {
  return intervals ? barLanes(intervals, grouping, now) : densityLanes(density!);
}
