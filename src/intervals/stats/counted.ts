import { type Sql, sql } from "../../database/sql";
import type { Selection } from "../filter";
import { START, exactly, extraNanos, millisOf, timestamp } from "../rows";

/** The selected rows as totals see them: an open interval ends now, or at its start if that is still to come. */
export function countedRows({ where, now }: Selection): Sql {
  return sql`(
    SELECT start_at, start_nanos,
      COALESCE(end_at, GREATEST(start_at, ${timestamp(now)})) AS end_at,
      CASE WHEN end_at IS NOT NULL THEN end_nanos
        WHEN (${START}) > (${exactly(now)}) THEN start_nanos
        ELSE ${extraNanos(now)}::int END AS end_nanos
    FROM intervals WHERE ${where})`;
}

/** A sum of milliseconds and a sum of nanoseconds, joined as a numeric: a bigint of nanoseconds ends at 292 years. */
export function sumOfNanos(millis: Sql, nanos: Sql): Sql {
  return sql`(COALESCE(sum(${millis}::bigint), 0) * 1000000 + COALESCE(sum(${nanos}), 0))`;
}

export function asNanos(time: Sql, nanos: Sql): Sql {
  return sql`(${millisOf(time)}::bigint::numeric * 1000000 + ${nanos})`;
}
