import { type Sql, raw, sql } from "../../database/sql";
import type { Selection } from "../filter";
import { START, exactly, extraNanos, timestamp, wholeMillis } from "../rows";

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

/** Sums the milliseconds and the nanoseconds apart, and joins them as a numeric, which cannot overflow. */
export function sumOfNanos(time: string, nanos: string): Sql {
  return raw(`(COALESCE(sum(${wholeMillis(time)}), 0) * 1000000 + COALESCE(sum(${nanos}), 0))`);
}

/** A bigint of nanoseconds is much the faster, but ends at 292 years, where Postgres raises an error. */
export type NanosType = "bigint" | "numeric";

export function asNanos(time: string, nanos: string, type: NanosType): Sql {
  return raw(`(${wholeMillis(time)}::${type} * 1000000 + ${nanos})`);
}
