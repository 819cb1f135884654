/** The ranges, lengths and dates that people type. */
import fc from "fast-check";
import { diff } from "../../src";
import { readDuration } from "../../src/parse/lengths/length";
import { UNMETERED } from "../../src/base/limits";
import { evenly, seeded } from "../support/arbitraries";
import { describeOnServer, runSql } from "../support/databases";
import { momentOf, rangeOf, refusalOf, timeOf } from "../support/reading";
import { NOW, RANGES, TIMES } from "./typed-forms";

const full = (time: string) => `${time}${"0000-01-01T00:00:00".slice(time.length)}Z`;

test.each(TIMES)("%s is %s", (...[input, expected, options]) => {
  expect(timeOf(input, { now: NOW, ...options })).toBe(full(expected));
});

test.each(RANGES)("%s runs from %s to %s", (...[input, start, end, options]) => {
  const range = rangeOf(input, { now: NOW, ...options });
  expect([range.start.toString(), range.end.toString()]).toEqual([full(start), full(end)]);
});

test.each([
  ...["6/9", "Aug 45", "9:00 to 5:00", "7:30-9:30pm", "4.1.2016 - 4.29.2016", "10:30 to 2am"].map((input) => [
    input,
    "AMBIGUOUS_TIME",
  ]),
  ...["October 28-3, 2021", "28 to 3 October 2021", "Oct 28-3"].map((input) => [input, "END_BEFORE_START"]),
  ...[
    "29/2/2023",
    "29-Feb-2023",
    "29 Feb-2023",
    "April 12 - 31, 2023",
    "June 4, 212 BC",
    "Friday - 5pm",
    "Monday - 3 March 2025",
    "March - 2025",
    "2025-01-01 – 3d",
    "9h40",
    "9:4",
    "monday 10.05",
    "2025-01-01 + 01:30",
    "32/13",
  ].map((input) => [input, "INVALID_TIME"]),
])("%s gets %s", (input, code) => {
  expect(refusalOf(() => rangeOf(input, { now: NOW })).code).toBe(code);
});

test.each([
  ["2025-12-31", "2026-01-01"],
  ["2025-Q1", "2025-04-01"],
  ["now-1d/d", "2025-05-14"],
  ["this weekend", "2025-05-19"],
  ["2025-03-01T17:00", "2025-03-01T17"],
  ["today + 1d", "2025-05-15"],
  ["now/h", "2025-05-14T15"],
  ["start+1d", "2025-01-02"],
  ["start+37:30", "2025-01-02T13:30"],
])("the inclusive end %s is %s", (end, expected) => {
  expect(diff({ start: "2025-01-01", end, parse: { now: NOW, inclusiveEnd: true } }).end).toBe(
    full(expected),
  );
});

test("a signed length is refused where it could count from the other end", () => {
  expect(diff({ start: "now", end: "+20 minutes" }).minutes).toBe(20);
  expect(refusalOf(() => diff({ start: "2020", end: "+3d" })).code).toBe("AMBIGUOUS_TIME");
});

test.each(
  "de fr es it pt nl pl ru uk cs fi sv da el tr hu lt lv ca ro he ar ja zh ko vi th id hi bg hr".split(" "),
)("the dates that Intl writes in %s are read", (locale) => {
  const styles = [
    { dateStyle: "long" },
    { dateStyle: "full" },
    { day: "numeric", month: "short", year: "numeric" },
  ] as const;
  const wrong = styles.flatMap((style) => {
    const format = new Intl.DateTimeFormat(locale, {
      ...style,
      timeZone: "UTC",
      calendar: "gregory",
      numberingSystem: "latn",
    });
    return Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2025, month, 17 + month))).flatMap(
      (date) => {
        try {
          return momentOf(format.format(date), { locale }).unixMilliseconds === date.getTime()
            ? []
            : [format.format(date)];
        } catch (error) {
          return [String(error).slice(15, 60)];
        }
      },
    );
  });
  expect(wrong.slice(0, 2)).toEqual([]);
});

test.each([
  ["37:30", 0, 0, 135_000],
  ["03:10:45", 0, 0, 11_445],
  ["1 year 3 mons 4 days 05:06:07", 15, 4, 18_367],
  ["2 days, 1:02:03", 0, 2, 3723],
  ["-2.01:02:03.0000000", 0, -2, -3723],
  ["2:01:02:03", 0, 2, 3723],
  ["-1 day, +23:00:00", 0, -1, 82_800],
  ["two decades", 240, 0, 0],
])("the length %s", (input, months, days, seconds) => {
  expect(readDuration(input, UNMETERED)).toEqual({ months, days, nanos: BigInt(seconds) * 1_000_000_000n });
});

test.each([
  ["1:60", "INVALID_TIME"],
  ["1:5", "INVALID_TIME"],
  ["2h 1:30", "INVALID_TIME"],
  ["-1 day, 23:00:00", "AMBIGUOUS_TIME"],
])("the length %s gets %s", (input, code) =>
  expect(refusalOf(() => readDuration(input, UNMETERED)).code).toBe(code),
);

describeOnServer("the intervals that Postgres prints", () => {
  test.each(["postgres", "postgres_verbose", "iso_8601"])(
    "in the style %s add up as they do there",
    async (style) => {
      const part = (most: number) => fc.oneof(fc.constant(0), evenly(-most, most));
      const parts = fc.sample(fc.tuple(part(400), part(900), part(400_000), part(999_999)), seeded(2000));
      const rows = await runSql(
        `${process.env.TEST_DATABASE_URL}?options=-c%20intervalstyle%3D${style}`,
        `SELECT length::text, (extract(epoch FROM timestamp '2024-01-31' + length) * 1000000)::bigint AS micros
      FROM json_array_elements($1) AS p, make_interval(months => (p->>0)::int, days => (p->>1)::int, secs => (p->>2)::int + (p->>3)::int / 1e6) AS length`,
        [JSON.stringify(parts)],
      );
      const start = momentOf("2024-01-31");
      expect(
        rows.filter(
          ({ length, micros }) =>
            start.after(readDuration(length, UNMETERED)).epochNanos !== BigInt(micros) * 1000n,
        ),
      ).toEqual([]);
    },
  );
});
