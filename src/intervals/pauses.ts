/** Loads what exclusions take out of each of a page's intervals, in one statement. */
import type { Database } from "../database/database";
import { type Sql, anyOf, join, raw, sql } from "../database/sql";
import type { Stretch } from "../schedules/working/stretches";
import { COSTS } from "../base/costs";
import type { Instant } from "../time/instant";
import { type Meter, overLimit } from "../base/limits";
import type { Exclusions } from "./exclusions";
import { type SavedInterval, attributeOf } from "./interval";
import { SPAN, jsonb, tableOf, toMillisecond, wholeMillis } from "./rows";

/** Where an open pause ends: long after the year 9999. */
export const NEVER = 10n ** 21n;
const MAX_LOADED = 100_000;
/** With more values than this, trying each against the attributes' index is slower than doing without it. */
const MOST_VALUES_BY_INDEX = 100;

export interface PauseRequest {
  readonly interval: SavedInterval;
  /** Pauses that start after this do not matter. Null where all do. */
  readonly until: Instant | null;
}

/** Lists that are each in order and merged. Null for an interval that an exclusion picks, which has no time that counts. */
export type Pauses = (readonly Stretch[])[] | null;

/** The pauses of one `list`: the shared one, which is 0, or that of an attribute, for one of its values.
 * In the list PICKED, `value` is the place of a request whose interval is itself picked. */
interface PauseRow {
  list: number;
  value: string | null;
  count: number;
  stretches: string;
}

const PICKED = -1;

const nanosOf = (side: string): Sql => raw(`${wholeMillis(`${side}_at`)}::numeric * 1000000 + ${side}_nanos`);

function havingOneOf(key: string, values: readonly string[]): Sql {
  const listed = (items: readonly string[]): string =>
    `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join()}}`;
  if (values.length > MOST_VALUES_BY_INDEX)
    return sql`attributes ->> ${key}::text = ANY (${listed(values)}::text[])`;
  return anyOf(values.map((value) => sql`attributes @> ${jsonb({ [key]: value })}`));
}

function statementFor(requests: readonly PauseRequest[], { any, shared, own }: Exclusions): Sql {
  const intervals = requests.map(({ interval }) => interval);
  const windows = requests.map(
    ({ interval, until }) => `[${toMillisecond(interval.start)},${until ? toMillisecond(until) : ""}]`,
  );
  const near = (list: number, value: Sql, where: Sql): Sql => sql`
    SELECT ${raw(`${list}`)} AS list, ${value} AS value, numrange(${nanosOf("start")}, COALESCE(${nanosOf("end")}, ${raw(`${NEVER}`)})) AS stretch
    FROM intervals WHERE ${where} AND ${SPAN} && ${`{${windows.join()}}`}::text::tstzmultirange`;
  const lists = [...own].map(([key, where], index) => {
    const values = [...new Set(intervals.flatMap((interval) => attributeOf(interval, key) ?? []))];
    return near(index + 1, sql`attributes ->> ${key}::text`, sql`${where} AND ${havingOneOf(key, values)}`);
  });
  if (shared) lists.push(near(0, sql`NULL::text`, shared));
  // The intervals are sent, and not looked up, since one from the history is no longer as the table has it.
  return sql`SELECT list, value, count(*)::int AS count, range_agg(stretch)::text AS stretches
    FROM (${join(lists, " UNION ALL ")} LIMIT ${raw(`${MAX_LOADED + 1}`)}) AS pauses GROUP BY list, value
    UNION ALL SELECT ${raw(`${PICKED}`)}, place::text, 0, ''
    FROM (SELECT *, row_number() OVER () AS place FROM ${tableOf(intervals, "given")}) AS intervals WHERE ${any}`;
}

function stretchesIn(multirange: string): Stretch[] {
  return Array.from(multirange.matchAll(/(-?\d+),(-?\d+)/g), ([, start, end]) => ({
    start: BigInt(start!),
    end: BigInt(end!),
  }));
}

export async function loadPauses(
  database: Database,
  requests: readonly PauseRequest[],
  except: Exclusions,
  meter: Meter,
): Promise<Pauses[]> {
  meter.spend(COSTS.statement + except.count * COSTS.pageExclusion);
  const rows = await database.read<PauseRow>(statementFor(requests, except), { isLong: true });
  const loaded = rows.reduce((sum, { count }) => sum + count, 0);
  if (loaded > MAX_LOADED)
    throw overLimit(
      "Over 100,000 exclusions bear on these intervals. Ask for a smaller page, or narrow the exclusions.",
    );
  meter.spend(loaded * COSTS.loadedPause);
  const found = new Map(
    rows.map(({ list, value, stretches }) => [JSON.stringify([list, value]), stretchesIn(stretches)]),
  );
  const get = (list: number, value: string | null | undefined): Stretch[] | undefined =>
    found.get(JSON.stringify([list, value]));
  return requests.map(({ interval }, place) =>
    get(PICKED, `${place + 1}`)
      ? null
      : [
          get(0, null) ?? [],
          ...[...except.own.keys()].map((key, index) => get(index + 1, attributeOf(interval, key)) ?? []),
        ],
  );
}
