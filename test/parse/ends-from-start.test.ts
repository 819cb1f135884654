/** Ends that name no day of their own. Now is Wednesday 2025-06-11T10:00Z. */
import { movedEnd, movedPair, stoppedAt } from "../../src/intervals/moved-ends";
import { readRange } from "../../src/parse/ranges/range";
import type { TimeReader } from "../../src/parse/time-reader";
import type { Instant } from "../../src/time/instant";
import { WallTime } from "../../src/time/wall-time";
import { zoneNamed } from "../../src/time/zones/lookup";
import { refusalOf } from "../support/reading";
import { hear } from "./hearing";

const zone = zoneNamed("Europe/Berlin");
const local = (instant: Instant) => WallTime.at(instant, zone).toString().slice(5, 16).replace("T", " ");
const at = (text: string) => hear((reader) => reader.instant(`2025-${text}`, zone)).value;
const heard = (read: (reader: TimeReader) => Instant) => {
  const { value, codes } = hear(read);
  return [local(value), ...codes].join(" ");
};
const patch =
  (start: string, end: string | null, which: "start" | "end", text: string) => (reader: TimeReader) =>
    movedEnd(
      reader.input(text, which),
      which,
      { start: at(start), end: end === null ? null : at(end), zone },
      reader,
    );

test.each([
  ["6am + 30m", "02-04 06:30"],
  ["30 minutes after 6am", "02-04 06:30"],
  ["23:00 - 15m", "02-03 22:45"],
  ["half an hour before midnight", "02-03 23:30"],
  ["6am next day", "02-04 06:00"],
  ["next day 6am", "02-04 06:00"],
  ["noon the next day", "02-04 12:00"],
  ["6am the following day", "02-04 06:00"],
  ["11pm same day", "02-03 23:00"],
  ["8 hours later", "02-04 06:00"],
  ["end of day", "02-04 00:00"],
  ["end of the week", "02-10 00:00"],
  ["end of month", "03-01 00:00"],
  ["last day of the month", "02-28 00:00"],
  ["end of today", "06-12 00:00"],
  ["end of this month", "07-01 00:00"],
  ["6am tomorrow", "06-12 06:00"],
])("after 3 February at 22:00, %j is %s in a pair, a range and a patch", (end, expected) => {
  const start = "2025-02-03 22:00";
  const current = { start: at("02-03 20:00"), end: at("02-03 21:00"), zone };
  expect([
    heard((reader) => reader.pair(start, end, zone).end),
    heard((reader) => readRange(`${start} to ${end}`, zone, reader).end),
    heard(patch("02-03 22:00", null, "end", end)),
    heard((reader) => movedPair(start, end, current, reader).end),
  ]).toEqual(Array(4).fill(expected));
});

test.each([
  ["2025-02-03", "6am next day", "02-04 06:00"],
  ["2025-06-02", "end of month", "07-01 00:00"],
  ["tomorrow", "end of day", "06-13 00:00"],
  ["now", "17:00 - 15m", "06-11 16:45"],
  ["now-90d", "end of month", "07-01 00:00 COUNTED_FROM_TODAY"],
  ["2025-02-03 22:00", "tuesday 6am", "02-04 06:00"],
  ["2025-02-03 22:00", "tuesday", "06-10 00:00 COUNTED_FROM_TODAY"],
  ["2025-02-03 22:00", "December 25", "12-25 00:00"],
  ["2023-02-03 22:00", "December 25 9am", "12-25 09:00 COUNTED_FROM_TODAY"],
  ["2025-02-03", "06:00", "06-11 06:00 COUNTED_FROM_TODAY"],
])("after %j, %j is %s", (start, end, expected) => {
  expect(heard((reader) => reader.pair(start, end, zone).end)).toBe(expected);
});

test.each([
  ["2025-02-03 22:00", "6am + 1d", "AMBIGUOUS_TIME"],
  ["2025-02-03 09:00", "30 minutes after 5:00", "AMBIGUOUS_TIME"],
  ["2025-02-03", "6am + 30m", "AMBIGUOUS_TIME"],
  ["2025-02-03", "end of month", "AMBIGUOUS_TIME"],
  ["2025-02-03 22:00", "6am +1", "INVALID_TIME"],
  ["2025-02-03 22:00", "EOD", "INVALID_TIME"],
])("after %j, %j gets %s", (start, end, code) => {
  expect(refusalOf(() => hear((reader) => reader.pair(start, end, zone)))).toMatchObject({
    code,
    field: "end",
  });
});

test.each([
  ["02-03 22:00", "6am next day", "02-04 06:00"],
  ["02-03 22:00", "end of day", "02-04 00:00"],
  ["06-10 22:00", "6am + 30m", "06-11 06:30"],
  ["06-10 22:00", "06:00", "06-11 06:00"],
  ["02-03 22:00", "06:00", "06-11 06:00 COUNTED_FROM_TODAY"],
])("a timer from %s, stopped at %j, ends at %s", (start, end, expected) => {
  expect(heard((reader) => stoppedAt(end, at(start), zone, reader))).toBe(expected);
});

test.each<[string, string, "start" | "end", string, string]>([
  ["02-03 20:00", "02-03 23:30", "end", "00:30", "02-04 00:30"],
  ["02-03 20:00", "02-03 23:30", "end", "midnight", "02-04 00:00"],
  ["02-04 00:30", "02-04 06:00", "start", "23:30", "02-03 23:30"],
  ["02-03 22:00", "02-04 06:00", "end", "23:30", "02-04 23:30 DAY_LONGER"],
  ["02-03 22:00", "02-04 06:00", "start", "00:15", "02-03 00:15 DAY_LONGER"],
  ["02-03 09:00", "02-03 17:00", "end", "08:00", "02-04 08:00 DAY_LONGER"],
  ["02-03 22:00", "02-04 06:00", "end", "20:00", "02-04 20:00"],
  ["02-03 22:00", "02-04 06:00", "end", "6am + 30m", "02-04 06:30"],
  ["02-03 22:00", "02-04 06:00", "end", "7am next day", "02-04 07:00"],
  ["02-03 22:00", "02-04 06:00", "end", "end of day", "02-04 00:00"],
  ["02-03 22:00", "02-04 06:00", "start", "start of day", "02-03 00:00"],
  ["02-03 15:00", "02-08 11:00", "end", "12:00", "02-08 12:00"],
  // The clocks go forward on 30 March, and back on 26 October.
  ["03-29 20:00", "03-29 23:30", "end", "02:30", "03-30 03:30"],
  ["03-31 00:30", "03-31 06:00", "start", "23:30", "03-30 23:30"],
  ["10-26 00:30", "10-26 06:00", "start", "23:30", "10-25 23:30"],
  ["10-26 20:00", "10-26 23:30", "end", "00:30", "10-27 00:30"],
  ["10-26T02:10+01:00", "10-26 06:00", "end", "02:30", "10-26 02:30"],
])("%s to %s, patched with %s %j, gets %s", (start, end, which, text, expected) => {
  expect(heard(patch(start, end, which, text))).toBe(expected);
});

test("the warning says what was saved, and how to write the other reading", () => {
  expect(hear(patch("02-03 22:00", "02-04 06:00", "end", "23:30")).warnings[0]!.message).toMatch(
    /saved as 2025-02-04 23:30.*write end: "2025-02-03 23:30/,
  );
});

test("where the end could count from two days, a patch and a stop are refused", () => {
  expect(refusalOf(() => hear(patch("02-03 15:00", "02-08 11:00", "end", "end of day"))).code).toBe(
    "AMBIGUOUS_TIME",
  );
  expect(
    refusalOf(() => hear((reader) => stoppedAt("6am + 30m", at("02-03 22:00"), zone, reader))).code,
  ).toBe("AMBIGUOUS_TIME");
});

test.each([
  ["2025-08-05 07:00", "08-04 21:00"],
  ["tomorrow 07:00", "06-11 21:00"],
])("beside the end %j, a patch's start of 21:00 is %s", (end, expected) => {
  const current = { start: at("08-04 22:00"), end: at("08-05 06:00"), zone };
  expect(heard((reader) => movedPair("21:00", end, current, reader).start)).toBe(expected);
});

test("an end with no year is in its start's year, where it comes just after the start", () => {
  const { value } = hear((reader) => reader.pair("2023-02-03 22:00", "Feb 4 6am", zone).end);
  expect(value.toString()).toBe("2023-02-04T05:00:00Z");
});

test("two clocks are not read as an instant in silence", () => {
  expect(hear((reader) => reader.instant("2025-05-06 09:00-10:00", zone)).codes).toEqual(["RANGE_OR_OFFSET"]);
  expect(refusalOf(() => hear((reader) => readRange("2025-05-06 9h30 - 11h", zone, reader))).code).toBe(
    "AMBIGUOUS_TIME",
  );
});
