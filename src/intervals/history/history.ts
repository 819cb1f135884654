import type { Database } from "../../database/database";
import { sql } from "../../database/sql";
import type { SavedInterval } from "../interval";
import { checkPageSize } from "../page";
import { type IntervalRow, ROW_COLUMNS, intervalOf } from "../rows";
import { type ChangeKind, EDIT_COLUMNS, type Edit, type EditRow, editId, editOf, isKept } from "./edits";

export interface Revision {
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
    const rows = await this.database.query<EditRow>(sql`
      SELECT ${EDIT_COLUMNS} FROM interval_edits AS edit WHERE ${isKept(this.days)} AND ${isOlder}
      ORDER BY position DESC LIMIT ${checkPageSize(first)}`);
    return rows.map(editOf);
  }

  /** The newest revisions of each interval, in one statement. */
  async revisionsOf(ids: readonly string[], first: number): Promise<Revision[][]> {
    const rows = await this.database.query<EditRow & IntervalRow & { kind: ChangeKind }>(sql`
      SELECT found.* FROM unnest(${`{${ids.join()}}`}::text::uuid[]) AS asked (id), LATERAL (
        SELECT ${EDIT_COLUMNS}, position::float8, revision.*
        FROM (SELECT edit_id::text AS its_edit, kind, ${ROW_COLUMNS} FROM interval_revisions WHERE id = asked.id) AS revision
        JOIN interval_edits AS edit ON edit.id = its_edit::bigint
        WHERE ${isKept(this.days)} ORDER BY edit.position DESC LIMIT ${first}) AS found
      ORDER BY position DESC`);
    const revisions = new Map(ids.map((id): [string, Revision[]] => [id, []]));
    for (const row of rows)
      revisions
        .get(row.id)!
        .push({ edit: editOf(row), kind: row.kind, before: row.kind === "CREATED" ? null : intervalOf(row) });
    return [...revisions.values()];
  }
}
