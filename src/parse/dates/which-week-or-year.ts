/** Dates that come round again: a weekday, a month, a day of the year. */
import { type Weekday, WEEKDAYS, dateOf, epochDayOf, modulo, startOfWeek } from "../../time/calendar";
import { MONTH_NAMES } from "../../time/names";
import { type DatePeriod, addPeriods } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { checkWeekday, checkedDay, isRealDate } from "./check-fields";
import { type ClockPart, localSpan, todayOf, zoneOf } from "./place-in-zone";
import { type Reading, type Setting, type Span, invalid } from "../reading";

export type Pick = "this" | "next" | "last";

export interface Recurring {
  readonly period: DatePeriod;
  readonly lacks: "week" | "year";
  /** Its first day, so many weeks or years from the present one. Undefined for 29 February in most years. */
  inCycle(cycles: number, today: number, weekStart: Weekday): number | undefined;
  /** Throws if the text says more about the chosen day than is true. */
  check?(day: number | undefined, today: number): void;
}

export function weekdayInWeek(weekday: number, anyDay: number, weekStart: Weekday): number {
  return startOfWeek(anyDay, weekStart) + modulo(weekday - WEEKDAYS.indexOf(weekStart), 7);
}

export function everyWeek(weekday: number): Recurring {
  return {
    period: "DAY",
    lacks: "week",
    inCycle: (cycles, today, weekStart) => weekdayInWeek(weekday, today, weekStart) + cycles * 7,
  };
}

const A_LEAP_YEAR = 2024;

export function checkDayOfYear(month: number, day: number): void {
  if (isRealDate(A_LEAP_YEAR, month, day)) return;
  throw invalid(
    month >= 1 && month <= 12
      ? `${MONTH_NAMES[month - 1]} has no day ${day}.`
      : `There is no month ${month}.`,
  );
}

export function everyYear(month: number, day: number | undefined, weekday?: number): Recurring {
  checkDayOfYear(month, day ?? 1);
  return {
    period: day === undefined ? "MONTH" : "DAY",
    lacks: "year",
    inCycle(cycles, today) {
      const year = dateOf(today).year + cycles;
      return isRealDate(year, month, day ?? 1) ? epochDayOf(year, month, day ?? 1) : undefined;
    },
    check: (chosen, today) =>
      checkWeekday(chosen ?? checkedDay(dateOf(today).year, month, day ?? 1), weekday),
  };
}

/** Which way to search from the present week or year. */
const DIRECTIONS = { next: 1, FUTURE: 1, last: -1, PAST: -1, this: 0, CURRENT: 0 };

// 29 February can be eight years away.
const MAX_CYCLES = 8;

function choose(what: Recurring, pick: Pick | undefined, clock: ClockPart, setting: Setting): Span {
  const { prefer, weekStart } = setting.conventions;
  const now = setting.now();
  const zone = zoneOf(clock, setting);
  const today = WallTime.at(now, zone).epochDay;
  // Only the chosen day may be refused for a skipped or repeated time.
  const lenient: Setting = {
    ...setting,
    conventions: { ...setting.conventions, disambiguation: "COMPATIBLE" },
  };
  const direction = DIRECTIONS[pick ?? prefer];

  const fits = (day: number): boolean => {
    if (pick === "next") return day > today;
    if (pick === "last") return addPeriods(what.period, day, 1) <= today;
    const { start, end } = localSpan(day, what.period, clock, lenient);
    return direction > 0 ? now.isBefore(end) || now.equals(start) : !now.isBefore(start);
  };

  let day = what.inCycle(0, today, weekStart);
  for (
    let cycles = 1;
    direction !== 0 && cycles <= MAX_CYCLES && (day === undefined || !fits(day));
    cycles++
  ) {
    day = what.inCycle(cycles * direction, today, weekStart);
  }
  what.check?.(day, today);
  return localSpan(day!, what.period, clock, setting);
}

/** "next" and "last" lie strictly after and before the present one. Without a pick, `prefer` decides. */
export function recurringReading(what: Recurring, pick: Pick | undefined, clock: ClockPart): Reading {
  return {
    ownZone: clock.zone?.own,
    lacks: pick ? undefined : what.lacks,
    resolve: (setting) => choose(what, pick, clock, setting),
  };
}

/** The one in the year so many from the present one. */
export function inYearFromNow(what: Recurring, years: number, clock: ClockPart): Reading {
  return {
    ownZone: clock.zone?.own,
    lends: "year",
    resolve(setting) {
      const newYear = epochDayOf(dateOf(todayOf(clock, setting)).year + years, 1, 1);
      const day = what.inCycle(0, newYear, setting.conventions.weekStart);
      what.check?.(day, newYear);
      return localSpan(day!, what.period, clock, setting);
    },
  };
}

/** A day that is worked out from today's. */
export function fromToday(clock: ClockPart, dayOf: (today: number, weekStart: Weekday) => number): Reading {
  return {
    ownZone: clock.zone?.own,
    resolve(setting) {
      return localSpan(dayOf(todayOf(clock, setting), setting.conventions.weekStart), "DAY", clock, setting);
    },
  };
}
