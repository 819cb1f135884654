/** ISO 8601, RFC 3339 and RFC 9557. */
import { formatOffset } from "../../time/iso-format";
import type { WallTime } from "../../time/wall-time";
import { FixedZone, UTC, type Zone } from "../../time/zones/zone";
import { zoneNamed } from "../../time/zones/lookup";
import {
  checkedDay,
  checkedOffset,
  checkedOrdinalDay,
  checkedTime,
  checkedWeekDay,
  fractionNanos,
  wallTimeOn,
} from "../dates/check-fields";
import { LocalReading } from "../dates/place-in-zone";
import { ExactReading, type Reading, invalid } from "../reading";

const ISO = new RegExp(
  String.raw`^(?<year>\d{4}|[+-]\d{6})(?<dash>-?)` +
    String.raw`(?:(?<month>\d\d)\k<dash>(?<day>\d\d)|W(?<week>\d\d)\k<dash>(?<weekday>\d)|(?<ordinal>\d{3}))` +
    // After a space the minutes and their colon are needed: "2024-03-10 12" could be many things.
    String.raw`(?:(?:T| (?=\d\d:|\d{6}))(?<hour>\d\d)` +
    String.raw`(?:(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?` +
    String.raw`(?: ?(?<offset>Z|[+-]\d\d(?::?\d\d){0,2}))?)?` +
    String.raw`(?: ?(?<suffixes>(?:\[[^[\]]+\])+))?$`,
  "i",
);

type Groups = Partial<Record<string, string>>;

function dayOf({ year, month, day, week, weekday, ordinal }: Groups): number {
  if (week !== undefined) return checkedWeekDay(Number(year), Number(week), Number(weekday));
  if (ordinal !== undefined) return checkedOrdinalDay(Number(year), Number(ordinal));
  return checkedDay(Number(year), Number(month), Number(day));
}

/** The zone among the bracketed suffixes. Unknown tags are passed over unless marked with `!`, as RFC 9557 says. */
function zoneIn(suffixes: string): Zone | undefined {
  let zone: Zone | undefined;
  for (const [index, suffix] of suffixes.slice(1, -1).split("][").entries()) {
    const [key = "", value] = suffix.replace(/^!/, "").split("=");
    if (value === undefined) {
      if (index > 0) throw invalid("Only the first bracket may hold a zone.");
      zone = zoneNamed(key);
    } else if (key.toLowerCase() === "u-ca") {
      if (!/^(?:iso8601|gregory)$/i.test(value))
        throw invalid("Only the ISO (Gregorian) calendar is supported.");
    } else if (suffix.startsWith("!")) throw invalid(`The critical tag [${suffix}] is not supported.`);
  }
  return zone;
}

function withOffsetAndZone(wall: WallTime, offset: number, zone: Zone): Reading {
  const written = wall.atOffset(offset);
  if (zone.offsetAt(written.seconds) === offset) return new ExactReading(written, zone);
  // Temporal and others round an old offset such as -04:56:02 to the minute when they print it.
  const { earlier, later, kind } = wall.candidates(zone);
  const rounded = [earlier, later].find((instant) => Math.abs(instant.seconds - written.seconds) <= 30);
  if (rounded && kind !== "skipped" && offset % 60 === 0) return new ExactReading(rounded, zone);
  const actual = formatOffset(zone.offsetAt(written.seconds));
  throw invalid(`${zone.name} is at ${actual} then, not ${formatOffset(offset)}. Mend or drop the offset.`);
}

export function readIso(text: string): Reading | undefined {
  const groups: Groups | undefined = ISO.exec(text)?.groups;
  // Bare digits are the number reader's to judge.
  if (!groups || /^[+-]?\d+$/.test(text)) return undefined;
  const { hour, minute = 0, second = 0, fraction, offset, suffixes } = groups;
  const day = dayOf(groups);
  const zone = suffixes === undefined ? undefined : zoneIn(suffixes);
  if (hour === undefined) return new LocalReading(day, "DAY", { zone: { own: zone } });

  const time = checkedTime(Number(hour), Number(minute), Number(second), fractionNanos(fraction));
  if (offset === undefined) return new LocalReading(day, "DAY", { time, zone: { own: zone } });
  const wall = wallTimeOn(day, time);
  // Z and -00:00 give the instant and say nothing of the local offset, so they fit any zone.
  if (/^(?:z|-00:?00)$/i.test(offset)) return new ExactReading(wall.atOffset(0), zone ?? UTC);
  const seconds = checkedOffset(offset);
  if (zone) return withOffsetAndZone(wall, seconds, zone);
  return new ExactReading(wall.atOffset(seconds), new FixedZone(seconds));
}
