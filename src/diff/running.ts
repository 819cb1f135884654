/** The running breakdown: Temporal's `ZonedDateTime.until`, widened to any subset of units. */
import { dateOf, daysInMonth } from "../time/calendar";
import { NANOS_PER_SECOND } from "../time/instant";
import { Breakdown, type CalendarCounts } from "./breakdown";
import type { MonthEnd } from "./options";
import type { Path } from "./path";
import { CALENDAR_UNITS, DAYS, MONTHS, QUARTERS, type UnitSet, WEEKS, YEARS, has } from "./units";

function wholeMonths(path: Path, monthEnd: MonthEnd): number {
  const from = path.startDate;
  const to = dateOf(path.farthestDay);
  const months = Math.abs((to.year - from.year) * 12 + to.month - from.month);
  const dayToReach = monthEnd === "CLAMP" ? Math.min(from.day, daysInMonth(to.year, to.month)) : from.day;
  return (dayToReach - to.day) * path.direction > 0 ? months - 1 : months;
}

function calendarCounts(path: Path, units: UnitSet, monthEnd: MonthEnd): CalendarCounts {
  if ((units & CALENDAR_UNITS) === 0) return [0, 0, 0, 0, 0];
  const allMonths = wholeMonths(path, monthEnd);
  const years = has(units, YEARS) ? Math.floor(allMonths / 12) : 0;
  const quarters = has(units, QUARTERS) ? Math.floor((allMonths - years * 12) / 3) : 0;
  const months = has(units, MONTHS) ? allMonths - years * 12 - quarters * 3 : 0;

  const allDays = Math.abs(path.farthestDay - path.dayAfter(years * 12 + quarters * 3 + months));
  const weeks = has(units, WEEKS) ? Math.floor(allDays / 7) : 0;
  const days = has(units, DAYS) ? allDays - weeks * 7 : 0;
  return [years, quarters, months, weeks, days];
}

export function runningBreakdown(path: Path, units: UnitSet, monthEnd: MonthEnd): Breakdown {
  const counts = calendarCounts(path, units, monthEnd);
  const landing = has(units, DAYS) ? path.lastLanding : path.landing(counts);
  const from = path.direction > 0 ? landing : path.end;
  const to = path.direction > 0 ? path.end : landing;
  const borrow = to.nanos < from.nanos ? 1 : 0;
  const nanos = to.nanos - from.nanos + borrow * NANOS_PER_SECOND;
  return new Breakdown(path.direction, units, counts, to.seconds - from.seconds - borrow, nanos);
}
