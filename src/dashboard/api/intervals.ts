/** The dashboard's operations on saved intervals. Each change gives the id of its edit, for Undo. */
import type { Filter } from "../address";
import { request } from "./client";

export interface LocalTime {
  local: string;
  ms: number;
}

export interface Interval {
  id: string;
  title: string;
  description: string | null;
  tags: string[];
  attributes: { key: string; value: string }[];
  timeZone: string;
  version: number;
  start: LocalTime;
  end: LocalTime | null;
}

export const LOCAL_TIME = "{ local ms: unixMilliseconds }";
export const INTERVAL = `{ id title description tags attributes { key value } timeZone version
  start: localStart(timeZone: $zone) ${LOCAL_TIME} end: localEnd(timeZone: $zone) ${LOCAL_TIME} }`;
export const CHANGES = "subscription Changes { intervalChanged { id } }";

/** An open interval counts up to now. */
export function secondsOf({ start, end }: Interval, now: number): number {
  return Math.max(0, (end?.ms ?? now) - start.ms) / 1000;
}

export interface Page {
  nodes: Interval[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
  totalCount?: number;
}

export async function loadPage(
  filter: Filter,
  order: string,
  first: number,
  after?: string | null,
): Promise<Page> {
  const [sort, direction] = order.split(" ");
  const query = `query Page($filter: IntervalFilter, $sort: IntervalSort!, $direction: SortDirection!, $first: Int!, $after: String, $zone: String, $isFirst: Boolean!) {
    intervals(filter: $filter, sort: $sort, direction: $direction, first: $first, after: $after) {
      nodes ${INTERVAL} pageInfo { hasNextPage endCursor } totalCount @include(if: $isFirst) } }`;
  return (
    await request<{ intervals: Page }>(query, {
      filter,
      sort,
      direction,
      first,
      after,
      zone: filter.timeZone,
      isFirst: !after,
    })
  ).intervals;
}

export interface Overview {
  now: { ms: number };
  running: { nodes: Interval[]; totalCount: number };
  any: { nodes: unknown[] };
  edits: unknown[];
}

export function loadOverview(zone: string): Promise<Overview> {
  return request(
    `query Overview($zone: String) {
      now: time(input: "now") { ms: unixMilliseconds }
      running: intervals(filter: { open: true, status: ACTIVE }, direction: DESC, first: 3) { nodes ${INTERVAL} totalCount }
      any: intervals(first: 1) { nodes { id } }
      edits(first: 1) { id } }`,
    { zone },
  );
}

export interface Suggestions {
  titles: string[];
  tags: string[];
  attributeKeys: string[];
}

type Keys = { key: string | null }[];
const keysIn = (groups: Keys): string[] => groups.flatMap(({ key }) => key ?? []);

/** From the last year, so that a long history does not slow the page. */
export async function loadSuggestions(): Promise<Suggestions> {
  const { stats } = await request<{
    stats: { titles: Keys; tags: Keys; attributeKeys: string[] };
  }>(`query Suggestions {
    stats: intervalStats(during: "now-1y to now+1y") { titles: groups(by: TITLE, first: 200) { key } tags: groups(by: TAG, first: 200) { key } attributeKeys } }`);
  return { titles: keysIn(stats.titles), tags: keysIn(stats.tags), attributeKeys: stats.attributeKeys };
}

export async function loadValues(key: string): Promise<string[]> {
  const query =
    "query Values($key: String) { stats: intervalStats { groups(by: ATTRIBUTE, attribute: $key, first: 200) { key } } }";
  return keysIn((await request<{ stats: { groups: Keys } }>(query, { key })).stats.groups);
}

export type EditId = string | undefined;
type Versioned = { version: number; history: { edit: { id: string } }[] };
const ITS_EDIT = "{ history(first: 1) { edit { id } } }";

async function changeOne(mutation: string, variables: object): Promise<EditId> {
  const { saved } = await request<{ saved: { history: { edit: { id: string } }[] } }>(mutation, variables);
  return saved.history[0]?.edit.id;
}

async function changeMany(mutation: string, variables: object): Promise<EditId> {
  return (await request<{ edit: { id: string } | null }>(mutation, variables)).edit?.id;
}

export const createInterval = (input: object): Promise<EditId> =>
  changeOne(`mutation Create($input: IntervalInput!) { saved: createInterval(input: $input) ${ITS_EDIT} }`, {
    input,
  });

export async function updateInterval({ id, version }: Interval, input: object): Promise<EditId> {
  const { saved } = await request<{ saved: Versioned }>(
    `mutation Update($id: ID!, $version: Int, $input: IntervalPatch!) { saved: updateInterval(id: $id, expectedVersion: $version, input: $input) { version ... ${ITS_EDIT} } }`,
    { id, version, input },
  );
  // With no change, the newest edit is an earlier one.
  return saved.version === version ? undefined : saved.history[0]?.edit.id;
}

export async function stopInterval({ id, version }: Interval): Promise<EditId> {
  const { saved } = await request<{ saved: Versioned }>(
    `mutation Stop($id: ID!) { saved: stopInterval(id: $id) { version ... ${ITS_EDIT} } }`,
    { id },
  );
  // Another device may have stopped it and changed it since. That change is not ours to undo.
  return saved.version === version + 1 ? saved.history[0]?.edit.id : undefined;
}

export const deleteInterval = ({ id, version }: Interval): Promise<EditId> =>
  changeOne(
    `mutation Delete($id: ID!, $version: Int) { saved: deleteInterval(id: $id, expectedVersion: $version) ${ITS_EDIT} }`,
    { id, version },
  );

/** The count guards against intervals that came to match after they were shown. */
export interface Chosen {
  filter: object;
  count: number;
}

export const updateIntervals = (chosen: Chosen, input: object): Promise<EditId> =>
  changeMany(
    "mutation Tag($filter: IntervalFilter!, $count: Int, $input: BulkPatch!) { edit: updateIntervals(filter: $filter, expectedCount: $count, input: $input) { id } }",
    { ...chosen, input },
  );

export const deleteIntervals = (chosen: Chosen): Promise<EditId> =>
  changeMany(
    "mutation Clear($filter: IntervalFilter!, $count: Int) { edit: deleteIntervals(filter: $filter, expectedCount: $count) { id } }",
    chosen,
  );

export const undo = (edit: string): Promise<EditId> =>
  changeMany("mutation Undo($edit: ID!) { edit: undo(edit: $edit) { id } }", { edit });

/** In the interval's own zone, to the nanosecond, for its form. */
export async function loadOwnTimes(id: string): Promise<{ start: string; end: string }> {
  const query =
    "query Times($id: ID) { interval(id: $id) { start: localStart { local } end: localEnd { local } } }";
  const { interval } = await request<{ interval: Record<"start" | "end", { local: string } | null> | null }>(
    query,
    { id },
  );
  const [start = "", end = ""] = [interval?.start, interval?.end].map((time) =>
    time?.local.replace(/\[.*/, ""),
  );
  return { start, end };
}
