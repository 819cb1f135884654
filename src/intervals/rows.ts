/** How an interval lies in its table: each time is a millisecond column and the nanoseconds after it. */
import { v7 as timeOrderedId } from "uuid";
import { attributeObject } from "../database/scope";
import { type Sql, join, raw, sql } from "../database/sql";
import { Instant } from "../time/instant";
import type { Attribute, IntervalDraft, SavedInterval } from "./interval";
import { byKey } from "./rules";

/** An interval comes as one column of JSON, since the driver and Prisma pay for each value of each row. */
export interface IntervalRow {
  packed: string;
}

/** Times are in milliseconds, each of a start and an end followed by its nanoseconds. */
type Packed = [
  id: string,
  version: number,
  startAt: number,
  startNanos: number,
  endAt: number | null,
  endNanos: number,
  createdAt: number,
  updatedAt: number,
  attributes: Record<string, string>,
  texts: [
    name: string,
    title: string | null,
    description: string | null,
    timeZone: string,
    ...tags: string[],
  ],
];

/** A float holds every millisecond of the years 1 to 9999 exactly, and is much faster than a numeric. */
export function timeColumn(column: string, name: string): Sql {
  return raw(`round(date_part('epoch', ${column}) * 1000) AS "${name}"`);
}

/** An SQL client can store NULL among the tags, or lists inside the list. This is a plain list of the text. */
export function tagsIn(column: string): Sql {
  return raw(`CASE WHEN array_ndims(${column}) > 1
    THEN array_remove(ARRAY(SELECT unnest(${column})), NULL) ELSE array_remove(${column}, NULL) END`);
}

/** Rows from before the table checked these columns can hold any time, infinity included. */
function inRange(column: string): string {
  return `CASE WHEN ${column} < '0001-01-01Z' THEN '0001-01-01Z'
    WHEN ${column} >= '10000-01-01Z' THEN '9999-12-31Z' ELSE ${column} END`;
}

const epochMillis = (time: string): Sql => millisBetween(raw("'epoch'"), raw(time));

/** Joined as text, which Postgres does faster than it builds a JSON array. */
export const PACKED_ROW = sql`concat('["', id, '",', version, ',', ${epochMillis("start_at")}, ',', start_nanos, ',',
  COALESCE(${epochMillis("end_at")}::text, 'null'), ',', end_nanos, ',',
  ${epochMillis(inRange("created_at"))}, ',', ${epochMillis(inRange("updated_at"))}, ',', attributes, ',',
  array_to_json(ARRAY[name, title, description, time_zone] || ${tagsIn("tags")}), ']') AS packed`;

/** What people decide about an interval, and then all of its columns. */
export const CONTENT_COLUMNS = [
  "name",
  "title",
  "attributes",
  "description",
  "tags",
  "time_zone",
  "start_at",
  "start_nanos",
  "end_at",
  "end_nanos",
];
export const ALL_COLUMNS = ["id", ...CONTENT_COLUMNS, "version", "created_at", "updated_at"];

export function columnList(columns: readonly string[], table?: string): Sql {
  return raw(columns.map((column) => (table ? `${table}.${column}` : column)).join(", "));
}

function attributesOf(pairs: Record<string, string>): Attribute[] {
  return Object.entries(pairs)
    .map(([key, value]) => ({ key, value }))
    .sort(byKey);
}

export function jsonb(value: unknown): Sql {
  return sql`${JSON.stringify(value)}::text::jsonb`;
}

export function intervalOf({ packed }: IntervalRow): SavedInterval {
  return unpacked(JSON.parse(packed) as Packed);
}

/** A query's packed rows as one text, in their order. */
export function joinedRows(query: Sql): Sql {
  return sql`array_to_string(ARRAY(${query}), ',')`;
}

export function intervalsIn(joined: string): SavedInterval[] {
  return (JSON.parse(`[${joined}]`) as Packed[]).map(unpacked);
}

function unpacked(row: Packed): SavedInterval {
  const [id, version, startAt, startNanos, endAt, endNanos, createdAt, updatedAt, attributes, texts] = row;
  const [name, title, description, timeZone] = texts;
  return {
    id,
    name,
    title,
    attributes: attributesOf(attributes),
    description,
    tags: texts.slice(4) as string[],
    start: Instant.fromEpochMillis(startAt, startNanos),
    end: endAt === null ? null : Instant.fromEpochMillis(endAt, endNanos),
    timeZone,
    version,
    createdAt: Instant.fromEpochMillis(createdAt),
    updatedAt: Instant.fromEpochMillis(updatedAt),
  };
}

export function dateOfInstant(instant: Instant): Date {
  return new Date(instant.epochMillis);
}

export function extraNanos(instant: Instant | null): number {
  return instant ? instant.nanos % 1_000_000 : 0;
}

/** Intervals as the rows of a table with ALL_COLUMNS, sent as one parameter. */
export function tableOf(intervals: readonly SavedInterval[], alias: string): Sql {
  const rows = intervals.map((interval) => ({
    id: interval.id,
    name: interval.name,
    title: interval.title,
    attributes: attributeObject(interval.attributes),
    description: interval.description,
    tags: interval.tags,
    time_zone: interval.timeZone,
    start_at: toMillisecond(interval.start),
    start_nanos: extraNanos(interval.start),
    end_at: interval.end && toMillisecond(interval.end),
    end_nanos: extraNanos(interval.end),
    version: interval.version,
    created_at: toMillisecond(interval.createdAt),
    updated_at: toMillisecond(interval.updatedAt),
  }));
  return sql`json_to_recordset(${JSON.stringify(rows)}::text::json) AS ${raw(alias)} (
    id uuid, name text COLLATE "C", title text COLLATE "C", attributes jsonb, description text, tags text[], time_zone text,
    start_at timestamptz, start_nanos int, end_at timestamptz, end_nanos int,
    version int, created_at timestamptz, updated_at timestamptz)`;
}

export function toMillisecond(instant: Instant): string {
  return new Instant(instant.seconds, instant.nanos - extraNanos(instant)).toString();
}

/** Inserts them as they are, with their ids, versions and timestamps. */
export function insertion(intervals: readonly SavedInterval[]): Sql {
  return sql`INSERT INTO intervals AS stored (${columnList(ALL_COLUMNS)}) SELECT * FROM ${tableOf(intervals, "given")}`;
}

export function firstVersionOf(draft: IntervalDraft, now: Instant): SavedInterval {
  const { name, title, attributes, description, tags, start, end, timeZone } = draft;
  return {
    id: timeOrderedId(),
    name,
    title,
    attributes,
    description,
    tags,
    start,
    end,
    timeZone,
    version: 1,
    createdAt: now,
    updatedAt: now,
  };
}

/** The instant's millisecond, as a parameter. */
export function timestamp(instant: Instant): Sql {
  return sql`${dateOfInstant(instant).toISOString()}::timestamptz`;
}

/** The instant as two values, to compare with START or END. */
export function exactly(instant: Instant): Sql {
  return sql`${timestamp(instant)}, ${extraNanos(instant)}::int`;
}

// These are spelt as their indexes are.
export const START_COLUMNS = ["start_at", "start_nanos"];
export const END_COLUMNS = ["COALESCE(end_at, 'infinity')", "end_nanos"];
export const START = raw(START_COLUMNS.join(", "));
export const END = raw(END_COLUMNS.join(", "));
export const SPAN = raw("tstzrange(start_at, end_at, '[]')");

export const TITLE_COLUMN = "COALESCE(title, name)";
export const IS_OPEN = raw("COALESCE(end_at, 'infinity') = 'infinity'");
export const WORDS = raw("interval_fold(interval_words(name, title, description, tags, attributes))");

/** Spelt as the indexes have it. The cast rounds, and a float holds every millisecond of the years 1 to 9999 exactly. */
export function wholeMillis(time: string): string {
  return `(date_part('epoch', ${time}) * 1000)::bigint`;
}

/**
 * The same for a scan of many rows, several times faster, since `date_part` parses its unit for each. Postgres's helper for
 * range indexes gives a float of seconds, which is close enough in those years for the cast to round to the millisecond.
 */
export function millisBetween(start: Sql, end: Sql): Sql {
  return sql`(tstzrange_subdiff(${end}, ${start}) * 1000)::bigint`;
}

/** In nanoseconds. Null for an open interval. */
export const CLOSED_LENGTH = raw(
  `(${wholeMillis("end_at - start_at")}::numeric * 1000000 + (end_nanos - start_nanos))`,
);

export function numeric(value: bigint): Sql {
  return sql`${String(value)}::text::numeric`;
}

/** An open interval's length so far. */
export function openLength(now: Instant): Sql {
  return sql`GREATEST(0, ${numeric(now.epochNanos)} - ${raw(wholeMillis("start_at"))}::numeric * 1000000 - start_nanos)`;
}

export function isId(text: string): boolean {
  return /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

export function textArray(texts: readonly string[]): Sql {
  return texts.length === 0 ? sql`'{}'::text[]` : sql`ARRAY[${join(texts)}]::text[]`;
}
