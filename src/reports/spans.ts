/** A report's intervals as rows of plain numbers, which every measure is worked out from. */
import { type Sql, raw, sql } from "../database/sql";
import { millisBetween } from "../intervals/rows";
import { type Grouping, keyColumn, keyOf } from "./grouping";
import { OWN, besideOwnHoles, holesMet, lostBy, ownerColumn, withCounted } from "./holes";
import type { NanosType } from "./nanos";
import type { Report } from "./report";
import { timed } from "./times";

/** The matching intervals with their keys, their times, and their `owner` where exclusions need one. */
export function keyedTimes(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const { selection, except } = report;
  const keys = groupings.map((grouping, depth) => keyOf(grouping, depth, selection.now));
  const columns = [...keys.map(({ key }, depth) => sql`${key} AS ${raw(keyColumn(depth))}`), sql`attributes`];
  if (except?.own.size) columns.push(ownerColumn(except));
  return timed(report, { where: selection.where, columns, joins: keys.map(({ join }) => join) }, type);
}

/** With no range, the length fits a bigint even in the years where the two times would not. */
function lengthOf({ during }: Report, type: NanosType): Sql {
  if (during) return sql`end_time - start_time`;
  return sql`${millisBetween(sql`start_at`, sql`end_at`)}::${raw(type)} * 1000000 + (end_nanos - start_nanos)`;
}

/**
 * A table with a row for each interval and group. Postgres works out only the columns that a statement uses.
 * - `key_0`, `key_1`…: the keys of its groups, from the outermost in
 * - `start_time`, `end_time`: its ends, cut to the range
 * - `counted_start`, `counted_end`: how much time has counted by each of those, for an interval with no holes of its own
 * - `length`: their difference, less its own holes
 * - `attributes`, and `has_begun`, which is false for an open interval that is still to come
 * - with own holes: `its_owner`, which is null if it has none, and `lost_before`, which they take out before its start
 */
export function spansOf(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const times = keyedTimes(report, groupings, type);
  if (!report.periods && !report.except)
    return sql`(SELECT *, start_time AS counted_start, end_time AS counted_end, ${lengthOf(report, type)} AS length
      FROM (${times}) AS timed) AS spans`;
  const counted = withCounted(times, report, type);
  if (!report.except?.own.size)
    return sql`(SELECT *, counted_end - counted_start AS length FROM (${counted}) AS counted) AS spans`;
  const [before, byEnd] = ["start", "end"].map((side) =>
    lostBy(OWN, raw(`${side}_time`), raw(`counted_${side}`), type),
  );
  const { first, last } = holesMet(OWN, type);
  const lost = sql`CASE WHEN ${first} <= ${last} THEN ${byEnd} - ${before} ELSE 0 END`;
  const columns = sql`rows.*, its_owner, ${before} AS lost_before, counted_end - counted_start - ${lost} AS length`;
  return sql`(${besideOwnHoles(columns, counted)}) AS spans`;
}
