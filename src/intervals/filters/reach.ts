/**
 * Postgres has neither our zone rules nor our schedules, and neither has an end. So SQL that needs them first asks which
 * zones and dates its rows have, and is sent the rules for those alone.
 */
import { COSTS } from "../../base/costs";
import type { Meter } from "../../base/limits";
import { type Read, deferred } from "../../database/deferred";
import { type Sql, allOf, sql } from "../../database/sql";
import { Instant } from "../../time/instant";
import { textArray, timeColumn, timestamp } from "../rows";
import type { Rows } from "./condition";

/** No row's times lie outside these. */
export interface Reach {
  readonly zones: string[];
  readonly firstStart: Instant;
  readonly lastStart: Instant;
  /** An open row is taken to end at its start. */
  readonly lastEnd: Instant;
  readonly hasOpen: boolean;
}

type ReachRow = Pick<Reach, "hasOpen"> & {
  zones: string[] | null;
  first: number;
  last: number;
  until: number;
};

/** Undefined where there are no rows. */
export async function reachOf({ table, among }: Rows, read: Read, meter: Meter): Promise<Reach | undefined> {
  meter.spend(COSTS.scan);
  // The statement that follows is long, and Postgres would take longer to compile it than to run it.
  const [found] = await read<ReachRow>(sql`
    SELECT array_agg(time_zone) AS zones, ${timeColumn("min(first)", "first")}, ${timeColumn("max(last)", "last")},
      ${timeColumn("max(GREATEST(last, until))", "until")}, bool_or(has_open) AS "hasOpen", set_config('jit', 'off', true) AS jit
    FROM (SELECT time_zone, min(start_at) AS first, max(start_at) AS last, max(end_at) AS until, bool_or(end_at IS NULL) AS has_open
      FROM (SELECT * FROM ${table} WHERE ${allOf(among)} OFFSET 0) AS rows GROUP BY time_zone) AS zones`);
  const { zones, first, last, until, hasOpen } = found!;
  if (!zones) return undefined;
  const endOf = (millis: number): Instant => Instant.fromEpochMillis(millis, 999_999);
  return {
    zones,
    firstStart: Instant.fromEpochMillis(first),
    lastStart: endOf(last),
    lastEnd: endOf(until),
    hasOpen,
  };
}

/**
 * A condition that is written for the reach of its rows. A write has no snapshot, so a row may have left that reach since
 * it was found. The filter as a whole then does not pick it.
 */
export function withinReach(rows: Rows, meter: Meter, write: (reach: Reach) => Sql): Sql {
  return deferred(async (read) => {
    const reach = await reachOf(rows, read, meter);
    if (!reach) return rows.isNegated ? sql`TRUE` : sql`FALSE`;
    const { zones, firstStart, lastStart, lastEnd, hasOpen } = reach;
    const isWithin = sql`(time_zone = ANY (${textArray(zones)}) AND start_at BETWEEN ${timestamp(firstStart)} AND ${timestamp(lastStart)}
      AND COALESCE(end_at <= ${timestamp(lastEnd)}, ${hasOpen}::boolean))`;
    return rows.isNegated
      ? sql`(${write(reach)} OR NOT ${isWithin})`
      : sql`${write(reach)} AND ${isWithin} IS TRUE`;
  });
}
