/** How an interval lies in its table: each time is a millisecond column and the nanoseconds after it. */
import { type Sql, raw, sql } from "../database/sql";
import { Instant } from "../time/instant";
import type { IntervalDraft, SavedInterval } from "./interval";

/** Prisma's models give dates. Raw statements and notifications give milliseconds. */
export interface IntervalRow {
  id: string;
  name: string;
  description: string | null;
  tags: string[];
  startAt: Date | number;
  startNanos: number;
  endAt: Date | number | null;
  endNanos: number;
  timeZone: string;
  version: number;
  createdAt: Date | number;
  updatedAt: Date | number;
}

/** A float holds every millisecond of the years 1 to 9999 exactly, and is much faster than a numeric. */
function timeColumn(column: string, name: string): Sql {
  return raw(`round(date_part('epoch', ${column}) * 1000) AS "${name}"`);
}

export const ROW_COLUMNS = sql`id, name, description, tags, time_zone AS "timeZone", version,
  ${timeColumn("start_at", "startAt")}, start_nanos AS "startNanos",
  ${timeColumn("end_at", "endAt")}, end_nanos AS "endNanos",
  ${timeColumn("created_at", "createdAt")}, ${timeColumn("updated_at", "updatedAt")}`;

export function intervalOf(row: IntervalRow): SavedInterval {
  return {
    id: row.id,
    name: row.name,
    description: row.description,
    tags: row.tags,
    start: Instant.fromEpochMillis(Number(row.startAt), row.startNanos),
    end: row.endAt === null ? null : Instant.fromEpochMillis(Number(row.endAt), row.endNanos),
    timeZone: row.timeZone,
    version: row.version,
    createdAt: Instant.fromEpochMillis(Number(row.createdAt)),
    updatedAt: Instant.fromEpochMillis(Number(row.updatedAt)),
  };
}

export function dateOfInstant(instant: Instant): Date {
  return new Date(instant.epochMillis);
}

export function extraNanos(instant: Instant | null): number {
  return instant ? instant.nanos % 1_000_000 : 0;
}

export type DraftColumns = Omit<IntervalDraft, "start" | "end"> & {
  startAt: Date;
  startNanos: number;
  endAt: Date | null;
  endNanos: number;
};

export function columnsOf({ name, description, tags, start, end, timeZone }: IntervalDraft): DraftColumns {
  const [startAt, endAt] = [dateOfInstant(start), end && dateOfInstant(end)];
  return {
    name,
    description,
    tags,
    timeZone,
    startAt,
    startNanos: extraNanos(start),
    endAt,
    endNanos: extraNanos(end),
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

export function isId(text: string): boolean {
  return /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}
