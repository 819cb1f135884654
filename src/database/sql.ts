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

/** False where there are no conditions. */
export function anyOf(conditions: readonly Sql[]): Sql {
  return sql`(${join([sql`FALSE`, ...conditions], " OR ")})`;
}
