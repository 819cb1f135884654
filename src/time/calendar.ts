/** The proleptic Gregorian calendar on integers. An "epoch day" counts days from 1970-01-01. */

export const SECONDS_PER_DAY = 86_400;
export const HALF_DAY_SECONDS = SECONDS_PER_DAY / 2;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export const WEEKDAYS = [
  "MONDAY",
  "TUESDAY",
  "WEDNESDAY",
  "THURSDAY",
  "FRIDAY",
  "SATURDAY",
  "SUNDAY",
] as const;
export type Weekday = (typeof WEEKDAYS)[number];

const DAYS_PER_400_YEARS = 146_097;
// Counting from 1 March of the year -400 puts leap days last and keeps every quotient positive.
const DAYS_BEFORE_EPOCH = 719_468 + DAYS_PER_400_YEARS;

export function modulo(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function epochDayOf(year: number, month: number, day: number): number {
  const years = year + (month > 2 ? 400 : 399);
  const leapDays = ((years / 4) | 0) - ((years / 100) | 0) + ((years / 400) | 0);
  const daysSinceMarch = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  return years * 365 + leapDays + daysSinceMarch - DAYS_BEFORE_EPOCH;
}

export function dateOf(epochDay: number): CivilDate {
  const quarterDays = 4 * (epochDay + DAYS_BEFORE_EPOCH) + 3;
  const century = Math.floor(quarterDays / DAYS_PER_400_YEARS);
  const quarterDaysInCentury = (quarterDays - century * DAYS_PER_400_YEARS) | 3;
  const yearInCentury = (quarterDaysInCentury / 1461) | 0;
  const daysSinceMarch = (quarterDaysInCentury % 1461) >> 2;
  const monthsSinceMarch = ((5 * daysSinceMarch + 2) / 153) | 0;
  const isNextYear = monthsSinceMarch >= 10;
  return {
    year: century * 100 + yearInCentury - (isNextYear ? 399 : 400),
    month: monthsSinceMarch + (isNextYear ? -9 : 3),
    day: daysSinceMarch - (((153 * monthsSinceMarch + 2) / 5) | 0) + 1,
  };
}

/** The epoch day so many months on. A day that the month lacks becomes its last. */
export function addMonths(date: CivilDate, months: number): number {
  const index = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(index / 12);
  const month = index - year * 12 + 1;
  return epochDayOf(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayOf(epochDay: number): number {
  return modulo(epochDay + 3, 7);
}

export function startOfWeek(epochDay: number, weekStart: Weekday): number {
  return epochDay - modulo(weekdayOf(epochDay) - WEEKDAYS.indexOf(weekStart), 7);
}

export function isoWeekOf(epochDay: number): { year: number; week: number } {
  const thursday = epochDay - weekdayOf(epochDay) + 3;
  const { year } = dateOf(thursday);
  return { year, week: Math.floor((thursday - epochDayOf(year, 1, 1)) / 7) + 1 };
}

export function mondayOfIsoWeek(year: number, week: number): number {
  return startOfWeek(epochDayOf(year, 1, 4), "MONDAY") + (week - 1) * 7;
}
