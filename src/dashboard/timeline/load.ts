import type { Filter } from "../address";
import { request } from "../api/client";
import { INTERVAL, type Interval } from "../api/intervals";
import { groupArguments, loadWindow, stepFor } from "../api/ranges";
import { clockText, dateText } from "../words";

/** Above this many, bars are too small to tell apart, and density is drawn. */
const MOST_BARS = 800;
export const MOST_LANES = 14;

export interface Cell {
  key: string;
  start: string;
  end: string;
  count: number;
  sum: { seconds: number };
  groups: { key: string | null; count: number; sum: { seconds: number } }[];
}

export interface Scene {
  grouping: string;
  from: number;
  to: number;
  count: number;
  ticks: { ms: number; label: string }[];
  /** One of these two is there. */
  intervals?: Interval[];
  cells?: Cell[];
}

/** A bucket's key is a date key, or its whole local start. */
export function keyLabel(key: string): string {
  const short = { day: "numeric", month: "short" } as const;
  if (key.includes("T")) return clockText(key) === "00:00" ? dateText(key, short) : clockText(key);
  if (/^\d{4}-\d\d$/.test(key)) return dateText(`${key}-01`, { month: "short", year: "numeric" });
  return /^\d{4}-\d\d-\d\d$/.test(key) ? dateText(key, short) : key;
}

export async function loadScene(
  labels: Filter,
  range: string | undefined,
  grouping: string,
): Promise<Scene | null> {
  const window = await loadWindow(range, labels);
  if (!window) return null;
  const { during, from, to } = window;
  const shared = { during, zone: labels.timeZone };
  const { intervals, ticks } = await request<{
    intervals: { nodes: Interval[]; totalCount: number };
    ticks: { key: string; start: string }[];
  }>(
    `query Scene($filter: IntervalFilter, $during: RangeInput!, $zone: String, $by: Period!, $step: Int!) {
      intervals(filter: $filter, first: ${MOST_BARS}) { nodes ${INTERVAL} totalCount }
      ticks: intervalBuckets(during: $during, timeZone: $zone, by: $by, step: $step) { key start } }`,
    { ...shared, filter: { ...labels, overlaps: during }, ...stepFor(to - from, 32) },
  );
  const scene = {
    grouping,
    from,
    to,
    count: intervals.totalCount,
    ticks: ticks
      .map(({ key, start }) => ({ ms: Date.parse(start), label: keyLabel(key) }))
      .filter(({ ms }) => ms >= from),
  };
  if (intervals.totalCount <= MOST_BARS) return { ...scene, intervals: intervals.nodes };
  const { cells } = await request<{ cells: Cell[] }>(
    `query Density($filter: IntervalFilter, $during: RangeInput!, $zone: String, $by: Period!, $step: Int!, $group: GroupBy!, $attribute: String) {
      cells: intervalBuckets(during: $during, timeZone: $zone, by: $by, step: $step, filter: $filter) { key start end count sum { seconds: total(unit: SECONDS) }
        groups(by: $group, attribute: $attribute, first: ${MOST_LANES}) { key count sum { seconds: total(unit: SECONDS) } } } }`,
    { ...shared, filter: labels, ...stepFor(to - from, 370), ...groupArguments(grouping) },
  );
  return { ...scene, cells };
}
