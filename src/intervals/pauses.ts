/** Loads what counting a page's intervals needs, in one statement each: their limits, and what exclusions take out of them. */
import DataLoader from "dataloader";
import type { Database } from "../database/database";
import { type Sql, anyOf, join, raw, sql } from "../database/sql";
import type { Stretch } from "../schedules/working/stretches";
import { COSTS } from "../base/costs";
import { type Instant, earlier, later } from "../time/instant";
import type { Bounds } from "../time/period";
import { type Meter, overLimit } from "../base/limits";
import { nearRange } from "./filters/by-time";
import { type Rows, STORED, narrowed, sqlOf } from "./filters/condition";
import type { ExclusionList } from "./filters/exclusions";
import { type Target, limitOf } from "./filters/target";
import { type SavedInterval, attributeOf } from "./interval";
import { SPAN, jsonb, tableOf, toMillisecond, wholeMillis } from "./rows";

/** Where an open pause ends: long after the year 9999. */
export const NEVER = 10n ** 21n;
const MAX_LOADED = 100_000;
const mostGuessedFor = (intervals: number): number => 500 + 10 * intervals;
/** With more values than this, trying each against the attributes' index is slower than doing without it. */
const MOST_VALUES_BY_INDEX = 100;

interface PauseRequest {
  readonly interval: SavedInterval;
  /** Pauses that start after this do not matter. */
  readonly until: Instant;
  /** A guess may reach much further than is needed, so it gives up early. A repeat follows a request that fell short. */
  readonly kind?: "guess" | "repeat";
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

/** Each has its `place`, from 1. They are sent, and not looked up, since one from the history is no longer as the table has it. */
function rowsOf(intervals: readonly SavedInterval[]): Rows {
  const table = sql`(SELECT *, row_number() OVER () AS place FROM ${tableOf(intervals, "given")}) AS intervals`;
  return { table, key: sql`place`, among: [] };
}

function hullOf(requests: readonly PauseRequest[]): Bounds {
  return {
    start: requests.map(({ interval }) => interval.start).reduce(earlier),
    end: requests.map(({ until }) => until).reduce(later),
  };
}

function statementFor(requests: readonly PauseRequest[], except: ExclusionList, most: number): Sql {
  const intervals = requests.map(({ interval }) => interval);
  const windows = requests.map(
    ({ interval, until }) => `[${toMillisecond(interval.start)},${toMillisecond(until)}]`,
  );
  const near = sql`(SELECT ${`{${windows.join()}}`}::text::tstzmultirange)`;
  // Postgres takes any multirange to meet few rows, and would read the whole index for one. It can judge a single range.
  const isNear = sql`${nearRange(hullOf(requests))} AND (${SPAN} && ${near}) IS TRUE`;
  const [{ shared, own }, given] = [except.on(narrowed(STORED, isNear)), rowsOf(intervals)];
  const listOf = (list: number, value: Sql, where: Sql): Sql => sql`
    SELECT ${raw(`${list}`)} AS list, ${value} AS value, numrange(${nanosOf("start")}, COALESCE(${nanosOf("end")}, ${raw(`${NEVER}`)})) AS stretch
    FROM intervals WHERE ${where} AND ${isNear}`;
  const lists = [...own].map(([key, where], index) => {
    const values = [...new Set(intervals.flatMap((interval) => attributeOf(interval, key) ?? []))];
    // Where most intervals have a value of their own, as tickets do, the index of tags would only add its whole length.
    const isRare = values.length > Math.max(5, intervals.length / 2) && values.length <= MOST_VALUES_BY_INDEX;
    const picks = sql`${isRare ? sql`(${where}) IS TRUE` : where} AND ${havingOneOf(key, values)}`;
    return listOf(index + 1, sql`attributes ->> ${key}::text`, picks);
  });
  if (shared) lists.push(listOf(0, sql`NULL::text`, shared));
  return sql`SELECT list, value, count(*)::int AS count, range_agg(stretch)::text AS stretches
    FROM (${join(lists, " UNION ALL ")} LIMIT ${raw(`${most + 1}`)}) AS pauses GROUP BY list, value
    UNION ALL SELECT ${raw(`${PICKED}`)}, place::text, 0, '' FROM ${given.table} WHERE ${sqlOf(except.any, given)}`;
}

function stretchesIn(multirange: string): Stretch[] {
  return Array.from(multirange.matchAll(/(-?\d+),(-?\d+)/g), ([, start, end]) => ({
    start: BigInt(start!),
    end: BigInt(end!),
  }));
}

function pausesOfEach(
  requests: readonly PauseRequest[],
  rows: PauseRow[],
  { keys }: ExclusionList,
): Pauses[] {
  const found = new Map(
    rows.map(({ list, value, stretches }) => [JSON.stringify([list, value]), stretchesIn(stretches)]),
  );
  const get = (list: number, value: string | null | undefined): Stretch[] | undefined =>
    found.get(JSON.stringify([list, value]));
  return requests.map(({ interval }, place) =>
    get(PICKED, `${place + 1}`)
      ? null
      : [get(0, null) ?? [], ...keys.map((key, index) => get(index + 1, attributeOf(interval, key)) ?? [])],
  );
}

/** Gives nothing for a guess that met too many. */
export type PauseLoader = (request: PauseRequest) => Promise<Pauses | undefined>;

export function pauseLoader(database: Database, except: ExclusionList, meter: Meter): PauseLoader {
  let paidFor = 0;
  const load = async (requests: readonly PauseRequest[]): Promise<(Pauses | undefined)[]> => {
    const areAll = (wanted: PauseRequest["kind"]): boolean => requests.every(({ kind }) => kind === wanted);
    const most = areAll("guess") ? mostGuessedFor(requests.length) : MAX_LOADED;
    meter.spend(COSTS.statement + except.count * COSTS.pageExclusion);
    const rows = await database.read<PauseRow>(statementFor(requests, except, most), { isLong: true });
    const loaded = rows.reduce((sum, { count }) => sum + count, 0);
    if (loaded > MAX_LOADED)
      throw overLimit(
        "Over 100,000 exclusions bear on these intervals. Ask for a smaller page, or narrow the exclusions.",
      );
    // A repeat loads the same pauses again, so that its answer is of one moment. Each is paid for once.
    meter.spend(Math.max(0, loaded - (areAll("repeat") ? paidFor : 0)) * COSTS.loadedPause);
    paidFor = Math.max(paidFor, loaded);
    return loaded > most ? requests.map(() => undefined) : pausesOfEach(requests, rows, except);
  };
  const loader = new DataLoader(load, { cache: false });
  return (request) => loader.load(request);
}

/** Gives null where the target has no limit for the interval. */
export type LimitLoader = (interval: SavedInterval) => Promise<bigint | null>;

export function limitLoader(database: Database, target: Target): LimitLoader {
  const load = async (intervals: readonly SavedInterval[]): Promise<(bigint | null)[]> => {
    const given = rowsOf(intervals);
    target.reader.meter.spend(COSTS.statement);
    const rows = await database.read<{ allowed: string | null }>(sql`
      SELECT CASE WHEN ${sqlOf(target.applies, given)} THEN ${limitOf(target, given)} END::text AS allowed
      FROM ${given.table} ORDER BY place`);
    return rows.map(({ allowed }) => (allowed === null ? null : BigInt(allowed)));
  };
  const loader = new DataLoader(load, { cache: false });
  return (interval) => loader.load(interval);
}
