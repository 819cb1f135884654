/** Each interval's limit less its counted time, in SQL, for filtering and sorting by. */
import { COSTS } from "../../base/costs";
import type { Meter } from "../../base/limits";
import { deferred } from "../../database/deferred";
import { type Sql, allOf, isAmong, join, sql } from "../../database/sql";
import { calendarOf } from "../../schedules/working/schedule";
import type { Stretch } from "../../schedules/working/stretches";
import type { WorkingCalendar } from "../../schedules/working/working-calendar";
import { earlier, later } from "../../time/instant";
import type { Bounds } from "../../time/period";
import { zoneNamed } from "../../time/zones/lookup";
import { UTC } from "../../time/zones/zone";
import { type Frame, cutTo } from "../counted/frame";
import { ownerColumn, valueOf, withHoles } from "../counted/holes";
import { withLengths } from "../counted/lengths";
import { number } from "../counted/nanos";
import { timed } from "../counted/times";
import { nearRange } from "./by-time";
import { type Condition, type Rows, STORED, computed, every, narrowed, not, sqlOf } from "./condition";
import { type Reach, reachOf, withinReach } from "./reach";
import { type Target, limitOf } from "./target";

function workingTimeIn(during: Bounds, calendar: WorkingCalendar, meter: Meter): Stretch[] {
  const since = during.start.toString().slice(0, 10);
  const advice = `An interval that has a limit starts on ${since}. Leave it out of the filter, or of the limits.`;
  return calendar.periodsIn(during, meter, advice);
}

/** A frame for each zone, since a schedule with none of its own follows each interval's. They all read `limited`. */
function framesFor(
  target: Target,
  { visible }: Rows,
  { zones, firstStart, lastEnd, hasOpen }: Reach,
): Frame[] {
  const { schedule, reader, now } = target;
  const during = { start: firstStart, end: later(firstStart, hasOpen ? now : earlier(now, lastEnd)) };
  const picks = target.except?.on({ ...STORED, among: [nearRange(during)], visible });
  // Most pauses belong to other intervals, such as the tickets that are closed, and need no merging.
  const own = [...(picks?.own ?? [])].map(([key, where]): [string, Sql] => [
    key,
    sql`${where} AND ${isAmong(valueOf(key), sql`SELECT ${valueOf(key)} FROM in_doubt`)}`,
  ]);
  const except = picks && { ...picks, own: new Map(own) };
  return (schedule && schedule.timeZone == null ? zones : [undefined]).map((name) => {
    reader.meter.spend(COSTS.zoneOfTarget + (target.except?.count ?? 0) * COSTS.pageExclusion);
    const calendar = schedule && calendarOf(schedule, name === undefined ? UTC : zoneNamed(name), reader);
    const where = name === undefined ? sql`TRUE` : sql`time_zone = ${name}::text`;
    return {
      table: sql`limited`,
      where,
      now,
      except,
      ...cutTo(during, calendar && workingTimeIn(during, calendar, reader.meter)),
    };
  });
}

/**
 * The `row_key` and `time_left` of a frame's rows. Pauses only leave more time, so a row that has `under` left without them
 * is passed over. The others are `in_doubt`.
 */
function timesLeftBy(frame: Frame, under: bigint | undefined): Sql {
  const columns = sql`row_key, allowed, attributes`;
  const unpaused = withLengths(timed(frame, columns), { ...frame, except: undefined });
  const isShort = under === undefined ? sql`TRUE` : sql`allowed - length < ${number(under, "bigint")}`;
  const inDoubt = sql`SELECT ${columns}, start_time, end_time, length FROM ${unpaused} WHERE ${isShort}`;
  const times = sql`SELECT row_key, allowed, start_time, end_time, ${ownerColumn(frame.except)} FROM in_doubt`;
  const spans = frame.except ? withLengths(times, frame) : sql`in_doubt`;
  return sql`SELECT * FROM (WITH in_doubt AS (${inDoubt})
    SELECT * FROM (${withHoles(sql`SELECT row_key, allowed - length AS time_left FROM ${spans}`, frame)}) AS counted) AS zone`;
}

/** `limited` has the rows, each with its limit or null. */
function besideLimits(rows: Rows, limit: Sql, queries: Sql[]): Sql {
  return sql`WITH limited AS (
      SELECT ${rows.key} AS row_key, ${limit} AS allowed, time_zone, start_at, start_nanos, end_at, end_nanos, attributes
      FROM ${rows.table} WHERE ${allOf(rows.among)})
    ${join(queries, " UNION ALL ")}`;
}

/** For sorting: the `row_key` and `time_left` of each stored interval that meets a condition. It is null with no limit. */
export function timesLeft(target: Target, condition: Condition): Sql {
  const candidates = narrowed(STORED, ...condition.plain);
  const applies = sqlOf(target.applies, candidates);
  return deferred(async (read) => {
    const reach = await reachOf(narrowed(candidates, applies), read, target.reader.meter);
    const frames = reach ? framesFor(target, STORED, reach) : [];
    const limit = sql`CASE WHEN ${applies} THEN ${limitOf(target, candidates)} END`;
    return besideLimits(narrowed(STORED, sqlOf(condition, STORED)), limit, [
      ...frames.map((frame) =>
        timesLeftBy({ ...frame, where: sql`${frame.where} AND allowed IS NOT NULL` }, undefined),
      ),
      sql`SELECT row_key, NULL::bigint AS time_left FROM limited WHERE allowed IS NULL`,
    ]);
  });
}

function withLessLeft(target: Target, under: bigint, atLeast: bigint | undefined): Condition {
  const isEnough = atLeast === undefined ? sql`TRUE` : sql`time_left >= ${number(atLeast, "bigint")}`;
  const isInBounds = computed((all) => {
    const rows = narrowed(all, ...target.applies.computed.map((where) => where(all)));
    return withinReach(rows, target.reader.meter, (reach) => {
      const counted = framesFor(target, rows, reach).map((frame) => timesLeftBy(frame, under));
      return isAmong(
        rows.key,
        sql`SELECT row_key FROM (${besideLimits(rows, limitOf(target, rows), counted)}) AS counted
          WHERE time_left < ${number(under, "bigint")} AND ${isEnough}`,
      );
    });
  });
  return every([target.applies, isInBounds]);
}

export function withTimeLeft(
  target: Target,
  under: bigint | undefined,
  atLeast: bigint | undefined,
): Condition {
  if (under !== undefined) return withLessLeft(target, under, atLeast);
  if (atLeast === undefined) return target.applies;
  // Those with too little are the fewer, and the quicker to find.
  return every([target.applies, not(withLessLeft(target, atLeast, undefined))]);
}
