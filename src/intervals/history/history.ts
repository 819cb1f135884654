import type { Database } from "../../database/database";
import { type Sql, sql } from "../../database/sql";
import type { SavedInterval } from "../interval";
import { MAX_PAGE_SIZE, checkPageSize } from "../page";
import { type IntervalRow, PACKED_ROW, intervalOf } from "../rows";
import {
  type Change,
  FOR_SMALL_LOOKUPS,
  KIND_ORDER,
  STATES,
  type StatesRow,
  statesOf,
  withNextEdit,
} from "./changes";
import {
  type ChangeKind,
  EDIT_COLUMNS,
  type Edit,
  type EditRow,
  editId,
  editOf,
  isKept,
  noSuchEdit,
} from "./edits";

export interface Revision {
  /** The interval's. */
  readonly id: string;
  readonly edit: Edit;
  readonly kind: ChangeKind;
  readonly before: SavedInterval | null;
}

/** Reads the edits of the last so many days. */
export class History {
  constructor(
    readonly database: Database,
    readonly days: number,
  ) {}

  async edits(first: number, before: string | null | undefined): Promise<Edit[]> {
    const isOlder =
      before == null
        ? sql`TRUE`
        : sql`position < (SELECT position FROM interval_edits WHERE id = ${editId(before)})`;
    const rows = await this.database.read<EditRow>(sql`
      SELECT ${EDIT_COLUMNS} FROM interval_edits AS edit WHERE ${isKept(this.days)} AND ${isOlder}
      ORDER BY position DESC LIMIT ${checkPageSize(first)}`);
    if (before != null && rows.length === 0 && (await this.wasLost(before)))
      throw noSuchEdit(before, this.days);
    return rows.map(editOf);
  }

  async edit(id: string): Promise<Edit | null> {
    const [row] = await this.database.read<EditRow>(sql`
      SELECT ${EDIT_COLUMNS} FROM interval_edits AS edit WHERE id = ${editId(id)} AND ${isKept(this.days)}`);
    return row ? editOf(row) : null;
  }

  /** An edit that was pruned has none before it. One that a restore lost is missing from the middle. */
  private async wasLost(id: string): Promise<boolean> {
    const [row] = await this.database.read<{ wasLost: boolean }>(sql`
      SELECT ${editId(id)} > 0 AND NOT EXISTS (SELECT FROM interval_edits WHERE id = ${editId(id)})
        AND (pruned_through = 0 OR EXISTS (SELECT FROM interval_edits WHERE id < ${editId(id)})) AS "wasLost"
      FROM interval_history`);
    return row!.wasLost;
  }

  /** The newest revisions of each interval, in one statement. */
  async revisionsOf(ids: readonly string[], first: number): Promise<Revision[][]> {
    const rows = await this.database.read<EditRow & IntervalRow & { id: string; kind: ChangeKind }>(sql`
      SELECT asked.id, found.* FROM unnest(${`{${ids.join()}}`}::text::uuid[]) AS asked (id), LATERAL (
        SELECT ${EDIT_COLUMNS}, position::float8, revision.*
        FROM (SELECT edit_id::text AS its_edit, kind, ${PACKED_ROW} FROM interval_revisions WHERE id = asked.id) AS revision
        JOIN interval_edits AS edit ON edit.id = its_edit::bigint
        WHERE ${isKept(this.days)} ORDER BY edit.position DESC LIMIT ${first}) AS found
      ORDER BY position DESC`);
    const revisions = new Map(ids.map((id): [string, Revision[]] => [id, []]));
    for (const row of rows)
      revisions.get(row.id)!.push({
        id: row.id,
        edit: editOf(row),
        kind: row.kind,
        before: row.kind === "CREATED" ? null : intervalOf(row),
      });
    return [...revisions.values()];
  }

  /** The intervals as those revisions' edits left them, in one statement. */
  async statesAfter(revisions: readonly Revision[]): Promise<Change["after"][]> {
    const asked = JSON.stringify(revisions.map(({ id, edit }) => ({ id, edit_id: edit.id })));
    const rows = await this.statesIn(sql`SELECT DISTINCT edit_id, position, asked.id, kind
      FROM json_to_recordset(${asked}::text::json) AS asked (id uuid, edit_id bigint)
      JOIN interval_revisions USING (id, edit_id) JOIN interval_edits AS edit ON edit.id = edit_id`);
    const found = new Map(rows.map((row) => [`${row.editId} ${row.id}`, statesOf(row).after]));
    return revisions.map(({ id, edit }) => found.get(`${edit.id} ${id}`) ?? null);
  }

  /** Some changes of each edit, in one statement. With no `skip`, those of a large edit are taken as they come, and then sorted. */
  async changesOf(ids: readonly string[], first: number, skip: number | null): Promise<Change[][]> {
    const rows = await this.statesIn(sql`SELECT revision.* FROM interval_edits AS edit, LATERAL (
        SELECT * FROM (
          SELECT edit_id, position, id, kind FROM interval_revisions WHERE edit_id = edit.id
          LIMIT ${skip === null ? MAX_PAGE_SIZE : sql`ALL`}) AS some_of
        ORDER BY ${KIND_ORDER}, id LIMIT ${first} OFFSET ${skip ?? 0}) AS revision
      WHERE edit.id IN (SELECT unnest(${`{${ids.join()}}`}::text::bigint[])) AND edit.position > (SELECT pruned_through FROM interval_history)`);
    const changes = new Map(ids.map((id): [string, Change[]] => [id, []]));
    for (const row of rows) changes.get(row.editId)!.push({ kind: row.kind, ...statesOf(row) });
    return [...changes.values()];
  }

  private statesIn(
    revisions: Sql,
  ): Promise<(StatesRow & { editId: string; id: string; kind: ChangeKind })[]> {
    return this.database.read(async (client) => {
      await client.$executeRaw(sql`SELECT ${FOR_SMALL_LOOKUPS}`);
      return client.$queryRaw(sql`
        SELECT edit_id::text AS "editId", revision.id, kind, ${STATES} FROM (${withNextEdit(revisions)}) AS revision
        ORDER BY ${KIND_ORDER}, revision.id`);
    });
  }
}
