/** Checks the numbers that readers find. Nothing rolls over. */
import {
  SECONDS_PER_DAY,
  dateOf,
  daysInMonth,
  epochDayOf,
  isLeapYear,
  mondayOfIsoWeek,
  weekdayOf,
} from "../../time/calendar";
import { formatDate } from "../../time/iso-format";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../time/names";
import { WallTime } from "../../time/wall-time";
import { parseOffset } from "../../time/zones/zone";
import { invalid } from "../reading";

export interface TimeOfDay {
  /** 86,400 for 24:00. */
  readonly seconds: number;
  readonly nanos: number;
}

export function isRealDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

export function checkedDay(year: number, month: number, day: number): number {
  if (isRealDate(year, month, day)) return epochDayOf(year, month, day);
  if (month < 1 || month > 12) throw invalid(`There is no month ${month}: months run from 1 to 12.`);
  throw invalid(`${MONTH_NAMES[month - 1]} ${year} has ${daysInMonth(year, month)} days, so no day ${day}.`);
}

export function checkedOrdinalDay(year: number, dayOfYear: number): number {
  const length = isLeapYear(year) ? 366 : 365;
  if (dayOfYear < 1 || dayOfYear > length)
    throw invalid(`${year} has ${length} days, so no day ${dayOfYear}.`);
  return epochDayOf(year, 1, 1) + dayOfYear - 1;
}

export function checkedWeekDay(year: number, week: number, isoWeekday: number): number {
  const weeks = (mondayOfIsoWeek(year + 1, 1) - mondayOfIsoWeek(year, 1)) / 7;
  if (week < 1 || week > weeks) throw invalid(`${year} has ${weeks} ISO weeks, so no week ${week}.`);
  if (isoWeekday < 1 || isoWeekday > 7)
    throw invalid("The days of a week run from 1 (Monday) to 7 (Sunday).");
  return mondayOfIsoWeek(year, week) + isoWeekday - 1;
}

export function checkWeekday(epochDay: number, weekday: number | undefined): void {
  if (weekday === undefined || weekday === weekdayOf(epochDay)) return;
  const actual = WEEKDAY_NAMES[weekdayOf(epochDay)];
  throw invalid(`${formatDate(dateOf(epochDay))} is a ${actual}, not a ${WEEKDAY_NAMES[weekday]}.`);
}

export function fractionNanos(digits: string | undefined): number {
  if (digits === undefined) return 0;
  if (/[1-9]/.test(digits.slice(9)))
    throw invalid("Its fraction is finer than a nanosecond. Keep nine digits at most.");
  return Number(digits.slice(0, 9).padEnd(9, "0"));
}

export function checkedTime(hour: number, minute: number, second: number, nanos: number): TimeOfDay {
  if (hour > 24 || (hour === 24 && minute + second + nanos > 0))
    throw invalid("A day's times run from 00:00 to 24:00.");
  if (minute > 59) throw invalid(`There is no minute ${minute}: minutes run from 00 to 59.`);
  if (second > 60)
    throw invalid(`There is no second ${second}: seconds run from 00 to 59, or 60 for a leap second.`);
  return { seconds: hour * 3600 + minute * 60 + Math.min(second, 59), nanos };
}

export function hourFromDial(hour: number, isAfternoon: boolean): number {
  if (hour < 1 || hour > 12) throw invalid(`With am or pm, hours run from 1 to 12, not ${hour}.`);
  return (hour % 12) + (isAfternoon ? 12 : 0);
}

export function checkedOffset(text: string): number {
  const offset = parseOffset(text);
  if (offset === undefined) throw invalid(`${text} is not a UTC offset. Write one such as +05:30 or -0800.`);
  return offset;
}

export function wallTimeOn(epochDay: number, { seconds, nanos }: TimeOfDay): WallTime {
  return seconds === SECONDS_PER_DAY
    ? new WallTime(epochDay + 1, 0, 0)
    : new WallTime(epochDay, seconds, nanos);
}
