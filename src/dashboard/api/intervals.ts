/** The dashboard's operations on saved intervals. Every number on the page comes from one of these. */
import { request } from "./client";

export const BROWSER_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
const PAGE_SIZE = 25;

export type Status = "UPCOMING" | "ACTIVE" | "ENDED";

export interface Filters {
  search: string;
  tag: string;
  status: Status | "";
  range: string;
}

export const NO_FILTERS: Filters = { search: "", tag: "", status: "", range: "" };

export function isFiltered(filters: Filters): boolean {
  return Object.values(filters).some((value: string) => value.trim() !== "");
}

export function filterOf({ search, tag, status, range }: Filters): {
  search?: string;
  tags: string[];
  status?: Status;
  overlaps?: string;
  timeZone: string;
} {
  return {
    search: search.trim() || undefined,
    tags: tag.trim() === "" ? [] : [tag.trim()],
    status: status || undefined,
    overlaps: range.trim() || undefined,
    timeZone: BROWSER_ZONE,
  };
}

interface Words {
  text: string;
}

export interface LiveFields {
  status: Status;
  progress: number | null;
  elapsed: Words;
  remaining: Words | null;
}

interface LocalTime {
  local: string;
  shown: string;
  unixMilliseconds: number;
}

export interface Interval extends LiveFields {
  id: string;
  name: string;
  description: string | null;
  tags: string[];
  timeZone: string;
  version: number;
  localStart: LocalTime;
  localEnd: LocalTime | null;
}

const CLOCK_WORDS = "(running: true, units: [YEARS, DAYS, HOURS, MINUTES, SECONDS]) { text(style: NARROW) }";
const LIVE_FIELDS = `status progress elapsed${CLOCK_WORDS} remaining${CLOCK_WORDS}`;
const LOCAL_TIME = `{ local unixMilliseconds shown: format(pattern: "d MMM yyyy, HH:mm") }`;

export const WATCH = `subscription Watch($id: ID!) { watchInterval(id: $id) { ${LIVE_FIELDS} } }`;
export const CHANGES = "subscription Changes { intervalChanged { id } }";

export interface Page {
  now: { unixMilliseconds: number };
  window?: { localStart: LocalTime; localEnd: LocalTime };
  intervals: { nodes: Interval[]; pageInfo: { hasNextPage: boolean; endCursor: string | null } };
}

export function loadPage(filters: Filters, order: string, after: string | undefined): Promise<Page> {
  const [sort, direction] = order.split(" ");
  const filter = filterOf(filters);
  return request(
    `query Page($filter: IntervalFilter, $sort: IntervalSort!, $direction: SortDirection!, $after: String,
        $range: RangeInput!, $hasRange: Boolean!, $zone: String) {
      now: time(input: "now") { unixMilliseconds }
      window: range(input: $range, timeZone: $zone) @include(if: $hasRange) { localStart ${LOCAL_TIME} localEnd ${LOCAL_TIME} }
      intervals(filter: $filter, sort: $sort, direction: $direction, first: ${PAGE_SIZE}, after: $after) {
        nodes { id name description tags timeZone version localStart ${LOCAL_TIME} localEnd ${LOCAL_TIME} ${LIVE_FIELDS} }
        pageInfo { hasNextPage endCursor }
      }
    }`,
    {
      filter,
      sort,
      direction,
      after,
      range: filter.overlaps ?? "",
      hasRange: filter.overlaps !== undefined,
      zone: BROWSER_ZONE,
    },
  );
}

export interface Totals {
  count: number;
  sum: Words;
  covered: Words;
  median: Words | null;
}

export async function loadTotals(filters: Filters): Promise<Totals> {
  const words = "{ text(maxUnits: 2, style: SHORT) }";
  const { intervalStats } = await request<{ intervalStats: Totals }>(
    `query Totals($filter: IntervalFilter) {
      intervalStats(filter: $filter) { count sum ${words} covered ${words} median: percentile(p: 50) ${words} }
    }`,
    { filter: filterOf(filters) },
  );
  return intervalStats;
}

export interface Bucket {
  key: string;
  count: number;
  sum: { hours: number; text: string };
}

export async function loadBuckets(filters: Filters, by: string, during: string): Promise<Bucket[]> {
  const { intervalBuckets } = await request<{ intervalBuckets: Bucket[] }>(
    `query Buckets($during: RangeInput!, $by: Period!, $zone: String, $filter: IntervalFilter) {
      intervalBuckets(during: $during, by: $by, timeZone: $zone, filter: $filter) {
        key count sum { hours: total(unit: HOURS) text(maxUnits: 2) }
      }
    }`,
    { during, by, zone: BROWSER_ZONE, filter: filterOf(filters) },
  );
  return intervalBuckets;
}

export function createInterval(input: object): Promise<unknown> {
  return request("mutation Create($input: IntervalInput!) { createInterval(input: $input) { id } }", {
    input,
  });
}

export function updateInterval({ id, version }: Interval, input: object): Promise<unknown> {
  return request(
    "mutation Update($id: ID!, $version: Int, $input: IntervalPatch!) { updateInterval(id: $id, expectedVersion: $version, input: $input) { id } }",
    { id, version, input },
  );
}

export function stopInterval({ id }: Interval): Promise<unknown> {
  return request("mutation Stop($id: ID!) { stopInterval(id: $id) { id } }", { id });
}

export function deleteInterval({ id, version }: Interval): Promise<unknown> {
  return request(
    "mutation Delete($id: ID!, $version: Int) { deleteInterval(id: $id, expectedVersion: $version) { id } }",
    { id, version },
  );
}
