/** Conditions on where an interval lies. Here an open interval has no end. */
import { type Sql, sql } from "../../database/sql";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { IntervalStatus } from "../interval";
import { END, SPAN, START, exactly, timestamp } from "../rows";

// The range test finds candidates on the index. The row comparisons are exact to the nanosecond.
export function containing(instant: Instant): Sql {
  return sql`${SPAN} @> ${timestamp(instant)} AND (${START}) <= (${exactly(instant)}) AND (${END}) > (${exactly(instant)})`;
}

export function nearRange({ start, end }: Bounds): Sql {
  return sql`${SPAN} && tstzrange(${timestamp(start)}, ${timestamp(end)}, '[]')`;
}

export function exactlyOverlapping({ start, end }: Bounds): Sql {
  return sql`(${START}) < (${exactly(end)}) AND (${END}) > (${exactly(start)})`;
}

export function overlapping(range: Bounds): Sql {
  return sql`${nearRange(range)} AND ${exactlyOverlapping(range)}`;
}

/**
 * The same for a statement that reads all of them. Most start inside the range, which is far quicker to test than a span.
 * IS TRUE keeps Postgres from reading two more indexes for nothing.
 */
export function allOverlapping(range: Bounds): Sql {
  const [start, end] = [timestamp(range.start), timestamp(range.end)];
  return sql`((start_at > ${start} AND start_at < ${end})
    OR ((${SPAN} @> ${start} OR start_at = ${end}) AND (${exactlyOverlapping(range)}) IS TRUE))`;
}

export function inside({ start, end }: Bounds): Sql {
  return sql`(${START}) >= (${exactly(start)}) AND start_at <= ${timestamp(end)} AND (${END}) <= (${exactly(end)})`;
}

/** Postgres sees how narrow the range is only from BETWEEN. */
export function startingIn({ start, end }: Bounds): Sql {
  return sql`(${START}) >= (${exactly(start)}) AND (${START}) < (${exactly(end)}) AND start_at BETWEEN ${timestamp(start)} AND ${timestamp(end)}`;
}

export function endingIn({ start, end }: Bounds): Sql {
  return sql`(${END}) >= (${exactly(start)}) AND (${END}) < (${exactly(end)})`;
}

export function withStatus(status: IntervalStatus, now: Instant): Sql {
  if (status === "ACTIVE") return containing(now);
  return status === "UPCOMING" ? sql`(${START}) > (${exactly(now)})` : sql`(${END}) <= (${exactly(now)})`;
}
