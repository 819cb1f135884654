/**
 * The one place where a scope is enforced on reading. A statement is sent behind a WITH clause that gives the tables' own
 * names to the caller's part of them. Postgres plans that as it does a filter.
 *
 * It does not apply to the table that a statement changes. There the triggers refuse, at the commit, any edit of an
 * interval that is not the writer's.
 */
import { overLimit } from "../base/limits";
import type { RawClient } from "./backend";
import { type Read, hasDeferred, settled } from "./deferred";
import type { Scope } from "./scope";
import { PREPARED, type Sql, join, raw, rewritten, sql } from "./sql";

/** All that a caller's work can send. Prisma's models would go round the scope. */
export interface Client {
  readonly scope: Scope;
  $queryRaw<Rows>(statement: Sql): Promise<Rows>;
  $executeRaw(statement: Sql): Promise<number>;
}

/** The embedded database counts them in 16 bits, with a sign. A scope adds a few. */
const MAX_PARAMETERS = 32_000;

const WHOLE = "/* whole */ ";

// These bypass the scope. A statement that uses one must not return the rows of other callers.
export const EVERY_INTERVAL = raw(`${WHOLE}intervals`);
export const EVERY_EDIT = raw(`${WHOLE}interval_edits`);
export const EVERY_REVISION = raw(`${WHOLE}interval_revisions`);

/** An edit is seen if all of it can be. Only the transaction's own edit has no position yet. */
const seenEdits = (scope: Scope): Sql => sql`${scope.readable("shared_attributes")} OR position IS NULL`;

/** The rows of each table that a caller sees. A revision is an interval as it once was, and that of a creation is empty. */
const SEEN: Record<string, (scope: Scope) => Sql> = {
  intervals: (scope) => scope.readable(),
  interval_edits: seenEdits,
  interval_revisions: (scope) => sql`${scope.readable()} OR (kind = 'CREATED'
    AND (SELECT ${seenEdits(scope)} FROM ${EVERY_EDIT} WHERE id = edit_id))`,
};

const TABLE_NAME = new RegExp(`(?<!/\\* whole \\*/ )\\b(?:${Object.keys(SEEN).join("|")})\\b`, "g");
/** What comes before the place of the clause, and the opening of one that the statement has already. */
const OPENING = /^\s*(DECLARE\b.*?\bFOR\s+)?(WITH\s+(?:RECURSIVE\s+)?)?/is;
const LOCK_OF_NO_TABLE = /\bFOR\s+(?:NO KEY UPDATE|UPDATE|KEY SHARE|SHARE)\b(?!\s+OF\b)/i;

function withinScope(statement: Sql, scope: Scope, quotedSchema: string): Sql {
  const text = statement.strings.join("?");
  // Postgres would silently lock nothing in a WITH clause. Given a name, it refuses one that is not a real table's.
  if (LOCK_OF_NO_TABLE.test(text)) throw new Error("A lock must say OF which table it is.");
  const parts = [...new Set(text.match(TABLE_NAME))].map(
    (table) =>
      sql`${raw(table)} AS NOT MATERIALIZED (SELECT * FROM ${raw(WHOLE + table)} WHERE ${SEEN[table]!(scope)})`,
  );
  let scoped = statement;
  if (parts.length > 0) {
    // A kept plan would suit some scopes and be very slow for others.
    const unprepared = rewritten(statement, (piece) => piece.replace(PREPARED.sql, ""));
    const [opening, declaration = "", ownClause] = OPENING.exec(unprepared.strings[0]!)!;
    const rest = rewritten(unprepared, (piece, index) => piece.slice(index === 0 ? opening.length : 0));
    scoped = sql`${raw(declaration + (ownClause ?? "WITH "))}${join(parts)}${raw(ownClause ? "," : "")} ${rest}`;
  }
  return rewritten(scoped, (piece) => piece.split(WHOLE).join(`${quotedSchema}.`));
}

export function scopedClient(prisma: RawClient, scope: Scope, quotedSchema: string): Client {
  const scoped = (statement: Sql): Sql => {
    if (statement.values.length > MAX_PARAMETERS)
      throw overLimit("The filters hold too many tags and attributes for one statement. Send fewer at once.");
    return scope.seesAll ? statement : withinScope(statement, scope, quotedSchema);
  };
  const send = <Answer>(statement: Sql, by: (ready: Sql) => Promise<Answer>): Promise<Answer> =>
    hasDeferred(statement) ? settled(statement, read).then(scoped).then(by) : by(scoped(statement));
  const read: Read = (statement) => send(statement, (ready) => prisma.$queryRaw(ready));
  return {
    scope,
    $queryRaw: read as Client["$queryRaw"],
    $executeRaw: (statement) => send(statement, (ready) => prisma.$executeRaw(ready)),
  };
}

/** For work that makes a statement while another is running. Each waits for those before it, and fails if one of them did. */
export function inOrder(client: Client): Client {
  let last: Promise<unknown> = Promise.resolve();
  return {
    scope: client.scope,
    $queryRaw: <Rows>(statement: Sql) =>
      (last = last.then(() => client.$queryRaw<Rows>(statement))) as Promise<Rows>,
    $executeRaw: (statement) => (last = last.then(() => client.$executeRaw(statement))) as Promise<number>,
  };
}
