import fc from "fast-check";
import { diff } from "../../src";
import { occurrencesOf } from "../../src/schedules/repeats/occurrences";
import { WEEKDAYS } from "../../src/time/calendar";
import { formatTime } from "../../src/time/format/format";
import { Instant } from "../../src/time/instant";
import { UNMETERED } from "../../src/base/limits";
import { PERIODS, dateKey, periodAt, periodsTouching } from "../../src/time/period";
import { zoneNamed } from "../../src/time/zones/lookup";
import { ALL_ZONES, argumentsOf, awkwardTime, evenly, instantOf, seeded } from "../support/arbitraries";
import { momentOf, rangeOf, refusalOf } from "../support/reading";

const SECONDS = {
  MINUTE: 60,
  HOUR: 3600,
  DAY: 86_400,
  WEEK: 6e5,
  MONTH: 26e5,
  QUARTER: 8e6,
  HALF_YEAR: 16e6,
  YEAR: 32e6,
};

function expectTiling(time: any, period: (typeof PERIODS)[number], weekStart: any) {
  const zone = zoneNamed(time.timeZoneId);
  const middle = Instant.fromEpochNanos(time.epochNanoseconds);
  const [start, end] = [-3, 3].map((count) =>
    middle.plusNanos(BigInt(count * SECONDS[period]) * 1_000_000_000n),
  );
  if (!start.isSupported || !end.isSupported) return;
  const periods = periodsTouching(period, { start, end }, zone, weekStart);
  expect([start.isBefore(periods[0].start), start.isBefore(periods[0].end)]).toEqual([false, true]);
  expect([periods.at(-1)!.start.isBefore(end), periods.at(-1)!.end.isBefore(end)]).toEqual([true, false]);
  expect(periods.slice(1).map((each) => each.start)).toEqual(periods.slice(0, -1).map((each) => each.end));
  for (const each of periods) {
    expect(periodAt(period, each.end.plusNanos(-1n), zone, weekStart)).toEqual(each);
    const key = dateKey(each, zone);
    if (key !== null && each.start.isSupported)
      expect(rangeOf(key, { timeZone: zone.name })).toMatchObject(each);
    else if (period === "DAY" || period === "MONTH")
      throw new Error(`No key for ${each.start} in ${zone.name}`);
  }
}

test("periods tile a range with no gap or overlap, and their keys read back", () => {
  fc.assert(
    fc.property(awkwardTime, fc.constantFrom(...PERIODS), fc.constantFrom(...WEEKDAYS), expectTiling),
    seeded(1200),
  );
});

test("hours and days tile across the latest transition of every zone", () => {
  for (const name of ALL_ZONES) {
    const now = instantOf(1.7e9).toZonedDateTimeISO(name);
    for (const period of ["HOUR", "DAY"] as const)
      expectTiling(now.getTimeZoneTransition("previous") ?? now, period, "MONDAY");
  }
});

test("a day that a zone skipped is not listed", () => {
  const range = rangeOf("2011-12-29/2012-01-01", { timeZone: "Pacific/Apia" });
  expect(periodsTouching("DAY", range, range.zone, "MONDAY").map((day) => dateKey(day, range.zone))).toEqual([
    "2011-12-29",
    "2011-12-31",
  ]);
});

test("business days equal a day-by-day count", () => {
  const offsets = fc.array(evenly(-70, 70), { maxLength: 10 });
  fc.assert(
    fc.property(
      awkwardTime,
      evenly(-1500, 1500),
      fc.subarray([...WEEKDAYS]),
      offsets,
      (start, hours, weekend, offsets) => {
        const end = start.add({ hours });
        const holidays = offsets.map((days) => start.add({ days }).toPlainDate().toString());
        const step = Math.sign(start.toPlainDate().until(end.toPlainDate()).days);
        let expected = 0;
        for (
          let day = start.toPlainDate();
          step * hours > 0 && !day.equals(end.toPlainDate());
          day = day.add({ days: step })
        ) {
          if (!weekend.includes(WEEKDAYS[day.dayOfWeek - 1]) && !holidays.includes(day.toString()))
            expected += step;
        }
        expect(diff(argumentsOf([start, end])).businessDays({ weekend, holidays })).toBe(expected);
      },
    ),
    seeded(500),
  );
});

const repeats = (every: string, during: string, timeZone?: string) =>
  occurrencesOf(every, rangeOf(during, { timeZone }), null, UNMETERED).map(({ start }) =>
    start.toString().slice(5, 16),
  );

test.each([
  ["monday at 10pm", "2023-07-15/2023-08-01", "UTC", ["07-17T22:00", "07-24T22:00", "07-31T22:00"]],
  ["every Monday and fridays at 9:30 CET", "2024-W02", "UTC", ["01-08T08:30", "01-12T08:30"]],
  ["weekends", "2024-W02", "UTC", ["01-13T00:00", "01-14T00:00"]],
  ["last day of the month at noon", "2024-Q1", "UTC", ["01-31T12:00", "02-29T12:00", "03-31T12:00"]],
  ["december 25th", "2023/2025", "UTC", ["12-25T00:00", "12-25T00:00"]],
  ["P1M", "2024-01-31/2024-04-01", "UTC", ["01-31T00:00", "02-29T00:00", "03-31T00:00"]],
  ["every two weeks", "2024-01", "UTC", ["01-01T00:00", "01-15T00:00", "01-29T00:00"]],
  ["1d", "2011-12-29T12:00/2012-01-01", "Pacific/Apia", ["12-29T22:00", "12-30T22:00"]],
  ["0 9 * * *", "2024-03-09/2024-03-11", "America/New_York", ["03-09T14:00", "03-10T13:00"]],
  ["30 2,3 * * *", "2024-03-10", "America/New_York", ["03-10T07:30"]],
  ["at 2:30am", "2024-03-10", "America/New_York", ["03-10T07:30"]],
  ["30 1 * * *", "2024-11-03", "America/New_York", ["11-03T05:30"]],
  [
    "30 * * * *",
    "2024-11-03T00:00/2024-11-03T02:00",
    "America/New_York",
    ["11-03T04:30", "11-03T05:30", "11-03T06:30"],
  ],
  ["0 0 13 * fri", "2024-02-08/2024-02-17", "UTC", ["02-09T00:00", "02-13T00:00", "02-16T00:00"]],
  ["0 0 * * 1#2", "2024-01/2024-03", "UTC", ["01-08T00:00", "02-12T00:00"]],
  ["0 0 * * 5L", "2024-01/2024-03", "UTC", ["01-26T00:00", "02-23T00:00"]],
  ["0 0 L * *", "2024-02", "UTC", ["02-29T00:00"]],
  ["0 0 29 2 *", "2021/2029", "UTC", ["02-29T00:00", "02-29T00:00"]],
  ["0 0 1-7 * */7", "2025-03", "UTC", ["03-02T00:00"]],
  ["0 6 * * 0,7", "2025-03-01/P1W", "UTC", ["03-02T06:00"]],
  ["0 1-2,2 1 * *", "2025-03", "UTC", ["03-01T01:00", "03-01T02:00"]],
  ["0 0 6 ? * MON#1 2026", "2025-12/2026-02", "UTC", ["01-05T06:00"]],
  ["0 0 0 1W,LW,L-1 * ? *", "2025-03", "UTC", ["03-03T00:00", "03-30T00:00", "03-31T00:00"]],
  [
    "RRULE:FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1",
    "2025-04-30T09:00/2025-07-01",
    "Europe/Paris",
    ["04-30T07:00", "05-30T07:00", "06-30T07:00"],
  ],
  [
    "FREQ=DAILY;COUNT=3",
    "2025-03-08T02:30/P1M",
    "America/New_York",
    ["03-08T07:30", "03-09T07:30", "03-10T06:30"],
  ],
  [
    "DTSTART;TZID=America/Vancouver:19000101T090000\nRRULE:FREQ=DAILY;UNTIL=20261222T160000Z\nEXDATE:20261221",
    "2026-12-20/P1W",
    "UTC",
    ["12-20T16:00", "12-22T16:00"],
  ],
  ["FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30", "2025/2035", "UTC", []],
  ["0 9 * * SAT-SUN", "2025-W10", "UTC", ["03-08T09:00", "03-09T09:00"]],
  ["0 8 * * FRI-TUE/2", "2025-W10", "UTC", ["03-04T08:00", "03-07T08:00", "03-09T08:00"]],
  ["0 8 * * 7-1", "2025-W10", "UTC", ["03-03T08:00", "03-09T08:00"]],
  ["0 8 * * 7-7", "2025-W10", "UTC", ["03-09T08:00"]],
  ["0 0 1 NOV-FEB *", "2025", "UTC", ["01-01T00:00", "02-01T00:00", "11-01T00:00", "12-01T00:00"]],
  ["0 22-4/3 * * *", "2025-03-03", "UTC", ["03-03T01:00", "03-03T04:00", "03-03T22:00"]],
  ["0 0 31-1 * *", "2025-02/P2M", "UTC", ["02-01T00:00", "03-01T00:00", "03-31T00:00"]],
  ["last thursday of the month", "2025-01/P2M", "UTC", ["01-30T00:00", "02-27T00:00"]],
  ["first and third monday of each month at 9am", "2025-09", "UTC", ["09-01T09:00", "09-15T09:00"]],
  ["every month on the last weekday", "2025-05/P2M", "UTC", ["05-30T00:00", "06-30T00:00"]],
  ["1st and 15th of the month", "2025-02", "UTC", ["02-01T00:00", "02-15T00:00"]],
  ["fourth thursday in november", "2025", "UTC", ["11-27T00:00"]],
  ["every other tuesday", "2025-01", "UTC", ["01-07T00:00", "01-21T00:00"]],
  ["every other day at 9am", "2025-03-29 10:00/P4D", "Europe/Paris", ["03-30T07:00", "04-01T07:00"]],
  ["every other month", "2025-H1", "UTC", ["01-01T00:00", "03-01T00:00", "05-01T00:00"]],
  ["@weekly", "2024-W02", "UTC", ["01-14T00:00"]],
])("%s during %s in %s", (every, during, timeZone, expected) => {
  expect(repeats(every, during, timeZone)).toEqual(expected);
});

test.each([
  "",
  "banana",
  "0s",
  "-1d",
  "61 * * * *",
  "0 H * * *",
  "feb 30",
  "0 0 28-3/2 * *",
  "every other weekday",
  "next monday",
  "0 0 0 ? * 2 *",
  "FREQ=DAILY;BYHOUR=24",
  "FREQ=DAILY;COLOUR=RED",
  "RRULE:COUNT=2",
])("the repeat %j is refused", (every) => {
  expect(refusalOf(() => repeats(every, "2024")).code).toBe("BAD_USER_INPUT");
});

test.each([
  ["0 0 */H * *", "INVALID_TIME"],
  ["FREQ=SECONDLY;INTERVAL=2;BYSECOND=1", "LIMIT_EXCEEDED"],
  ["FREQ=MINUTELY", "LIMIT_EXCEEDED"],
  ["every second tuesday", "AMBIGUOUS_TIME"],
])("%s gets %s", (every, code) => expect(refusalOf(() => repeats(every, "2024")).code).toBe(code));

test("lists stop at 10,000", () => {
  const minutes = (count: number) => `2024-01-01/PT${count}M`;
  const periods = (count: number) =>
    periodsTouching("MINUTE", rangeOf(minutes(count)), zoneNamed("UTC"), "MONDAY");
  for (const list of [
    periods,
    (count: number) => repeats("1m", minutes(count)),
    (count: number) => repeats("* * * * *", minutes(count)),
  ]) {
    expect(list(10_000)).toHaveLength(10_000);
    for (const count of [10_001, 4e9]) expect(refusalOf(() => list(count)).code).toBe("LIMIT_EXCEEDED");
  }
});

const format = (time: string, options: object) =>
  formatTime(momentOf(time), { locale: "en", ...options }, UNMETERED);
const BERLIN = "2024-03-10T02:30:05.123456789[Europe/Berlin]";

test.each([
  // Los Angeles, the host's zone, skipped this wall-clock time.
  [BERLIN, { pattern: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSSSSXXX" }, "2024-03-10T02:30:05.123456789+01:00"],
  [BERLIN, { pattern: "t T" }, "1710034205 1710034205123"],
  [BERLIN, { pattern: "h 'o''clock' zzzz'!'O" }, "2 o'clock Central European Standard Time!GMT+1"],
  ["2024-01-01T12:00", { pattern: "d MMMM yyyy", locale: "fr" }, "1 janvier 2024"],
  ["2024-01-01T12:00", { pattern: "do MMMM", locale: "fr-FR" }, "1er janvier"],
  ["2024-01-01T12:00", {}, "January 1st, 2024 at 12:00:00 PM UTC"],
  ["0044-03-15T12:00+05:30", { pattern: "yyyy-MM-dd HH x z" }, "0044-03-15 12 +0530 GMT+5:30"],
  ["1800-01-01[America/New_York]", { pattern: "xxxxx" }, "-04:56:02"],
  ["2024-01-01T12:00", { goLayout: "Mon Jan 2 3:04PM" }, "Mon Jan 1 12:00PM"],
  [
    BERLIN,
    { goLayout: "2006-01-02 15:04:05.999999999 -0700 MST" },
    "2024-03-10 02:30:05.123456789 +0100 CET",
  ],
  ["2024-02-03T04:05:06.5Z", { goLayout: "_2 002 05.000 05.999Z07:00 Month" }, " 3 034 06.500 06.5Z Month"],
])("%s with %j is %s", (time, options, expected) => {
  expect(format(time, options)).toBe(expected);
});

test.each([
  { pattern: "YYYY-MM-DD" },
  { pattern: "jj" },
  { pattern: "'open" },
  { pattern: "" },
  { locale: "xx" },
  { locale: "../package.json" },
  { pattern: "d", goLayout: "2" },
  { goLayout: "yyyy" },
])("the format %j is refused", (options) =>
  expect(refusalOf(() => format(BERLIN, options)).code).toBe("BAD_USER_INPUT"),
);

test("Excel serials follow Excel around its phantom leap day", () => {
  const serials = ["1899-12-31", "1900-01-01", "1900-02-28", "1900-03-01", "2024-01-01T12:00"].map(
    (time) => momentOf(time).excelSerial,
  );
  expect(serials).toEqual([null, 1, 59, 61, 45_292.5]);
});
