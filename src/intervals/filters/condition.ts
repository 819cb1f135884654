/** A filter that has been read, and how filters combine. */
import { type Sql, allOf, anyOf, sql } from "../../database/sql";

/** The rows that a condition will be tried on. One on computed time has to look them over first. */
export interface Rows {
  /** It has every column of `intervals`, under that name. */
  readonly table: Sql;
  /** Tells each row from the others. */
  readonly key: Sql;
  /** Only a row that meets all of these needs a true answer. */
  readonly among: readonly Sql[];
  /** Which stored intervals may be taken as pauses, where the statement itself has no scope. */
  readonly visible?: Sql;
  /** Whether the condition stands under an odd number of `not`s. */
  readonly isNegated?: boolean;
}

export const STORED: Rows = { table: sql`intervals`, key: sql`id`, among: [] };

export function narrowed(rows: Rows, ...conditions: readonly Sql[]): Rows {
  return { ...rows, among: [...rows.among, ...conditions] };
}

/** All of its parts must hold. */
export interface Condition {
  /** Those that a row answers by itself. */
  readonly plain: readonly Sql[];
  readonly computed: readonly ((rows: Rows) => Sql)[];
  /** Set where it picks every interval, or none, whatever is stored. */
  readonly verdict?: boolean;
}

export const ALWAYS: Condition = { plain: [], computed: [], verdict: true };
export const NEVER: Condition = { plain: [sql`FALSE`], computed: [], verdict: false };

export const plain = (where: Sql): Condition => ({ plain: [where], computed: [] });
export const computed = (where: (rows: Rows) => Sql): Condition => ({ plain: [], computed: [where] });

export function sqlOf(condition: Condition, rows: Rows): Sql {
  const candidates = narrowed(rows, ...condition.plain);
  // Once it is worked out, a computed part is the quickest to test.
  return allOf([...condition.computed.map((where) => where(candidates)), ...condition.plain]);
}

/** A condition that is made of others, and is plain if they all are. */
function madeOf(parts: readonly Condition[], where: (rows: Rows) => Sql): Condition {
  return parts.some((part) => part.computed.length > 0) ? computed(where) : plain(where(STORED));
}

export function every(parts: readonly Condition[]): Condition {
  if (parts.some(({ verdict }) => verdict === false)) return NEVER;
  return {
    plain: parts.flatMap((part) => part.plain),
    computed: parts.flatMap((part) => part.computed),
    verdict: parts.every(({ verdict }) => verdict) || undefined,
  };
}

export function some(parts: readonly Condition[]): Condition {
  if (parts.every(({ verdict }) => verdict === false)) return NEVER;
  if (parts.length === 1) return parts[0]!;
  if (parts.some((part) => part.verdict && part.plain.length === 0)) return ALWAYS;
  const verdict = parts.some((part) => part.verdict) || undefined;
  return { ...madeOf(parts, (rows) => anyOf(parts.map((part) => sqlOf(part, rows)))), verdict };
}

/** The exact complement: SQL's NOT would leave out a row for which the answer is null. */
export function not(part: Condition): Condition {
  if (part.verdict === false) return ALWAYS;
  if (part.verdict && part.plain.length === 0) return NEVER;
  return madeOf([part], (rows) => sql`(${sqlOf(part, { ...rows, isNegated: !rows.isNegated })}) IS NOT TRUE`);
}
