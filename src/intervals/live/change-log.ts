/** Reads the history as the events that subscribers get. */
import type { Client } from "../../database/database";
import { isMissingTable, unavailable } from "../../database/errors";
import { type Sql, raw, sql } from "../../database/sql";
import type { ChangeKind } from "../history/edits";
import type { SavedInterval } from "../interval";
import { ALL_COLUMNS, type IntervalRow, ROW_COLUMNS, columnList, intervalOf } from "../rows";

/** A point in the history: after the edit at `position`, or with `sent`, after so many of its events. */
export interface Place {
  readonly position: number;
  readonly sent?: number;
}

export interface IntervalChange {
  readonly kind: ChangeKind;
  readonly id: string;
  readonly before: SavedInterval | null;
  readonly interval: SavedInterval | null;
  /** Above 1, this stands for so many changes, and the other fields describe one of them. */
  readonly count: number;
  readonly place: Place;
}

export interface LogState {
  readonly historyId: string;
  readonly prunedThrough: number;
  readonly head: number;
}

export const MAX_WAITING = 2000;
export const MAX_COUNT = 2 ** 31 - 1;
/** A larger edit is one event for each kind. */
const MOST_SENT_SINGLY = 1000;

export const SIZE = sql`created + updated + deleted`;
export const IS_LARGE = sql`${SIZE} > ${raw(`${MOST_SENT_SINGLY}`)}`;
/** The kinds of an edit's events come in this order. */
export const IN_ORDER = sql`array_position('{CREATED,UPDATED,DELETED}', kind)`;

export async function readLogState(client: Client): Promise<LogState> {
  const [state] = await client
    .$queryRaw<LogState[]>(
      sql`
    SELECT id::text AS "historyId", pruned_through::float8 AS "prunedThrough",
      GREATEST(pruned_through, (SELECT max(position) FROM interval_edits))::float8 AS head FROM interval_history`,
    )
    .catch((error: unknown) => {
      if (isMissingTable(error)) return [];
      throw error;
    });
  if (!state) throw unavailable("The history's tables are missing or empty, as they are during a restore.");
  return state;
}

/**
 * Whether the history still has all that came after a place. It has not once that is pruned, nor when a restore or a
 * promotion has lost the place itself. No position is given twice, so an edit that has it is the same edit.
 */
export async function goesOnFrom(client: Client, place: Place, state: LogState): Promise<boolean> {
  if (state.prunedThrough > sentThrough(place)) return false;
  if (place.position === state.prunedThrough || place.position === state.head) return true;
  return (await client.edit.count({ where: { position: place.position } })) > 0;
}

/** The last position of which nothing is left to send. */
export function sentThrough({ position, sent }: Place): number {
  return sent === undefined ? position : position - 1;
}

/** What the next edit found of an interval is what this one left. */
const NEXT_REVISION = sql`SELECT ${columnList(ALL_COLUMNS, "later")} FROM interval_revisions AS later,
  LATERAL (SELECT position FROM interval_edits WHERE id = later.edit_id OFFSET 0) AS its_edit
  WHERE later.id = revision.id AND its_edit.position > revision.position ORDER BY its_edit.position LIMIT 1`;

// The interval of a `revision`, which has an `edit_id`, a `position`, an `id` and a `kind`. Each is one row or none.
export const BEFORE = sql`SELECT ${columnList(ALL_COLUMNS)} FROM interval_revisions
  WHERE id = revision.id AND edit_id = revision.edit_id AND revision.kind <> 'CREATED'`;
export const AFTER = sql`SELECT ${columnList(ALL_COLUMNS)} FROM (
    SELECT 1 AS choice, * FROM (${NEXT_REVISION}) AS next
    UNION ALL SELECT 2, ${columnList(ALL_COLUMNS)} FROM intervals WHERE id = revision.id) AS states
  WHERE revision.kind <> 'DELETED' ORDER BY choice LIMIT 1`;

const asJson = (state: Sql): Sql =>
  sql`(SELECT to_json(shown)::text FROM (SELECT ${ROW_COLUMNS} FROM (${state}) AS state WHERE name IS NOT NULL) AS shown)`;

export const STATES = sql`${asJson(BEFORE)} AS before, ${asJson(AFTER)} AS after`;
export type StatesRow = Record<"before" | "after", string | null>;

export function statesOf({ before, after }: StatesRow): Pick<IntervalChange, "before" | "interval"> {
  const read = (json: string | null): SavedInterval | null =>
    json === null ? null : intervalOf(JSON.parse(json) as IntervalRow);
  return { before: read(before), interval: read(after) };
}

type EventRow = StatesRow & { kind: ChangeKind; count: number; position: number; id: string };

async function eventsOf(client: Client, edits: Sql): Promise<IntervalChange[]> {
  const rows = await client.$queryRaw<EventRow[]>(sql`
    SELECT revision.position::float8, kind, count, revision.id, ${STATES} FROM (${edits}) AS edit
    CROSS JOIN LATERAL (
      SELECT position, edit_id, id, kind, 1 AS count FROM interval_revisions WHERE edit_id = edit.id AND NOT ${IS_LARGE}
      UNION ALL
      SELECT position, sample.*, count FROM (VALUES ('CREATED', created), ('UPDATED', updated), ('DELETED', deleted)) AS kinds (name, count),
        LATERAL (SELECT edit_id, id, kind FROM interval_revisions WHERE edit_id = edit.id AND kind = kinds.name AND count > 0 LIMIT 1) AS sample
      WHERE ${IS_LARGE}) AS revision
    ORDER BY revision.position, ${IN_ORDER}, revision.id`);
  let sent = 0;
  return rows.map((row, index) => {
    const { kind, count, position, id } = row;
    sent = rows[index + 1]?.position === position ? sent + 1 : 0;
    return { kind, id, count, ...statesOf(row), place: { position, sent: sent || undefined } };
  });
}

/** All that came after a place, in the order of its commits, or one event with a count where that is much. */
export async function changesAfter(client: Client, place: Place): Promise<IntervalChange[]> {
  const edits = sql`SELECT * FROM interval_edits WHERE position > ${sentThrough(place)}::bigint`;
  // The statement's many small lookups add up to an estimate at which Postgres would compile it first.
  const [sizes] = await client.$queryRaw<{ events: number; changes: number }[]>(sql`
    SELECT COALESCE(sum(CASE WHEN ${IS_LARGE} THEN 3 ELSE ${SIZE} END), 0)::float8 AS events,
      COALESCE(sum(${SIZE}), 0)::float8 AS changes, set_config('jit', 'off', true)
    FROM (${edits}) AS edits`);
  const { events, changes } = sizes!;
  if (events === 0) return [];
  if (events <= MAX_WAITING) return (await eventsOf(client, edits)).slice(place.sent);
  const last = (await eventsOf(client, sql`${edits} ORDER BY position DESC LIMIT 1`)).at(-1)!;
  return [{ ...last, count: Math.min(changes - (place.sent ?? 0), MAX_COUNT) }];
}
