/** An interval before and after an edit. A revision holds only the first. */
import { EVERY_EDIT } from "../../database/scoped-client";
import { type Sql, sql } from "../../database/sql";
import type { SavedInterval } from "../interval";
import { ALL_COLUMNS, PACKED_ROW, columnList, intervalOf } from "../rows";
import { CHANGE_KINDS, type ChangeKind } from "./edits";

export interface Change {
  readonly kind: ChangeKind;
  readonly before: SavedInterval | null;
  readonly after: SavedInterval | null;
}

/** An edit's changes are given in the order of their kinds, and then of their ids. */
export const KIND_ORDER = sql`array_position(${`{${CHANGE_KINDS.join()}}`}::text::text[], kind)`;

/** What the next edit found of an interval is what this one left, even if the caller cannot see that edit. */
const NEXT_REVISION = sql`SELECT ${columnList(ALL_COLUMNS, "later")} FROM interval_revisions AS later,
  LATERAL (SELECT position FROM ${EVERY_EDIT} WHERE id = later.edit_id OFFSET 0) AS its_edit
  WHERE later.id = revision.id AND its_edit.position > revision.position ORDER BY its_edit.position LIMIT 1`;

// The interval of a `revision`, which has an `edit_id`, a `position`, an `id` and a `kind`. Each is one row or none.
export const BEFORE = sql`SELECT ${columnList(ALL_COLUMNS)} FROM interval_revisions
  WHERE id = revision.id AND edit_id = revision.edit_id AND revision.kind <> 'CREATED'`;
export const AFTER = sql`SELECT ${columnList(ALL_COLUMNS)} FROM (
    SELECT 1 AS choice, * FROM (${NEXT_REVISION}) AS next
    UNION ALL SELECT 2, ${columnList(ALL_COLUMNS)} FROM intervals WHERE id = revision.id) AS states
  WHERE revision.kind <> 'DELETED' ORDER BY choice LIMIT 1`;

const packedOf = (state: Sql): Sql =>
  sql`(SELECT ${PACKED_ROW} FROM (${state}) AS state WHERE name IS NOT NULL)`;

export const STATES = sql`${packedOf(BEFORE)} AS before, ${packedOf(AFTER)} AS after`;
export type StatesRow = Record<"before" | "after", string | null>;

export function statesOf({ before, after }: StatesRow): Omit<Change, "kind"> {
  const read = (packed: string | null): SavedInterval | null =>
    packed === null ? null : intervalOf({ packed });
  return { before: read(before), after: read(after) };
}
