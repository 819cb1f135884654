/** Nanoseconds in a report's SQL. */
import { type Sql, raw, sql } from "../database/sql";

/** A bigint is much the faster, but ends at 292 years, where Postgres raises an error. */
export type NanosType = "bigint" | "numeric";

/** Well inside those 292 years, so that rounding up has room. */
export const LONGEST_IN_BIGINT = 4_000_000_000_000_000_000n;

/** Written in, since a bigint is only ever digits, and Postgres takes longer over a parameter. */
export function number(value: bigint, type: NanosType): Sql {
  return raw(`'${value}'::${value > LONGEST_IN_BIGINT ? "numeric" : type}`);
}

/** As a subquery, so that Postgres reads it once. */
export function numbers(values: readonly bigint[], type: NanosType): Sql {
  return sql`(SELECT ${`{${values.join()}}`}::text::${raw(type)}[])`;
}
