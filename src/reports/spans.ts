/** A report's intervals as rows of plain numbers, which every measure is worked out from. */
import { type Sql, join, raw, sql } from "../database/sql";
import { overlapping } from "../intervals/filter";
import { START, exactly, extraNanos, timestamp, wholeMillis } from "../intervals/rows";
import { type Grouping, keyColumn, keyOf } from "./grouping";
import { type NanosType, number, numbers } from "./nanos";
import type { Report, WorkingPeriod } from "./report";

/** The working periods as two arrays. */
export function periodEdges(periods: readonly WorkingPeriod[], type: NanosType): { starts: Sql; ends: Sql } {
  const [starts, ends] = [periods.map(({ start }) => start), periods.map(({ end }) => end)];
  return { starts: numbers(starts, type), ends: numbers(ends, type) };
}

/** The matching intervals, with their keys. An open one is closed now, or at its start if that is to come. */
function picked({ during, selection: { where, now } }: Report, groupings: readonly Grouping[]): Sql {
  const keys = groupings.map((grouping, depth) => keyOf(grouping, depth, now));
  const keyColumns = keys.map(({ key }, depth) => sql`${key} AS ${raw(keyColumn(depth))}`);
  const hasBegun = sql`(end_at IS NOT NULL OR (${START}) <= (${exactly(now)}))`;
  return sql`SELECT ${join([...keyColumns, sql`attributes`])}, ${hasBegun} AS has_begun, start_at, start_nanos,
      COALESCE(end_at, GREATEST(start_at, ${timestamp(now)})) AS end_at,
      CASE WHEN end_at IS NOT NULL THEN end_nanos WHEN ${hasBegun} THEN ${extraNanos(now)}::int ELSE start_nanos END AS end_nanos
    FROM intervals ${join([sql``, ...keys.map((key) => key.join)], " ")}
    WHERE ${where} AND ${during ? overlapping(during) : sql`TRUE`}`;
}

/** One end as a time of the report, cut to its range. */
function timeAt(side: "start" | "end", report: Report, type: NanosType): Sql {
  const [millis, nanos] = [raw(wholeMillis(`${side}_at`)), raw(`${side}_nanos`)];
  const { during, origin } = report;
  if (!during) return sql`(${millis}::${raw(type)} * 1000000 + ${nanos})`;
  const [from, to] = [report.timeOf(during.start), report.timeOf(during.end)];
  // The milliseconds are cut first, so that a lease of a thousand years does not overflow.
  const cutMillis = sql`LEAST(GREATEST(${millis} - ${number(origin / 1_000_000n, "bigint")}, -1), ${number(to / 1_000_000n + 1n, "bigint")})`;
  return sql`LEAST(GREATEST(${cutMillis}::${raw(type)} * 1000000 + ${nanos}, ${number(from, type)}), ${number(to, type)})`;
}

/** The working time up to the time in a column. */
function countedBy(column: string, periods: readonly WorkingPeriod[], type: NanosType): Sql {
  const { starts, ends } = periodEdges(periods, type);
  const shifts = periods.map(({ start, before }) => before - start);
  const period = sql`width_bucket(${raw(column)}, ${starts})`;
  return sql`(LEAST(${raw(column)}, (${ends})[${period}]) + (${numbers(shifts, type)})[${period}])`;
}

/** One subtraction of timestamps costs far less than converting and cutting both, and few intervals need cutting. */
function lengthOf({ during }: Report, type: NanosType): Sql {
  const uncut = raw(`${wholeMillis("end_at - start_at")}::${type} * 1000000 + (end_nanos - start_nanos)`);
  if (!during) return uncut;
  return sql`CASE WHEN start_at > ${timestamp(during.start)} AND end_at < ${timestamp(during.end)}
    THEN ${uncut} ELSE end_time - start_time END`;
}

/**
 * A table with a row for each interval and group. Postgres works out only the columns that a statement uses.
 * - `key_0`, `key_1`…: the keys of its groups, from the outermost in
 * - `start_time`, `end_time`: its ends, cut to the range
 * - `counted_start`, `counted_end`: how much time has counted by each of those, and `length`, their difference
 * - `attributes`, and `has_begun`, which is false for an open interval that is still to come
 */
export function spansOf(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const timed = sql`SELECT *, ${timeAt("start", report, type)} AS start_time, ${timeAt("end", report, type)} AS end_time
    FROM (${picked(report, groupings)}) AS picked`;
  const { periods } = report;
  if (!periods)
    return sql`(SELECT *, start_time AS counted_start, end_time AS counted_end, ${lengthOf(report, type)} AS length
      FROM (${timed}) AS timed) AS spans`;
  // OFFSET 0 has each time worked out once, and not again wherever it is named.
  const counted = sql`SELECT *, ${countedBy("start_time", periods, type)} AS counted_start,
    ${countedBy("end_time", periods, type)} AS counted_end FROM (${timed} OFFSET 0) AS timed`;
  return sql`(SELECT *, counted_end - counted_start AS length FROM (${counted}) AS counted) AS spans`;
}
