/** The SQL of an overlap rule. Its constraint and the queries that find clashes share it, so the queries use its index. */
import { EVERY_INTERVAL } from "../../database/scoped-client";
import { type Sql, literal, raw, sql } from "../../database/sql";
import { type IntervalDraft, attributeOf } from "../interval";
import { wholeMillis } from "../rows";

/** No two intervals with one value of the attribute may overlap. With a tag, only those that have it count. */
export interface OverlapRule {
  readonly attribute: string;
  readonly tag: string | null;
}

/** Milliseconds after 1970, past the year 9999. */
const NO_END = "300000000000000";
/** More nanoseconds than lie between the year 1 and that. */
const ROOM_FOR_EACH_VALUE = "1e21";

/** Whether the rule holds for a row. `constraints.ts` reads a rule back from this condition's two literals. */
export function isUnder({ attribute, tag }: OverlapRule, table: string): Sql {
  const hasAttribute = sql`${raw(table)}.attributes ? ${literal(attribute)}`;
  return tag === null ? hasAttribute : sql`${hasAttribute} AND ${raw(table)}.tags @> ARRAY[${literal(tag)}]`;
}

export function valueIn({ attribute }: OverlapRule, table: string): Sql {
  return sql`(${raw(table)}.attributes ->> ${literal(attribute)})`;
}

/** The value that an interval holds under the rule, if it holds one. */
export function claimedValue({ attribute, tag }: OverlapRule, interval: IntervalDraft): string | undefined {
  if (interval.end?.equals(interval.start) || (tag !== null && !interval.tags.includes(tag)))
    return undefined;
  return attributeOf(interval, attribute);
}

/**
 * Two rows clash when both of these overlap. The range is exact: a number line on which each value has a stretch of its
 * own. The box is rough, and comes first because GiST handles boxes four times as fast. Values are hashed, to 96 bits in
 * all, since a long one would not fit the index, and comparing text there needs an extension.
 */
export function claimOf(value: Sql, table: string): { box: Sql; range: Sql } {
  const millisOf = (column: string): string => wholeMillis(`${table}.${column} - timestamptz '1970-01-01Z'`);
  const [start, end] = [raw(millisOf("start_at")), raw(`COALESCE(${millisOf("end_at")}, ${NO_END})`)];
  const stretch = sql`hashtextextended(${value}, 1) * ${raw(ROOM_FOR_EACH_VALUE)}`;
  return {
    box: sql`box(point(hashtext(${value}), ${start}), point(hashtext(${value})::float8 + 0.5, ${end} + 1))`,
    range: sql`numrange(${stretch} + ${start}::numeric * 1000000 + ${raw(table)}.start_nanos,
      ${stretch} + ${end}::numeric * 1000000 + ${raw(table)}.end_nanos)`,
  };
}

/** Everybody's intervals that clash with the times of a row of `table`, which holds that value. */
export function clashingWith(rule: OverlapRule, value: Sql, table: string): Sql {
  const [own, other] = [claimOf(value, table), claimOf(valueIn(rule, "intervals"), "intervals")];
  // OFFSET 0 hides any order or limit from the planner, which would otherwise walk another index.
  return sql`SELECT * FROM ${EVERY_INTERVAL}
    WHERE ${isUnder(rule, "intervals")} AND ${other.box} && ${own.box} AND ${other.range} && ${own.range} OFFSET 0`;
}
