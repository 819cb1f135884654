import type { Address } from "../address";
import { type Warning, request, requestWithWarnings } from "../api/client";
import { LOCAL_TIME, type LocalTime } from "../api/intervals";
import { type Window, groupArguments, loadWindow, stepFor } from "../api/ranges";

export const CHARTED_GROUPS = 9;
export const LISTED_GROUPS = 100;
export const LISTED_GAPS = 50;

export interface Length {
  seconds: number;
}

export interface Bucket {
  key: string;
  sum: Length;
  groups: { key: string | null; sum: Length }[];
}

export interface Figures {
  grouping: string;
  count: number;
  sum: Length;
  mean: Length | null;
  coverage: number | null;
  uncovered: Length;
  peak: { count: number; at: string; local?: string } | null;
  gaps: Window[];
  groups: { key: string | null; stats: { count: number; sum: Length } }[];
  buckets: Bucket[];
  warnings: Warning[];
}

const LENGTH = "{ seconds: total(unit: SECONDS) }";

export async function loadFigures(address: Address): Promise<Figures | null> {
  const window = await loadWindow(address.range, address.labels);
  if (!window) return null;
  const { during, from, to } = window;
  const [grouping, by, hours] = [
    address.get("group", "tag"),
    address.get("by").toUpperCase(),
    address.get("hours"),
  ];
  const {
    data: { stats, buckets },
    warnings,
  } = await requestWithWarnings<{ stats: Figures; buckets: Bucket[] }>(
    `query Report($filter: IntervalFilter, $cut: IntervalFilter, $during: RangeInput!, $zone: String, $schedule: WorkSchedule, $group: GroupBy!, $attribute: String, $by: Period!, $step: Int!, $atLeast: DurationInput) {
      stats: intervalStats(filter: $filter, during: $during, timeZone: $zone, schedule: $schedule) {
        count sum ${LENGTH} mean ${LENGTH} coverage uncovered ${LENGTH} peak { count at }
        gaps(atLeast: $atLeast, first: ${LISTED_GAPS}) { start: localStart ${LOCAL_TIME} end: localEnd ${LOCAL_TIME} }
        groups(by: $group, attribute: $attribute, first: ${LISTED_GROUPS}) { key stats { count sum ${LENGTH} } } }
      buckets: intervalBuckets(filter: $cut, during: $during, timeZone: $zone, schedule: $schedule, by: $by, step: $step) {
        key sum ${LENGTH} groups(by: $group, attribute: $attribute, first: ${CHARTED_GROUPS}) { key sum ${LENGTH} } } }`,
    {
      ...{
        filter: address.labels,
        cut: { ...address.labels, overlaps: during },
        during,
        zone: address.zone,
        atLeast: address.get("gap", "30m"),
      },
      schedule: hours ? { hours, holidayRegion: address.get("region") || null } : null,
      ...groupArguments(grouping),
      ...(by
        ? { by, step: 1 }
        : stepFor(to - from, to - from > 3 * 86_400_000 && to - from < 20 * 86_400_000 ? 20 : 53)),
    },
  );
  const peakAt =
    stats.peak &&
    (await request<{ time: LocalTime }>(
      `query Peak($at: TimeInput!, $zone: String) { time(input: $at, timeZone: $zone) ${LOCAL_TIME} }`,
      { at: stats.peak.at, zone: address.zone },
    ));
  return {
    ...stats,
    peak: stats.peak && { ...stats.peak, local: peakAt?.time.local },
    grouping,
    buckets,
    warnings,
  };
}
