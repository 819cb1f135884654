/** The time that counts in each interval, in SQL. `../counting.ts` gives the same for one interval, in Node. */
import { type Sql, raw, sql } from "../../database/sql";
import { millisBetween } from "../rows";
import type { Frame } from "./frame";
import { OWN, besideOwnHoles, holesMet, lostBy, withCounted } from "./holes";

/** With no range, the length fits a bigint even in the years where the two times would not. */
function lengthOf({ during, type }: Frame): Sql {
  if (during) return sql`end_time - start_time`;
  return sql`${millisBetween(sql`start_at`, sql`end_at`)}::${raw(type)} * 1000000 + (end_nanos - start_nanos)`;
}

/**
 * A table of `timed` rows that have an `owner`, with more columns. Postgres works out only those that a statement uses.
 * - `counted_start`, `counted_end`: how much time has counted by each end, for an interval with no holes of its own
 * - `length`: their difference, less its own holes
 * - with own holes: `its_owner`, which is null if it has none, and `lost_before`, which they take out before its start
 */
export function withLengths(times: Sql, frame: Frame): Sql {
  if (!frame.periods && !frame.except)
    return sql`(SELECT *, start_time AS counted_start, end_time AS counted_end, ${lengthOf(frame)} AS length
      FROM (${times}) AS timed) AS spans`;
  return lengthsOf(withCounted(times, frame), frame);
}

/** The same, for rows that have their counted ends already. */
export function lengthsOf(counted: Sql, { except, type }: Frame): Sql {
  if (!except?.own.size)
    return sql`(SELECT *, counted_end - counted_start AS length FROM (${counted}) AS counted) AS spans`;
  const [before, byEnd] = ["start", "end"].map((side) =>
    lostBy(OWN, raw(`${side}_time`), raw(`counted_${side}`), type),
  );
  const { first, last } = holesMet(OWN, type);
  const lost = sql`CASE WHEN its_owner IS NOT NULL AND ${first} <= ${last} THEN ${byEnd} - ${before} ELSE 0 END`;
  const columns = sql`rows.*, its_owner, ${before} AS lost_before, counted_end - counted_start - ${lost} AS length`;
  return sql`(${besideOwnHoles(columns, counted)}) AS spans`;
}
