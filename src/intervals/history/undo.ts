import type { Client } from "../../database/database";
import { isUniqueViolation } from "../../database/errors";
import { type Sql, sql } from "../../database/sql";
import { TimediffError, quote } from "../../time/errors";
import type { Instant } from "../../time/instant";
import { CONTENT_COLUMNS, columnList, timestamp } from "../rows";
import { nameTaken } from "../saving";
import { type Edit, currentEdit, editId, isKept, nextRevision } from "./edits";
import type { History } from "./history";

const RESTORED = [...CONTENT_COLUMNS, "created_at"];
const UNDONE = "Nothing was undone.";

/** The steps of undoing one edit, in one transaction. */
class Undoing {
  private readonly revisions: Sql;

  constructor(
    private readonly client: Client,
    private readonly id: string,
    private readonly days: number,
  ) {
    this.revisions = sql`(SELECT * FROM interval_revisions WHERE edit_id = ${editId(id)}) AS revision`;
  }

  async checkIsKept(): Promise<void> {
    const found = await this.client.$queryRaw<unknown[]>(
      sql`SELECT 1 AS found FROM interval_edits AS edit WHERE id = ${editId(this.id)} AND ${isKept(this.days)}`,
    );
    if (found.length === 0)
      throw new TimediffError(
        "NOT_FOUND",
        `No edit has the id ${quote(this.id)}. Edits are kept for ${this.days} days.`,
      );
  }

  async lockRows(): Promise<void> {
    // A large edit may be newer than the statistics. Lookups by key cost the same whatever those say.
    await this.client.$executeRaw(
      sql`SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`,
    );
    await this.client.$executeRaw(
      sql`SELECT count(*) FROM ${this.revisions}, LATERAL (SELECT FROM intervals WHERE id = revision.id FOR UPDATE) AS locked`,
    );
  }

  /** Versions may differ, so that edits can be undone one after another. */
  async checkRowsAreAsLeft(): Promise<void> {
    const position = sql`(SELECT position FROM interval_edits WHERE id = ${editId(this.id)})`;
    const [changed] = await this.client.$queryRaw<{ id: string; name: string }[]>(sql`
      SELECT revision.id, COALESCE(stored.name, as_left.name) AS name
      FROM ${this.revisions} CROSS JOIN LATERAL (${nextRevision(position)}) AS as_left
      LEFT JOIN LATERAL (SELECT * FROM intervals WHERE id = revision.id OFFSET 0) AS stored ON TRUE
      WHERE (${columnList(RESTORED, "as_left")}) IS DISTINCT FROM (${columnList(RESTORED, "stored")}) LIMIT 1`);
    if (!changed) return;
    throw new TimediffError(
      "VERSION_CONFLICT",
      `${quote(changed.name)} (${changed.id}) has changed since that edit. ${UNDONE} Undo the later edits first.`,
    );
  }

  async checkNamesAreFree(): Promise<void> {
    const [taken] = await this.client.$queryRaw<{ name: string }[]>(sql`
      SELECT revision.name FROM ${this.revisions}, LATERAL (
        SELECT FROM intervals AS holder WHERE holder.name = revision.name AND holder.id <> revision.id
          AND NOT EXISTS (SELECT FROM interval_revisions WHERE id = holder.id AND edit_id = revision.edit_id) OFFSET 0) AS clash
      LIMIT 1`);
    if (taken) throw nameTaken(taken.name, `${UNDONE} Rename or delete the interval that has it now.`);
  }

  async restore(now: Instant): Promise<void> {
    const { client, revisions } = this;
    const isSameRow = sql`stored.id = revision.id`;
    await client.$executeRaw(
      sql`DELETE FROM intervals AS stored USING ${revisions} WHERE ${isSameRow} AND kind = 'CREATED'`,
    );
    // Names are checked row by row, so those that change are set aside first: the edit may have swapped two.
    await client.$executeRaw(sql`UPDATE intervals AS stored SET name = gen_random_uuid() FROM ${revisions}
      WHERE ${isSameRow} AND kind = 'UPDATED' AND stored.name <> revision.name`);
    await client.$executeRaw(sql`UPDATE intervals AS stored
      SET (${columnList(RESTORED)}) = (${columnList(RESTORED, "revision")}),
        version = GREATEST(stored.version, revision.version) + 1, updated_at = GREATEST(stored.updated_at, ${timestamp(now)})
      FROM ${revisions} WHERE ${isSameRow} AND kind = 'UPDATED'`);
    await client.$executeRaw(sql`INSERT INTO intervals (id, ${columnList(RESTORED)}, version, updated_at)
      SELECT id, ${columnList(RESTORED)}, (SELECT max(version) + 1 FROM interval_revisions WHERE id = revision.id),
        GREATEST(updated_at, ${timestamp(now)})
      FROM ${revisions} WHERE kind = 'DELETED'`);
  }
}

/** All or nothing. Gives the edit that did the undoing. */
export function undo({ database, days }: History, id: string, now: Instant): Promise<Edit> {
  return database.bulkWrite(async (client) => {
    const undoing = new Undoing(client, id, days);
    await undoing.checkIsKept();
    await undoing.lockRows();
    await undoing.checkRowsAreAsLeft();
    await undoing.checkNamesAreFree();
    await undoing.restore(now).catch((error: unknown) => {
      if (!isUniqueViolation(error)) throw error;
      throw new TimediffError(
        "VERSION_CONFLICT",
        `Another write took one of its ids or names just now. ${UNDONE}`,
      );
    });
    // Pruning may have begun on it meanwhile.
    await undoing.checkIsKept();
    return (await currentEdit(client))!;
  });
}
