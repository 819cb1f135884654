/** Prisma's tagged SQL. Every value in a template becomes a parameter. */
import { Prisma } from "./generated/client";

export type Sql = Prisma.Sql;
export const { sql, join, raw } = Prisma;

/**
 * Put first in a statement, this lets each connection prepare it once. Postgres may then keep one plan for all values,
 * and it keeps every text. So it suits only a statement of few shapes, whose best plan does not depend on its values.
 */
export const PREPARED = raw("/* prepared */");

/** Text for a statement that takes no parameters, as ALTER TABLE does not. Escaped so that nothing in it looks like SQL. */
export function literal(text: string): Sql {
  const escaped = (sign: string): string => `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return raw(`E'${text.replace(/[^\w\P{ASCII}]/gu, escaped)}'::text`);
}

/** With each piece of text between its parameters changed. */
export function rewritten({ strings, values }: Sql, change: (piece: string, index: number) => string): Sql {
  return new Prisma.Sql(strings.map(change), values);
}

/** With other parameters. One that is itself SQL is written in. */
export function withValues({ strings }: Sql, values: unknown[]): Sql {
  return new Prisma.Sql(strings, values);
}

/** True where there are no conditions. */
export function allOf(conditions: readonly Sql[]): Sql {
  return join([sql`TRUE`, ...conditions], " AND ");
}

/** False where there are no conditions. */
export function anyOf(conditions: readonly Sql[]): Sql {
  return sql`(${join([sql`FALSE`, ...conditions], " OR ")})`;
}

/** Whether a value is in a query's one column. Postgres hashes the list, which it does only for one that it takes to be short. */
export function isAmong(value: Sql, query: Sql): Sql {
  return sql`(${value} IN (SELECT unnest(ARRAY(${query})))) IS TRUE`;
}

export const OVER_LIMIT = "timediff limit: ";

/** A condition that holds while a number is within a limit, and else stops the statement with LIMIT_EXCEEDED. */
export function withinLimit(number: Sql, limit: number, message: string): Sql {
  // Plain SQL cannot raise an error, but a failed cast quotes its text. The number keeps Postgres from trying it early.
  return sql`CASE WHEN ${number} > ${raw(`${limit}`)} THEN (${`${OVER_LIMIT}${message}|`}::text || ${number})::boolean ELSE TRUE END`;
}
