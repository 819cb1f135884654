/** The filters `longerThan` and `shorterThan`. An open interval counts up to now. */
import { COSTS } from "../../base/costs";
import { badInput, quote } from "../../base/errors";
import type { Meter } from "../../base/limits";
import { type Sql, raw, sql } from "../../database/sql";
import { readDuration, readExactLength } from "../../parse/lengths/length";
import { SECONDS_PER_DAY } from "../../time/calendar";
import type { Duration } from "../../time/duration";
import type { Instant } from "../../time/instant";
import { zoneNamed } from "../../time/zones/lookup";
import { UTC, transitionsIn } from "../../time/zones/zone";
import { numbers } from "../counted/nanos";
import { CLOSED_LENGTH, IS_OPEN, millisBetween, numeric, openLength, textArray } from "../rows";
import { type Condition, computed, plain } from "./condition";
import { type Reach, withinReach } from "./reach";

/** All zones share one table, in which each has a stretch of its own that is longer than the years 1 to 9999. */
const SECONDS_A_ZONE = 2e12;
const MOST_DAYS = 10_000 * 366;

/** Each zone's offsets around the rows' starts, and around where the length leads from them. */
function offsetTable(
  reach: Reach,
  length: Duration,
  meter: Meter,
): Record<"since" | "wallSince" | "offsets", Sql> {
  const starts = [reach.firstStart, reach.lastStart];
  const seconds = [...starts, ...starts.map((start) => length.addTo(start, UTC))].map((each) => each.seconds);
  // A local date can be a day off, and so a month's end can be four.
  const [from, to] = [Math.min(...seconds) - 7 * SECONDS_PER_DAY, Math.max(...seconds) + 7 * SECONDS_PER_DAY];
  meter.spend(reach.zones.length * COSTS.zoneOffsets((to - from) / SECONDS_PER_DAY));
  const rows = reach.zones.flatMap((name, index) => {
    const [zone, base] = [zoneNamed(name), (index + 1) * SECONDS_A_ZONE];
    return [from, ...transitionsIn(zone, from, to)].map((at) => ({
      since: base + at,
      // A time that is skipped or repeated takes the offset from before the change.
      wallSince: base + at + Math.max(zone.offsetAt(at - 1), zone.offsetAt(at)),
      offsets: zone.offsetAt(at),
    }));
  });
  const column = (name: keyof (typeof rows)[number]): Sql =>
    numbers(
      rows.map((row) => BigInt(row[name])),
      "bigint",
    );
  return { since: column("since"), wallSince: column("wallSince"), offsets: column("offsets") };
}

/** How long a length with months is from a row's start, in nanoseconds. It is `Duration.addTo`, in SQL. */
function lengthFromStart(length: Duration, reach: Reach, meter: Meter): Sql {
  const { since, wallSince, offsets } = offsetTable(reach, length, meter);
  const offsetAt = (time: Sql, changes: Sql): Sql => {
    const base = sql`array_position(${textArray(reach.zones)}, time_zone) * ${raw(`${SECONDS_A_ZONE}`)}`;
    return sql`(${offsets})[width_bucket(${base} + floor(date_part('epoch', ${time}))::bigint, ${changes})] * interval '1 s'`;
  };
  const wall = sql`(start_at AT TIME ZONE 'UTC' + ${offsetAt(sql`start_at`, since)}
    + make_interval(months => ${length.months}::int, days => ${length.days}::int))`;
  const landing = sql`(${wall} - ${offsetAt(wall, wallSince)}) AT TIME ZONE 'UTC'`;
  return sql`${millisBetween(sql`start_at`, landing)}::numeric * 1000000 + ${numeric(length.nanos)}`;
}

export function withLength(
  field: "longerThan" | "shorterThan",
  text: string,
  now: Instant,
  meter: Meter,
): Condition {
  const is = raw(field === "longerThan" ? ">" : "<");
  const length = readDuration(text, meter, field);
  if (length.months === 0) {
    const than = sql`${is} ${numeric(readExactLength(text, meter, field))}`;
    return plain(sql`(${CLOSED_LENGTH} ${than} OR (${IS_OPEN} AND ${openLength(now)} ${than}))`);
  }
  if (
    length.months < 0 ||
    length.months * 28 + length.days < 0 ||
    length.months * 30 + length.days > MOST_DAYS
  )
    throw badInput(`${field} is ${quote(text)}. It must be from zero to 10,000 years.`, field);
  const elapsed = sql`COALESCE(${CLOSED_LENGTH}, ${openLength(now)})`;
  return computed((rows) =>
    withinReach(rows, meter, (reach) => sql`${elapsed} ${is} ${lengthFromStart(length, reach, meter)}`),
  );
}
