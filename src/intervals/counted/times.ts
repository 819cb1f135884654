/** Intervals as rows of a frame's times. */
import { type Sql, join, raw, sql } from "../../database/sql";
import { Instant } from "../../time/instant";
import { allOverlapping } from "../filters/by-time";
import { START, exactly, extraNanos, millisBetween, timestamp } from "../rows";
import type { Frame, WorkingPeriod } from "./frame";
import type { Keys } from "./keys";
import { type NanosType, number, numbers } from "./nanos";

/** An open interval is closed now, or at its start if that is to come. */
function picked({ table, where, now }: Frame, columns: readonly Sql[]): Sql {
  const hasBegun = sql`(end_at IS NOT NULL OR (${START}) <= (${exactly(now)}))`;
  return sql`SELECT ${join([...columns, sql`${hasBegun} AS has_begun`])}, start_at, start_nanos,
      COALESCE(end_at, GREATEST(start_at, ${timestamp(now)})) AS end_at,
      CASE WHEN end_at IS NOT NULL THEN end_nanos WHEN ${hasBegun} THEN ${extraNanos(now)}::int ELSE start_nanos END AS end_nanos
    FROM ${table} WHERE ${where}`;
}

/** One end as a time of the frame, cut to its range. */
function timeAt(side: "start" | "end", { during, origin, type }: Frame): Sql {
  const [at, nanos] = [raw(`${side}_at`), raw(`${side}_nanos`)];
  const uncut = sql`(${millisBetween(timestamp(Instant.fromEpochNanos(origin)), at)}::${raw(type)} * 1000000 + ${nanos})`;
  if (!during) return uncut;
  // The cut comes first, so that a lease of a thousand years does not overflow.
  return sql`CASE WHEN (${at}, ${nanos}) <= (${exactly(during.start)}) THEN ${number(during.start.epochNanos - origin, type)}
    WHEN (${at}, ${nanos}) >= (${exactly(during.end)}) THEN ${number(during.end.epochNanos - origin, type)} ELSE ${uncut} END`;
}

/** The frame's rows, with these columns, `start_time`, `end_time` and `has_begun`. */
export function timed(frame: Frame, ...columns: Sql[]): Sql {
  return sql`SELECT *, ${timeAt("start", frame)} AS start_time, ${timeAt("end", frame)} AS end_time
    FROM (${picked(frame, columns)}) AS picked`;
}

/** The same for the stored intervals in the frame's range that an exclusion picks. */
export function timedPauses(frame: Frame, picks: Sql, ...columns: Sql[]): Sql {
  const where = frame.during ? sql`${picks} AND ${allOverlapping(frame.during)}` : picks;
  return timed({ ...frame, table: sql`intervals`, where }, ...columns);
}

/** The working periods as two arrays. */
export function periodEdges(periods: readonly WorkingPeriod[], type: NanosType): { starts: Sql; ends: Sql } {
  const [starts, ends] = [periods.map(({ start }) => start), periods.map(({ end }) => end)];
  return { starts: numbers(starts, type), ends: numbers(ends, type) };
}

/** The working time up to the time in a column. */
function workedBy(column: string, periods: readonly WorkingPeriod[], type: NanosType): Sql {
  const { starts, ends } = periodEdges(periods, type);
  const shifts = periods.map(({ start, before }) => before - start);
  const period = sql`width_bucket(${raw(column)}, ${starts})`;
  return sql`(LEAST(${raw(column)}, (${ends})[${period}]) + (${numbers(shifts, type)})[${period}])`;
}

/** Adds two columns, `<name>_start` and `<name>_end`: the working time up to each end. With no schedule, all time is. */
export function withWorked(rows: Sql, { periods, except, type }: Frame, name = "counted"): Sql {
  const [start, end] = ["start_time", "end_time"].map((column) =>
    periods ? workedBy(column, periods, type) : raw(column),
  );
  // OFFSET 0 has each time worked out once, and not again wherever it is named.
  const fence = raw(periods || except ? "OFFSET 0" : "");
  return sql`SELECT *, ${start} AS ${raw(name)}_start, ${end} AS ${raw(name)}_end FROM (${rows} ${fence}) AS timed`;
}

/** Two columns as `since` and `until`. In order of `since`, each row also gets `reached`: the latest `until` before it. */
export function withReached(table: Sql, { columns, partition }: Keys, since: string, until: string): Sql {
  return sql`(SELECT *, max(until) OVER (${partition} ORDER BY since ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
    FROM (SELECT ${columns} ${raw(since)} AS since, ${raw(until)} AS until FROM ${table} OFFSET 0) AS ends) AS swept`;
}

/** What each row adds to those of its keys that start before it. These parts cover the same time, and do not overlap. */
export function flattened(table: Sql, keys: Keys, since = "start_time", until = "end_time"): Sql {
  return sql`SELECT ${keys.columns} GREATEST(since, reached) AS start_time, until AS end_time
    FROM ${withReached(table, keys, since, until)} WHERE reached IS NULL OR until > reached`;
}
