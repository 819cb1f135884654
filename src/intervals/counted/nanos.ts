/** Nanoseconds in SQL. */
import { type Sql, raw, sql } from "../../database/sql";

/** A bigint is much the faster, but ends at 292 years, where Postgres raises an error. */
export type NanosType = "bigint" | "numeric";

/** Well inside those 292 years, so that rounding up has room. */
export const LONGEST_IN_BIGINT = 4_000_000_000_000_000_000n;

/** Written in, since a bigint is only ever digits, and Postgres takes longer over a parameter. */
export function number(value: bigint, type: NanosType): Sql {
  return raw(`'${value}'::${value > LONGEST_IN_BIGINT || value < -LONGEST_IN_BIGINT ? "numeric" : type}`);
}

/** As a subquery, so that Postgres reads it once. */
export function numbers(values: readonly bigint[], type: NanosType): Sql {
  return sql`(SELECT ${`{${values.join()}}`}::text::${raw(type)}[])`;
}

/** Gives every time and length 21 digits, so that their order as text is their order. */
const TO_FIXED_WIDTH = raw("2e20");

/** For an array that is searched. Postgres walks one of `numeric` from its front, but jumps into one of a fixed width. */
export function packed(value: Sql, type: NanosType): Sql {
  return type === "bigint" ? value : sql`(${value} + ${TO_FIXED_WIDTH})::text::name`;
}

export function unpacked(value: Sql, type: NanosType): Sql {
  return type === "bigint" ? value : sql`((${value})::text::numeric - ${TO_FIXED_WIDTH})`;
}
