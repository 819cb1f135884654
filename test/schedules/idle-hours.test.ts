import { TimeReader } from "../../src/parse/time-reader";
import { calendarOf } from "../../src/schedules/working/schedule";
import type { Warning } from "../../src/base/errors";
import { UTC } from "../../src/time/zones/zone";
import { ManualClock } from "../support/clock";
import { rangeOf } from "../support/reading";

function request(hours: string) {
  const warnings: Warning[] = [];
  const meter = { spend: () => undefined, warn: (warning: Warning) => warnings.push(warning) };
  const { start, end } = rangeOf("2025-W10");
  const calendar = calendarOf({ hours }, UTC, new TimeReader({}, new ManualClock(), meter));
  return { warnings, total: Number(calendar.timeBetween(start, end, meter)) / 3.6e12 };
}

test.each([
  ["mon-fri 9-17; fri 9-13", 40, "; fri off; fri 09:00-13:00", 36],
  ["fri 9-13; weekdays", 40, "; fri off; fri 09:00-13:00", 36],
  ["mon-fri 9-17; thu, fri 9-12, 13-18", 42, "; thu, fri off; thu, fri 09:00-12:00, 13:00-18:00", 40],
  ["mon-fri 9-13; mon-fri 13-17; wed 12-14", 40, "; wed off; wed 12:00-14:00", 34],
  ["mon-fri 9-17, 12-13", 40, "; mon-fri 12:00-13:00 off", 35],
  ["24/7; sat-sun", 168, "; sat-sun off; sat-sun 09:00-17:00", 136],
  ["24/7; fri 18:00-sun 18:00", 168, "; fri-sun off; fri 18:00-sun 18:00", 144],
])("%j warns each time, and its advice works", (hours, total, advice, advisedTotal) => {
  const warnings = [{ code: "REDUNDANT_HOURS", message: expect.stringContaining(`"${advice}"`) }];
  expect([request(hours), request(hours)]).toEqual([
    { total, warnings },
    { total, warnings },
  ]);
  expect(request(hours + advice).total).toBe(advisedTotal);
});

test.each([
  "mon-fri 9-17; fri 15-19",
  "mon-fri 9-17; fri off; fri 9-13",
  "daily 9-13; mon-fri 9-17",
  "mon-sat 9-17; 12-13 off",
  "mon-fri 9-17; sat 9-12; sat off",
])("%j has no warning", (hours) => expect(request(hours).warnings).toEqual([]));
