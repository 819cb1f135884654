/**
 * The SQL of saved time per period. Joining intervals to periods costs their product. So Postgres only groups the
 * intervals by the period of their start and of their end, in one pass, and an interval fills every period in between.
 */
import { type Sql, raw, sql } from "../database/sql";
import { checkPageSize } from "../intervals/page";
import { jsonb } from "../intervals/rows";
import { COSTS } from "../base/costs";
import { type GroupKey, type Grouping, checkGrouping, keyColumn, keysOf } from "./grouping";
import { OWN, SHARED, besideOwnHoles, lostBy } from "./holes";
import { type NanosType, numbers } from "./nanos";
import { countedRemainderOf } from "./remainders";
import type { Report } from "./report";
import { keyedTimes, spansOf } from "./spans";
import { flattened } from "./times";

/** Where the periods meet, with the first start and the last end. */
export interface Boundaries {
  readonly times: readonly bigint[];
  /** How much time has counted by each. */
  readonly counted: readonly bigint[];
  /** Whether an interval counts whole in the period of its start, and is not cut at these times. */
  readonly isByStart: boolean;
}

/** The intervals of one key that start, or that end, in one period. Period 0 is all time before the first. */
export interface Edges {
  key: GroupKey;
  isStart: boolean;
  period: number;
  count: number;
  /** The sum of their counted starts or ends. */
  total: string;
}

/** One kind of total, for all periods. Its statement gives `Edges`. */
export interface Series {
  readonly name: string;
  /** The series whose keys this one is for. It runs after that one. */
  readonly within?: Series;
  cost(periods: number): number;
  statement(report: Report, boundaries: Boundaries, type: NanosType, keys: readonly GroupKey[]): Sql;
}

/** The counted times of the boundaries, less the holes that all intervals share. */
export function lessSharedHoles({ times, counted }: Boundaries, type: NanosType): Sql {
  return sql`SELECT (worked - ${lostBy(SHARED, sql`at`, sql`worked`, type)})::text AS counted
    FROM unnest(${numbers(times, type)}, ${numbers(counted, type)}) WITH ORDINALITY AS boundary (at, worked, place) ORDER BY place`;
}

/** An end that is exactly on a boundary belongs to the period before it. */
function periodsOf(boundaries: readonly bigint[], type: NanosType): Sql {
  const thresholds = numbers(boundaries, type);
  return sql`width_bucket(start_time, ${thresholds}) AS first_period, width_bucket(end_time - 1, ${thresholds}) AS last_period`;
}

/** An interval that lies in one period needs no place in it: its length will do. */
function wholeIn(period: Sql, length: Sql): Sql {
  return sql`${period} AS first_period, ${period} AS last_period, 0 AS counted_start, ${length} AS counted_end`;
}

/** `placed` selects a `key`, a `first_period`, a `last_period`, a `counted_start` and a `counted_end`. */
function edgesOf(placed: Sql, mostKeys: number, own?: { column: Sql; corrections: Sql }): Sql {
  const owner = own ? sql`, ${own.column}` : sql``;
  return sql`WITH pairs AS MATERIALIZED (
      SELECT key, first_period, last_period ${owner}, count(*), sum(counted_start) AS starts, sum(counted_end) AS ends
      FROM (${placed}) AS placed GROUP BY 1, 2, 3 ${owner}),
    largest AS (SELECT ARRAY[key] FROM pairs GROUP BY key ORDER BY sum(ends - starts) DESC, key LIMIT ${mostKeys}::int),
    shown AS (SELECT * FROM pairs WHERE (ARRAY[key] IN (SELECT * FROM largest)) IS TRUE)
    SELECT key, "isStart", period, sum(count)::int AS count, sum(total)::text AS total FROM (
      SELECT key, edge.*, count
      FROM shown, LATERAL (VALUES (TRUE, first_period, starts), (FALSE, last_period, ends)) AS edge ("isStart", period, total)
      ${own ? sql`UNION ALL ${own.corrections}` : sql``}) AS edges
    GROUP BY 1, 2, 3`;
}

/**
 * An interval with holes of its own has a clock of its own, which is behind at each boundary that it crosses. Two edges
 * with no count move that difference from the period before the boundary to the one after.
 */
function edgesWithOwnHoles(
  spans: Sql,
  { times, counted }: Boundaries,
  mostKeys: number,
  type: NanosType,
): Sql {
  const placed = sql`SELECT key, first_period, last_period, owner, start AS counted_start, start + length AS counted_end FROM (
    SELECT key, first_period, last_period, length, CASE WHEN first_period < last_period THEN its_owner END AS owner,
      counted_start - CASE WHEN first_period < last_period THEN lost_before ELSE 0 END AS start
    FROM (SELECT *, ${periodsOf(times, type)} FROM (${spans}) AS spans OFFSET 0) AS spans) AS spans`;
  const crossed = (values: readonly bigint[]): Sql =>
    sql`unnest((${numbers(values, type)})[first_period + 1 : last_period])`;
  const crossings = sql`SELECT key, owner, count, ${crossed(times)} AS at, ${crossed(counted)} AS counted FROM shown WHERE owner IS NOT NULL`;
  const columns = sql`key, width_bucket(at, ${numbers(times, type)}) AS period, count::numeric * ${lostBy(OWN, sql`at`, sql`counted`, type)} AS behind`;
  const corrections = sql`SELECT key, edge.*, 0 FROM (${besideOwnHoles(columns, crossings)}) AS crossing,
    LATERAL (VALUES (TRUE, period, -behind), (FALSE, period - 1, -behind)) AS edge`;
  return edgesOf(placed, mostKeys, { column: sql`owner`, corrections });
}

const keyAmong = (groupings: readonly Grouping[]): Sql =>
  raw(groupings.length > 0 ? keyColumn(0) : "NULL::text");

function sumsOf(groupings: readonly Grouping[], mostKeys: number): Series["statement"] {
  return (report, boundaries, type) => {
    const spans = sql`SELECT *, ${keyAmong(groupings)} AS key FROM ${spansOf(report, groupings, type)}`;
    if (boundaries.isByStart) {
      const period = sql`width_bucket(start_time, ${numbers(boundaries.times, type)})`;
      return edgesOf(
        sql`SELECT key, ${wholeIn(period, sql`length`)} FROM (${spans} OFFSET 0) AS spans`,
        mostKeys,
      );
    }
    const begun = sql`${spans} WHERE has_begun`;
    if (report.except?.own.size) return edgesWithOwnHoles(begun, boundaries, mostKeys, type);
    return edgesOf(
      sql`SELECT *, ${periodsOf(boundaries.times, type)} FROM (${begun} OFFSET 0) AS spans`,
      mostKeys,
    );
  };
}

/** The parts that each interval adds to those before it do not overlap, so their sum is the union. */
function unionsOf(groupings: readonly Grouping[]): Series["statement"] {
  return (report, { times, counted, isByStart }, type, keys) => {
    const key = keyAmong(groupings);
    const isShown = sql`(jsonb_build_array(${key}) IN (SELECT jsonb_array_elements(${jsonb(keys.map((each) => [each]))}))) IS TRUE`;
    // By start, each period has a union of its own, so the period is one more key.
    const [period, depth] = [raw(keyColumn(groupings.length)), groupings.length + Number(isByStart)];
    const rows = sql`SELECT *, width_bucket(start_time, ${numbers(times, type)}) AS ${period}
      FROM (${keyedTimes(report, groupings, type)}) AS timed WHERE ${groupings.length > 0 ? isShown : sql`TRUE`}`;
    const added = flattened(
      countedRemainderOf(rows, depth, report, type),
      keysOf(depth),
      "counted_start",
      "counted_end",
    );
    const placed = isByStart
      ? wholeIn(period, sql`end_time - start_time`)
      : sql`${periodsOf(counted, type)}, start_time AS counted_start, end_time AS counted_end`;
    return edgesOf(
      sql`SELECT ${key} AS key, ${placed} FROM (SELECT * FROM (${added}) AS added WHERE end_time > start_time OFFSET 0) AS added`,
      keys.length,
    );
  };
}

export const TOTALS: Series = {
  name: "totals",
  // The report has paid for one pass.
  cost: () => 0,
  statement: sumsOf([], 1),
};

export const UNION: Series = { name: "union", cost: () => COSTS.scan, statement: unionsOf([]) };

/** The sums of the whole range's largest groups, and the union of each of them. */
export interface GroupSeries {
  readonly sums: Series;
  readonly unions: Series;
}

export function groupsBy(given: Grouping & { readonly first: number }): GroupSeries {
  const [grouping, first] = [checkGrouping(given), checkPageSize(given.first)];
  const name = JSON.stringify([grouping, first]);
  const cost = (periods: number): number => COSTS.scan + (first * periods) / 2;
  const sums = { name, cost, statement: sumsOf([grouping], first) };
  return { sums, unions: { name: `union ${name}`, within: sums, cost, statement: unionsOf([grouping]) } };
}
