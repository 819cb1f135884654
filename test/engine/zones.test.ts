import fc from "fast-check";
import moment from "moment-timezone";
import latest from "moment-timezone/data/packed/latest.json";
import { formatTime } from "../../src/time/format/format";
import { UNMETERED } from "../../src/base/limits";
import { ZonedTime } from "../../src/time/zoned-time";
import { NamedZone } from "../../src/time/zones/named-zone";
import { packagedRules } from "../../src/time/zones/packaged-rules";
import { isOverAYearOld, newerRules } from "../../src/time/zones/rules";
import { momentOf } from "../support/reading";
import { diff } from "../../src";
import { dateOf, epochDayOf } from "../../src/time/calendar";
import { zoneNamed } from "../../src/time/zones/lookup";
import { ALL_ZONES, evenly, isUncorrected, seeded } from "../support/arbitraries";

/** Worked out from the wall clock that Intl shows, not from the offset that the engine reads. */
function offsetOracle(timeZone: string) {
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone,
    hourCycle: "h23",
    day: "numeric",
    hour: "numeric",
    minute: "numeric",
    second: "numeric",
  });
  return (seconds: number) => {
    const [day, hour, minute, second] = format
      .format(seconds * 1000)
      .match(/\d+/g)!
      .map(Number);
    const days = [-1, 0, 1].find(
      (shift) => new Date((seconds + shift * 86_400) * 1000).getUTCDate() === day,
    )!;
    return days * 86_400 + hour * 3600 + minute * 60 + second - (((seconds % 86_400) + 86_400) % 86_400);
  };
}

test("cached offsets equal Intl's wherever their rules agree, inside the table and far beyond it", () => {
  const times = fc.sample(fc.oneof(evenly(-6e9, 6e9), evenly(4e9, 2.5e11)), seeded(100));
  const wrong = ALL_ZONES.flatMap((name) => {
    const expected = offsetOracle(name);
    return times
      .filter(
        (seconds) => isUncorrected(name, seconds) && zoneNamed(name).offsetAt(seconds) !== expected(seconds),
      )
      .map((seconds) => [name, seconds]);
  });
  expect(wrong).toEqual([]);
});

test.each([
  ["America/Boa_Vista", 2000],
  ["Asia/Gaza", 2086],
  ["America/New_York", 9999],
  ["America/Santiago", 2400],
])("no transition is missed in %s in %d", (name, year) => {
  const expected = offsetOracle(name);
  const hours = Array.from({ length: 364 * 24 }, (_, hour) => epochDayOf(year, 1, 1) * 86_400 + hour * 3600);
  const times = hours.flatMap((seconds) => [seconds - 1, seconds]);
  expect(new Set(times.map(expected)).size).toBe(2);
  expect(times.filter((seconds) => zoneNamed(name).offsetAt(seconds) !== expected(seconds))).toEqual([]);
});

test("dates agree with Date across the whole range", () => {
  const wrong = [];
  for (let day = epochDayOf(0, 1, 1); day < epochDayOf(10_001, 1, 1); day += 37) {
    const { year, month, day: dayOfMonth } = dateOf(day);
    const date = new Date(day * 86_400_000);
    const isRight =
      year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && dayOfMonth === date.getUTCDate();
    if (!isRight || epochDayOf(year, month, dayOfMonth) !== day) wrong.push(day);
  }
  expect(wrong).toEqual([]);
});

test("the packaged rules are read as their own library reads them, on both sides of every transition", () => {
  // Unpacked here, since other packages load older rules into the copy of moment that they share.
  const zones = new Map(latest.zones.map(moment.tz.unpack).map((zone) => [zone.name, zone]));
  for (const [name, alias] of latest.links.map((link) => link.split("|"))) zones.set(alias, zones.get(name)!);
  expect(zones.size).toBeGreaterThan(550);
  const wrong = [...zones].flatMap(([name, { untils, offsets }]) => {
    const ours = new NamedZone(name, packagedRules!.offsetsOf(name)!);
    return untils.slice(0, -1).flatMap((until, index) => {
      const found = [until / 1000 - 1, until / 1000].map((seconds) => ours.offsetAt(seconds));
      return found.every((offset, side) => offset === Math.round(-60 * offsets[index + side]))
        ? []
        : [[name, until]];
    });
  });
  expect(wrong).toEqual([]);
});

test.each([
  ["2026-12-20T09:00", "America/Vancouver", "2026-12-20T16:00:00Z"],
  ["2026-01-20T09:00", "America/Vancouver", "2026-01-20T17:00:00Z"],
  ["2026-12-20T09:00", "Canada/Mountain", "2026-12-20T15:00:00Z"],
  ["2026-12-20T09:00", "America/Winnipeg", "2026-12-20T14:00:00Z"],
  ["2026-12-20T09:00", "America/Inuvik", "2026-12-20T15:00:00Z"],
  ["2026-12-20T09:00", "Africa/Casablanca", "2026-12-20T09:00:00Z"],
])("%s in %s follows the rules of 2026", (start, timeZone, instant) => {
  expect(diff({ start, end: start, timeZone }).start).toBe(instant);
});

test("a zone's name is not one that stands for another offset", () => {
  const moment = momentOf("2027-01-15T20:00Z", { timeZone: "Canada/Pacific" });
  const time = new ZonedTime(moment.instant, moment.zone);
  expect(formatTime(time, { pattern: "HH:mm xxx z", locale: "en" }, UNMETERED)).toMatch(
    /^13:00 -07:00 (?!PST)/,
  );
  expect(formatTime(time, { goLayout: "MST", locale: "en" }, UNMETERED)).not.toBe("PST");
});

test("the newer rules win, and a tie goes to the package", () => {
  const sources = ["2025c", packagedRules!.version, "2999a"].map(
    (version) => newerRules(packagedRules, version).source,
  );
  expect(sources).toEqual(["moment-timezone", "moment-timezone", "node"]);
  expect(newerRules(packagedRules, "2999a").offsetsOf("Asia/Kolkata")!.offsetAt(0)).toBe(19_800);
});

test.each([
  ["2026f", "2027-12-01", false],
  ["2026f", "2028-01-01", true],
  ["2027a", "2028-05-01", true],
])("that %s is over a year old on %s is %s", (version, now, isOld) =>
  expect(isOverAYearOld(version, momentOf(now).instant)).toBe(isOld),
);
