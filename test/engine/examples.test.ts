import { diff } from "../../src";
import { refusalOf } from "../support/reading";

const YMD = { units: ["YEARS", "MONTHS", "DAYS"], running: true };
const DHM = { units: ["DAYS", "HOURS", "MINUTES"], running: true };
const NEW_YORK = { timeZone: "America/New_York" };
const running = (...units: string[]) => ({ units, running: true });
const between = (start: any, end: any, options: any = {}) => diff({ start, end, ...options });

test.each<[string, string, object, string]>([
  ["2024-01-01", "2025-07-15", running("WEEKS", "YEARS", "MONTHS", "YEARS"), "P1Y6M2W"],
  ["2024-01-01", "2024-01-01", {}, "PT0S"],
  ["2024-01-01", "2025-07-15T06:00", running("YEARS", "HOURS"), "P1YT4686H"],
  ["2023-01-31", "2023-02-28", YMD, "P28D"],
  ["2023-01-31", "2023-02-28", { ...YMD, monthEnd: "CLAMP" }, "P1M"],
  ["2023-01-31", "2023-03-01", YMD, "P1M1D"],
  ["2020-02-29", "2021-02-28", YMD, "P11M30D"],
  ["2021-03-01T00:00+03:00", "2021-04-01T00:00+03:00", YMD, "P1M"],
  ["2022-07-05", "2022-03-28", { ...YMD, reversed: "SIGNED" }, "-P3M8D"],
  ["2024-11-02T12:00", "2024-11-03T11:30", { ...DHM, ...NEW_YORK }, "PT24H30M"],
  [
    "2024-02-10T02:00",
    "2024-03-25T14:00",
    { ...running("MONTHS", "DAYS", "HOURS"), ...NEW_YORK },
    "P1M15DT12H",
  ],
  ["2024-11-03T01:40-04:00", "2024-11-03T01:10-05:00", { ...DHM, ...NEW_YORK }, "PT30M"],
  ["2024-11-02T01:30", "2024-11-03T01:10-05:00", { ...DHM, ...NEW_YORK }, "PT24H40M"],
  ["2008-10-26T02:00+01:00", "2008-10-27T01:00+01:00", { ...DHM, timeZone: "Europe/Rome" }, "PT23H"],
  [
    "2023-09-30T12:00",
    "2023-10-01T12:00",
    { ...running("HOURS", "MINUTES"), timeZone: "Australia/Lord_Howe" },
    "PT23H30M",
  ],
  [
    "1883-11-18T00:00",
    "1883-11-19T00:00",
    { ...running("HOURS", "MINUTES", "SECONDS"), ...NEW_YORK },
    "PT24H3M58S",
  ],
  ["2009-11-01T00:00:30-02:30", "2009-10-31T23:30-03:30", { timeZone: "America/St_Johns" }, "PT29M30S"],
  ["2024-01-01", "2024-01-01T01:30:45.123456789", {}, "PT1H30M45.123456789S"],
])("%s to %s with %j is %s, with nothing left", (start, end, options, iso) => {
  const result = between(start, end, options);
  expect([result.iso, result.remainderNanoseconds]).toEqual([iso, 0n]);
});

test.each<[string, string, object, object]>([
  ["2024-01-01", "2025-07-15", {}, { years: 1, months: 18, weeks: 80, days: 561, iso: "P1Y6M14D" }],
  [
    "2024-01-01",
    "2025-07-15",
    running("YEARS", "MONTHS", "WEEKS"),
    { years: 1, months: 6, weeks: 2, days: null },
  ],
  [
    "2024-01-01",
    "2025-11-20",
    running("QUARTERS", "WEEKS"),
    { quarters: 7, weeks: 7, remainderNanoseconds: 86_400_000_000_000n, iso: "P21M7W" },
  ],
  [
    "2026-01-01",
    "0001-01-01",
    { reversed: "ABSOLUTE" },
    { years: 2025, sign: 1, start: "0001-01-01T00:00:00Z" },
  ],
  [
    "2024-03-09T12:00[America/New_York]",
    "2024-03-10T12:00",
    {},
    { days: 1, hours: 23, timeZone: "America/New_York" },
  ],
  ["2011-12-29T12:00", "2011-12-31T12:00", { timeZone: "Pacific/Apia" }, { days: 2, hours: 24 }],
  [
    "2024-01-01",
    "2024-01-01T01:30:45.123456789",
    { running: true },
    { weeks: null, milliseconds: 123, microseconds: null, nanoseconds: 456_789n },
  ],
  ["2024-01-02", "2024-01-01T12:00", { reversed: "SIGNED" }, { days: 0, hours: -12, sign: -1 }],
  ["2009-11-10T23:00:00Z", "start+1.5month", {}, { hours: 1080 }],
  ["2020-02-10T23:00:00Z", "start+1.5month", {}, { hours: 1056 }],
  ["end-12h", "2024-05-01", {}, { minutes: 720 }],
  [
    "0001-01-01",
    "9999-12-31T23:59:59.999999999",
    {},
    {
      years: 9998,
      quarters: 39_995,
      months: 119_987,
      weeks: 521_722,
      days: 3_652_058,
      hours: 87_649_415,
      minutes: 5_258_964_959,
      seconds: 315_537_897_599,
      milliseconds: 315_537_897_599_999,
      microseconds: 315_537_897_599_999_999n,
      nanoseconds: 315_537_897_599_999_999_999n,
    },
  ],
])("%s to %s with %j has its fields", (start, end, options, fields) => {
  const result: any = between(start, end, options);
  expect(Object.fromEntries(Object.keys(fields).map((field) => [field, result[field]]))).toEqual(fields);
});

test.each([
  ["2024-01-01T00:00+05:30", "2024-02-01[Europe/Paris]", undefined, "+05:30"],
  ["2024-01-01", "2024-02-01[europe/paris]", undefined, "Europe/Paris"],
  ["2024-01-01[Europe/Paris]", "2024-02-01", "asia/kolkata", "Asia/Kolkata"],
  ["2024-01-01", "2024-02-01", "UTC+7", "+07:00"],
  ["2024-01-01", "2024-02-01", "us/eastern", "US/Eastern"],
  ["2024-01-01", "2024-02-01", undefined, "UTC"],
])("the zone of %s to %s given %s is %s", (start, end, timeZone, expected) => {
  expect(between(start, end, { timeZone }).timeZone).toBe(expected);
});

test.each<[any, any, object, string, string]>([
  ["2024-01-02", "2024-01-01", {}, "END_BEFORE_START", "reversed"],
  ["2024-02-30", "2024-03-05", {}, "INVALID_TIME", "February 2024 has 29 days"],
  ["2024-01-01", "2024-03-05", { timeZone: "BST" }, "INVALID_TIME_ZONE", '"BST"'],
  ["2024-01-01", "2024-03-05", { timeZone: "Europe/Berln" }, "INVALID_TIME_ZONE", "Europe/Berlin"],
  ["2024-01-01", "2024-03-05", { timeZone: "new york" }, "INVALID_TIME_ZONE", "America/New_York"],
  ["2024-01-01", "2024-03-05", { units: [] }, "BAD_USER_INPUT", "empty"],
  ["2024-01-01", "2024-03-05", { units: ["days"] }, "BAD_USER_INPUT", "DAYS"],
  ["2024-01-01", "2024-03-05", { monthEnd: "clamp" }, "BAD_USER_INPUT", "CLAMP"],
  ["2024-01-01", "2024-03-05", { round: { increment: 0 } }, "BAD_USER_INPUT", "increment"],
  ["2024-01-01", "2024-03-05", { round: { increment: 20_000 } }, "BAD_USER_INPUT", "10,000 years"],
  [
    "2024-03-10T02:30",
    "2024-03-11",
    { ...NEW_YORK, parse: { disambiguation: "REJECT" } },
    "AMBIGUOUS_TIME",
    "skipped",
  ],
  ["0001-01-01", "2024-03-05", { timeZone: "Asia/Tokyo" }, "INVALID_TIME", "out of range"],
  ["end-1d", "start+1d", {}, "INVALID_TIME", "refer to each other"],
  ["start-1d", "now", {}, "INVALID_TIME", "itself"],
  [undefined, "now", {}, "INVALID_TIME", "not a time"],
  [new Date(NaN), "now", {}, "INVALID_TIME", "valid Date"],
])("%s to %s with %j is refused", (start, end, options, code, words) => {
  expect(refusalOf(() => between(start, end, options))).toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
});

test.each<[string, string, object, string]>([
  [
    "2024-01-01T09:00",
    "2024-01-01T10:46",
    { ...running("HOURS", "MINUTES"), round: { mode: "EXPAND", increment: 15 } },
    "PT2H",
  ],
  ["2024-01-01T09:00", "2024-01-01T10:59:40", { ...running("HOURS", "MINUTES"), round: {} }, "PT2H"],
  [
    "2024-01-01T09:00",
    "2024-01-01T10:50",
    { ...running("HOURS", "MINUTES"), round: { mode: "EXPAND", increment: 45 } },
    "PT2H",
  ],
  [
    "2024-01-01T09:00",
    "2024-01-01T10:50",
    { ...running("MINUTES"), round: { mode: "EXPAND", increment: 45 } },
    "PT135M",
  ],
  [
    "2023-01-31",
    "2023-02-28T23:59:40",
    { ...running("MONTHS", "DAYS", "HOURS", "MINUTES"), round: {} },
    "P1M1D",
  ],
  ["2024-01-01", "2024-12-31T13:00", { ...YMD, round: {} }, "P1Y"],
  ["2024-01-01", "2024-01-07T23:00", { ...running("WEEKS", "DAYS"), round: {} }, "P1W"],
])("%s to %s with %j rounds to %s", (start, end, options, iso) => {
  expect(between(start, end, options).iso).toBe(iso);
});

test("separate units are each rounded on their own, and total is not", () => {
  const result = between("2024-01-01", "2024-01-17T12:00", { round: {} });
  expect([result.years, result.months, result.weeks, result.days, result.total("DAYS")]).toEqual([
    0, 1, 2, 17, 16.5,
  ]);
});

test("a total's fraction is a share of the month that the end is in", () => {
  expect(between("2024-02-01", "2024-03-16T12:00").total("MONTHS")).toBe(1.5);
});

test("words", () => {
  const long = between("2024-01-01", "2025-07-15", running("YEARS", "MONTHS", "WEEKS"));
  expect(long.text()).toBe("1 year, 6 months, 2 weeks");
  expect(long.text({ style: "NARROW", maxUnits: 2 })).toBe("1y 6m");
  expect(long.text({ locale: "de", maxUnits: 1 })).toBe("1 Jahr");
  const quarters = between("2024-01-01", "2024-08-01", running("QUARTERS", "MONTHS"));
  expect([quarters.text(), quarters.text({ locale: "de" })]).toEqual(["2 quarters, 1 month", "7 Monate"]);
  expect(between("2024-01-01", "2024-01-01").text()).toBe("0 seconds");
  expect(between("2024-01-01", "2024-01-01T05:00", running("DAYS")).text()).toBe("0 days");
  expect(between("2022-07-05", "2022-03-28", { reversed: "SIGNED" }).text()).toBe("-3 months, 8 days");
  for (const options of [{ locale: "xx" }, { locale: "no such" }, { maxUnits: 0 }]) {
    expect(refusalOf(() => long.text(options)).code).toBe("BAD_USER_INPUT");
  }
});

test.each([
  ["2024-01-01", {}, "3 days ago"],
  ["2024-01-04T02:30", {}, "in 2 hours"],
  ["2024-01-04T02:30", running("DAYS"), "in 2 hours"],
  ["2024-01-07", running("HOURS"), "in 72 hours"],
  ["2024-01-04T00:00:00.5", {}, "in 0.5 seconds"],
  ["2024-01-04", {}, "now"],
])("from 4 January, %s with %j is %s", (end, options, words) => {
  expect(between("2024-01-04", end, { ...options, reversed: "SIGNED" }).relative()).toBe(words);
});

test("within counts from the earlier time, to the nanosecond", () => {
  const backwards = between("2024-03-10T12:00", "2024-03-09T12:00", { ...NEW_YORK, reversed: "SIGNED" });
  expect(["P1D", "23h", "22h59m59.999999999s"].map((tolerance) => backwards.within(tolerance))).toEqual([
    true,
    true,
    false,
  ]);
  expect(refusalOf(() => backwards.within("-1h")).code).toBe("BAD_USER_INPUT");
});

test("a holiday on a weekend, or given twice, is taken off once", () => {
  const holidays = ["2024-12-25", "2025-01-01", "2024-12-28", "25 dec 2024"];
  expect(between("2024-12-23", "2025-01-06").businessDays({ holidays })).toBe(8);
  expect(between("2025-01-06", "2024-12-23", { reversed: "SIGNED" }).businessDays({ holidays })).toBe(-8);
});

test("takes Dates and bigints, and turns into JSON", () => {
  const result = between(
    new Date(1_717_852_417_000),
    1_717_852_418_000_000_001n,
    running("SECONDS", "NANOSECONDS"),
  );
  expect(JSON.parse(JSON.stringify(result))).toMatchObject({
    seconds: 1,
    nanoseconds: "1",
    days: null,
    iso: "PT1.000000001S",
  });
});
