/** Edits and revisions as they lie in their tables, which triggers fill. */
import type { Client } from "../../database/database";
import { type Sql, sql } from "../../database/sql";
import { TimediffError, quote } from "../../base/errors";
import { Instant } from "../../time/instant";
import { timeColumn } from "../rows";

export const CHANGE_KINDS = ["CREATED", "UPDATED", "DELETED"] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

export interface Edit {
  readonly id: string;
  readonly at: Instant;
  readonly author: string | null;
  /** The id of the edit that this one undid. */
  readonly undoes: string | null;
  readonly created: number;
  readonly updated: number;
  readonly deleted: number;
}

export type EditRow = Omit<Edit, "id" | "at"> & { editId: string; at: number };

export const EDIT_COLUMNS = sql`edit.id::text AS "editId", ${timeColumn("edit.at", "at")}, author, undoes::text, created, updated, deleted`;

export function editOf({ editId, at, author, undoes, created, updated, deleted }: EditRow): Edit {
  return { id: editId, at: Instant.fromEpochMillis(at), author, undoes, created, updated, deleted };
}

/** Text that is no edit's id matches no edit. */
export function editId(id: string): Sql {
  return sql`${/^\d{1,18}$/.test(id) ? id : "0"}::text::bigint`;
}

export function noSuchEdit(id: string, days: number): TimediffError {
  return new TimediffError(
    "NOT_FOUND",
    `No edit has the id ${quote(id)}. Edits are kept for ${days} days, and a restore loses those after its backup.`,
  );
}

/** The condition that an `edit` is still kept. Pruning may lag behind it. */
export function isKept(days: number): Sql {
  if (days === 0) return sql`FALSE`;
  return sql`edit.position > (SELECT pruned_through FROM interval_history)
    AND edit.committed_at > now() - make_interval(days => ${days}::int)`;
}

/** Where the triggers keep the id of the transaction's edit. */
const EDIT_SETTING = sql`'timediff.edit_' || 'interval_edits'::regclass::oid`;

/** Null before the transaction's first change. */
export const CURRENT_EDIT = sql`(SELECT nullif(current_setting(${EDIT_SETTING}, true), '')::bigint)`;

/** A condition that is always true. What the transaction changes after it is a new edit. */
export const BEGIN_EDIT = sql`set_config(${EDIT_SETTING}, '', true) = ''`;

/** The edit that the transaction has made so far, if any. */
export async function currentEdit(client: Client): Promise<Edit | null> {
  const [row] = await client.$queryRaw<EditRow[]>(sql`
    SELECT ${EDIT_COLUMNS}
    FROM (SELECT id, at, author, undoes FROM interval_edits WHERE id = ${CURRENT_EDIT}) AS edit,
    LATERAL (SELECT (count(*) FILTER (WHERE kind = 'CREATED'))::int AS created,
      (count(*) FILTER (WHERE kind = 'UPDATED'))::int AS updated, (count(*) FILTER (WHERE kind = 'DELETED'))::int AS deleted
      FROM interval_revisions WHERE edit_id = edit.id) AS counts`);
  return row ? editOf(row) : null;
}
