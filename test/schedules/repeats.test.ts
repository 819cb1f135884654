import { occurrencesOf } from "../../src/schedules/repeats/occurrences";
import { UNMETERED } from "../../src/base/limits";
import { rangeOf, refusalOf } from "../support/reading";

const found = (every: string, during: string, lasting?: string, timeZone?: string) =>
  occurrencesOf(every, rangeOf(during, { timeZone }), lasting, UNMETERED);
const shown = (...args: Parameters<typeof found>) =>
  found(...args)
    .map(({ start, end }) => [...new Set([start, end].map((at) => at.toString().slice(5, 16)))].join("/"))
    .join(" ")
    .replaceAll("T00:00", "");

const BERLIN = "DTSTART;TZID=Europe/Berlin:20250317T090000\nRRULE:";

test.each([
  [`${BERLIN}FREQ=WEEKLY;COUNT=3`, "P1W", "2025-03/2025-05", "UTC"],
  [`${BERLIN}FREQ=DAILY`, "P1D", "2025-03/2025-05", "America/New_York"],
  ["DTSTART:20250317T090000Z\nRRULE:FREQ=DAILY", "P1D", "2025-03/2025-05", "Europe/Berlin"],
  ["daily at 9:00 Europe/Berlin", "P1D", "2025-03", "UTC"],
  ["P1M", "P1M", "2025-01-31/P1Y", "UTC"],
  ["P1Y", "P1Y", "2024-02-29/P9Y", "UTC"],
  ["quarterly", "P3M", "2024-11-30/P2Y", "Europe/Berlin"],
  ["P1DT12H", "P1DT12H", "2025-03", "America/New_York"],
  ["P1D", "P1D", "2011-12-28T12:00/P5D", "Pacific/Apia"],
  ["day", "P1D", "2025-09", "America/Santiago"],
  ...["P1D", "30 2 * * *", "daily at 2:30am", "FREQ=DAILY"].map((every) => [
    every,
    "P1D",
    "2025-03-07T02:30/P5D",
    "America/New_York",
  ]),
  ...[
    "last day of the month",
    "28th of the month",
    "0 9 L * *",
    "FREQ=MONTHLY;BYMONTHDAY=-1",
    "FREQ=MONTHLY;BYMONTHDAY=28,29,30;BYSETPOS=-1",
  ].map((every) => [every, "P1M", "2025", "Europe/Berlin"]),
])("periods of %j lasting %s meet during %s in %s", (every, lasting, during, zone) => {
  const periods = found(every, during, lasting, zone);
  expect(periods.length).toBeGreaterThan(2);
  expect(periods.slice(0, -1).map(({ end }) => end)).toEqual(periods.slice(1).map(({ start }) => start));
});

test.each([
  [`${BERLIN}FREQ=WEEKLY`, "P1W", "2025-03-24/P8D", "03-24T08:00/03-31T07:00 03-31T07:00/04-07T07:00"],
  ["P1M", "P1M", "2025-01-31/2025-04-01", "01-31/02-28 02-28/03-31 03-31/04-30"],
  ["P1M", "P2M", "2025-01-31/2025-04-01", "01-31/03-31 02-28/04-30 03-31/05-31"],
  ["P1M", "P1D", "2025-01-31/2025-03-01", "01-31/02-01 02-28/03-01"],
  ["P1D", "P1M", "2025-01-31/P2D", "01-31/02-28 02-01/03-01"],
  ["P4W", "P1M", "2025-01-31/2025-03-01", "01-31/02-28 02-28/03-28"],
  ["31st of the month", "P1M", "2025-Q1", "01-31/02-28 03-31/04-30"],
])("%j lasting %s during %s", (every, lasting, during, expected) => {
  expect(shown(every, during, lasting)).toBe(expected);
});

test.each([
  ["0 10 * * ? *", "2025-03-02/P2D", "03-02T10:00 03-03T10:00"],
  ["cron(0 10 ? * 2-3 *)", "2025-W10", "03-03T10:00 03-04T10:00"],
  ["cron(0 0 ? * 2/2 *)", "2025-W10", "03-03 03-05 03-07"],
  ["0 0 ? * 6L 2025", "2024-12/P2M", "01-31"],
  ["0 0 ? * 2#1 *", "2025-03", "03-03"],
  ["0 0 1 1 * 2026", "2025/2028", "01-01"],
  ["0 0 9 ? * MON", "2025-W10", "03-03T09:00"],
  ["0 0 9 ? * 0,6", "2025-W10", "03-08T09:00 03-09T09:00"],
  ["0 0 9 * * 2", "2025-W10", "03-04T09:00"],
  ["0 9 3 * ?", "2025-03", "03-03T09:00"],
  ["weekly on monday at 9am", "2025-03-01/2025-03-11", "03-03T09:00 03-10T09:00"],
  ["every week on monday and thursday", "2025-W10", "03-03 03-06"],
  ["every 2 weeks on monday", "2025-03", "03-03 03-17 03-31"],
  ["every three weeks on monday", "2025-03", "03-03 03-24"],
  ["every 3 days at 9", "2025-W10", "03-03T09:00 03-06T09:00 03-09T09:00"],
  ["daily at 9", "2025-03-03", "03-03T09:00"],
  ["9:30 daily", "2025-03-03", "03-03T09:30"],
  ["daily on weekdays", "2025-03-07/P3D", "03-07"],
  ["every weekend day", "2025-W10", "03-08 03-09"],
  ["monthly on the 15th", "2025-03/P2M", "03-15 04-15"],
  ["every month on the 1st at 9am", "2025-03", "03-01T09:00"],
  ["monthly on the last friday", "2025-03", "03-28"],
  ["yearly on december 25", "2025", "12-25"],
  ["annually on the fourth thursday of november", "2025", "11-27"],
  ["every monday 09:00-10:00", "2025-03-01/2025-03-05", "03-03T09:00/03-03T10:00"],
  ["weekdays 9am-5pm", "2025-03-07/P3D", "03-07T09:00/03-07T17:00"],
  ["Monday to Friday between 9am and noon", "2025-03-07/P3D", "03-07T09:00/03-07T12:00"],
  ["mondays from 22:00 to 06:00", "2025-W10", "03-03T22:00/03-04T06:00"],
  ["saturdays 22:00-06:00 Europe/Berlin", "2025-W13", "03-29T21:00/03-30T04:00"],
  ["monday 09:00 -05:00", "2025-W10", "03-03T14:00"],
  ["monday 09:00-0500", "2025-W10", "03-03T14:00"],
])("%j during %s", (every, during, expected) => expect(shown(every, during)).toBe(expected));

test.each([
  ["0 0 9 ? * 2-6", /MON-FRI for Quartz or AWS, TUE-SAT for Unix or Spring/],
  ["0 0 9 ? * 6L", /FRIL for Quartz/],
  ["0 9 ? * 2#1", /MON#1 for Quartz/],
  ["0 9 * * 2 2025", /Name the weekdays/],
  ["0 0 9 ? *", /six fields/],
  ["cron(0 9 * * 1)", /as AWS has it/],
  ["cron(0 9 1 ?", /five, six or seven/],
  ["cron(0 9 ? * 0 *)", /from 1 to 7/],
  ["daily at 5", /5am or 5pm/],
  ["weekdays 9-5", /09:00-17:00 or/],
  ["friday 22:00 to 06:00 saturday", /use lasting/],
  ...[
    "monthly on monday",
    "weekly on the 15th",
    "yearly on the 15th",
    "monthly on december 25",
    "weekly at 9am",
    "every 2 months on the 15th",
    "every 10-14 days",
    "monday 9-12, 13-17",
  ].map((every): [string, RegExp] => [every, /Use a cron line/]),
])("%j is refused", (every, message) => {
  expect(refusalOf(() => found(every, "2025")).message).toMatch(message);
});

test("a phrase with an end refuses lasting", () => {
  expect(refusalOf(() => found("monday 09:00-10:00", "2025", "2h")).field).toBe("lasting");
});
