/** Each interval's limit less its counted time, in SQL, for filtering and sorting by. */
import { COSTS } from "../../base/costs";
import { overLimit } from "../../base/limits";
import { deferred } from "../../database/deferred";
import { type Sql, allOf, isAmong, join, raw, sql } from "../../database/sql";
import { calendarOf } from "../../schedules/working/schedule";
import { least, most } from "../../schedules/working/stretches";
import { type Instant, earlier, later } from "../../time/instant";
import { zoneNamed } from "../../time/zones/lookup";
import { UTC } from "../../time/zones/zone";
import { type Frame, cutTo, workingTimeOver } from "../counted/frame";
import { ownerColumn, valueInOwner, valueOf, withCounted, withHoles } from "../counted/holes";
import { lengthsOf } from "../counted/lengths";
import { number } from "../counted/nanos";
import { timed } from "../counted/times";
import { timestamp } from "../rows";
import { nearRange } from "./by-time";
import { type Condition, type Rows, STORED, computed, every, narrowed, not, plain, sqlOf } from "./condition";
import type { Exclusions } from "./exclusions";
import { type Reach, reachOf, withinReach } from "./reach";
import { type Target, limitOf } from "./target";

const MAX_ZONES = 100;

/** Most pauses belong to other intervals, such as the tickets that are closed, and need no merging. */
function ofOwnersInDoubt({ shared, own }: Exclusions, since: Instant): Exclusions {
  const narrower = [...own].map(([key, where], index): [string, Sql] => {
    const values = sql`SELECT ${own.size === 1 ? sql`owner` : valueInOwner(index)} FROM in_doubt`;
    // Postgres tries the cheapest test first, and that of the whole range is not.
    return [
      key,
      sql`(end_at < ${timestamp(since)}) IS NOT TRUE AND ${where} AND ${isAmong(valueOf(key), values)}`,
    ];
  });
  return { shared, own: new Map(narrower) };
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
  const except = picks && ofOwnersInDoubt(picks, firstStart);
  const cause = `an interval that has a limit starts at ${firstStart.toString()}. Leave it out of the filter, or of the limits.`;
  const names = schedule && schedule.timeZone == null ? zones : [undefined];
  if (names.length > MAX_ZONES)
    throw overLimit(
      `The intervals are in over ${MAX_ZONES} zones. Give the schedule a timeZone, or narrow the filter.`,
    );
  return names.map((name) => {
    reader.meter.spend(COSTS.zoneOfTarget + (target.except?.count ?? 0) * COSTS.pageExclusion);
    const calendar = schedule && calendarOf(schedule, name === undefined ? UTC : zoneNamed(name), reader);
    const where = name === undefined ? sql`TRUE` : sql`time_zone = ${name}::text`;
    return {
      table: sql`limited`,
      where,
      now,
      except,
      ...cutTo(during, calendar && workingTimeOver(during, calendar, reader.meter, cause)),
    };
  });
}

/**
 * The `row_key` and `time_left` of a frame's rows. A row's own pauses only leave it more time, so one that has `under` left
 * without them is passed over. The others are `in_doubt`.
 */
function timesLeftBy(frame: Frame, under: bigint | undefined): Sql {
  const counted = withCounted(timed(frame, sql`row_key, allowed`, ownerColumn(frame.except)), frame);
  const isShort =
    under === undefined
      ? sql`TRUE`
      : sql`allowed - (counted_end - counted_start) < ${number(under, "bigint")}`;
  const spans = lengthsOf(sql`SELECT * FROM in_doubt`, frame);
  const inDoubt = sql`in_doubt AS (SELECT row_key, allowed, owner, start_time, end_time, counted_start, counted_end FROM (${counted}) AS counted WHERE ${isShort})`;
  return sql`SELECT * FROM (${withHoles(sql`SELECT row_key, allowed - length AS time_left FROM ${spans}`, frame, inDoubt)}) AS zone`;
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

/** A quick test, which passes over the intervals that ended too soon. */
function mayHaveUsed(length: bigint): Sql {
  const millis = least(most(length, 0n) / 1_000_000n, 10n ** 12n) - 1n;
  return sql`(end_at - start_at < ${raw(`make_interval(secs => ${millis} / 1000.0)`)}) IS NOT TRUE`;
}

function withLessLeft(target: Target, under: bigint, atLeast: bigint | undefined): Condition {
  const isEnough = atLeast === undefined ? sql`TRUE` : sql`time_left >= ${number(atLeast, "bigint")}`;
  const inBounds = computed((rows) => {
    const applies = sqlOf(target.applies, rows);
    const isInBounds = withinReach(narrowed(rows, applies), target.reader.meter, (reach) => {
      const counted = framesFor(target, rows, reach).map((frame) => timesLeftBy(frame, under));
      return isAmong(
        rows.key,
        sql`SELECT row_key FROM (${besideLimits(rows, limitOf(target, rows), counted)}) AS counted
          WHERE time_left < ${number(under, "bigint")} AND ${isEnough}`,
      );
    });
    return sql`${isInBounds} AND ${applies}`;
  });
  return every([
    plain(mayHaveUsed(target.limits.map(({ length }) => length).reduce(least) - under)),
    inBounds,
  ]);
}

export function withTimeLeft(
  target: Target,
  under: bigint | undefined,
  atLeast: bigint | undefined,
): Condition {
  if (target.applies.verdict === false) return target.applies;
  if (under !== undefined) return withLessLeft(target, under, atLeast);
  if (atLeast === undefined) return target.applies;
  // Those with too little are the fewer, and the quicker to find.
  return every([target.applies, not(withLessLeft(target, atLeast, undefined))]);
}
