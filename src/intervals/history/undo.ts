import type { Client } from "../../database/database";
import { violates } from "../../database/errors";
import { EVERY_EDIT, EVERY_INTERVAL, EVERY_REVISION } from "../../database/scoped-client";
import { type Sql, sql } from "../../database/sql";
import { TimediffError, quote } from "../../base/errors";
import type { Instant } from "../../time/instant";
import { UNDER_RULES } from "../overlaps/clashes";
import { CONTENT_COLUMNS, columnList, timestamp } from "../rows";
import { nameTaken } from "../saving";
import { type Edit, currentEdit, editId, isKept, noSuchEdit } from "./edits";
import type { History } from "./history";

const RESTORED = [...CONTENT_COLUMNS, "created_at"];
const LARGE_EDIT = 20_000;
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

  /** Gives the number of intervals that it changed. */
  async checkCanBeUndone(): Promise<number> {
    const { scope } = this.client;
    const [edit] = await this.client.$queryRaw<{ size: number; isTheirs: boolean }[]>(sql`
      SELECT created + updated + deleted AS size, ${scope.writable("shared_attributes")} AS "isTheirs"
      FROM interval_edits AS edit WHERE id = ${editId(this.id)} AND ${isKept(this.days)}`);
    if (!edit) throw noSuchEdit(this.id, this.days);
    if (!edit.isTheirs) throw scope.refusal(`Some of that edit is not yours to change. ${UNDONE}`);
    return edit.size;
  }

  async lockRows(): Promise<void> {
    const { scope } = this.client;
    const [locked] = await this.client.$queryRaw<{ notTheirs: string | null }[]>(sql`
      SELECT min(name) FILTER (WHERE ${scope.readable()} AND NOT ${scope.writable()}) AS "notTheirs" FROM (
        SELECT stored.name, stored.attributes FROM ${this.revisions} JOIN ${EVERY_INTERVAL} AS stored USING (id)
        FOR UPDATE OF stored) AS locked`);
    if (locked!.notTheirs !== null) throw scope.notTheirs(locked!.notTheirs);
  }

  /** Versions may differ, so that edits can be undone one after another. The later edits may be anybody's. */
  async checkRowsAreAsLeft(): Promise<void> {
    const position = sql`(SELECT position FROM interval_edits WHERE id = ${editId(this.id)})`;
    const [changed] = await this.client.$queryRaw<{ id: string; name: string }[]>(sql`
      SELECT id, COALESCE(stored.name, as_left.name) AS name
      FROM (
        SELECT DISTINCT ON (id) later.* FROM ${this.revisions} JOIN ${EVERY_REVISION} AS later USING (id)
        JOIN (SELECT id AS edit_id, position FROM ${EVERY_EDIT} WHERE position > ${position}) AS edit ON edit.edit_id = later.edit_id
        ORDER BY id, position) AS as_left
      LEFT JOIN intervals AS stored USING (id)
      WHERE (${columnList(RESTORED, "as_left")}) IS DISTINCT FROM (${columnList(RESTORED, "stored")}) LIMIT 1`);
    if (!changed) return;
    throw new TimediffError(
      "VERSION_CONFLICT",
      `${quote(changed.name)} (${changed.id}) has changed since that edit. ${UNDONE} ${this.client.scope.seesAll ? "Undo the later edits first." : "The later edits must be undone first."}`,
    );
  }

  async checkNamesAreFree(): Promise<void> {
    const [taken] = await this.client.$queryRaw<{ name: string }[]>(sql`
      SELECT name FROM ${this.revisions} JOIN ${EVERY_INTERVAL} AS holder USING (name)
      WHERE holder.id <> revision.id AND NOT EXISTS (SELECT FROM interval_revisions WHERE id = holder.id AND edit_id = revision.edit_id)
      LIMIT 1`);
    if (taken) throw nameTaken(taken.name, `${UNDONE} Rename or delete the interval that has it now.`);
  }

  async restore(now: Instant): Promise<void> {
    const { client, revisions } = this;
    const isSameRow = sql`stored.id = revision.id`;
    // The edit's row takes this as a default.
    await client.$executeRaw(sql`SELECT set_config('timediff.undoes', ${this.id}, true)`);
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
      SELECT id, ${columnList(RESTORED)}, (SELECT max(version) + 1 FROM ${EVERY_REVISION} WHERE id = revision.id),
        GREATEST(updated_at, ${timestamp(now)})
      FROM ${revisions} WHERE kind = 'DELETED'`);
  }
}

/** All or nothing. Gives the edit that did the undoing. */
export function undo({ database, days }: History, id: string, now: Instant): Promise<Edit> {
  return database.write(
    async (client) => {
      const undoing = new Undoing(client, id, days);
      // A large edit leaves the statistics far off, and a nested loop chosen on those can run for hours.
      if ((await undoing.checkCanBeUndone()) > LARGE_EDIT)
        await client.$executeRaw(
          sql`SELECT set_config('enable_nestloop', 'off', true), set_config('jit', 'off', true)`,
        );
      await undoing.lockRows();
      await undoing.checkRowsAreAsLeft();
      await undoing.checkNamesAreFree();
      await undoing.restore(now).catch((error: unknown) => {
        if (!violates(error, "intervals_pkey", "intervals_name_key")) throw error;
        throw new TimediffError(
          "VERSION_CONFLICT",
          `Another write took one of its ids or names just now. ${UNDONE}`,
        );
      });
      // Pruning may have begun on it meanwhile.
      await undoing.checkCanBeUndone();
      return (await currentEdit(client))!;
    },
    { ...UNDER_RULES, isBulk: true },
  );
}
