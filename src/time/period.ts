/** Calendar periods. In every zone, those of one kind cover the time line with no gap or overlap. */
import { type Weekday, addMonths, dateOf, epochDayOf, isoWeekOf, modulo, startOfWeek } from "./calendar";
import { Instant } from "./instant";
import { formatDate, formatYear, pad } from "./iso-format";
import { checkListLength } from "../base/limits";
import { WallTime, startOfDay } from "./wall-time";
import { type Zone, transitionBetween } from "./zones/zone";

export const PERIODS = ["MINUTE", "HOUR", "DAY", "WEEK", "MONTH", "QUARTER", "HALF_YEAR", "YEAR"] as const;
export type Period = (typeof PERIODS)[number];
export type DatePeriod = Exclude<Period, "MINUTE" | "HOUR">;

/** Half-open: the end is not part of it. */
export interface Bounds {
  readonly start: Instant;
  readonly end: Instant;
}

const MONTHS_IN = { MONTH: 1, QUARTER: 3, HALF_YEAR: 6, YEAR: 12 };
const USUAL_SECONDS: Record<Period, number> = {
  MINUTE: 60,
  HOUR: 3600,
  DAY: 86_400,
  WEEK: 604_800,
  MONTH: 2_629_746,
  QUARTER: 7_889_238,
  HALF_YEAR: 15_778_476,
  YEAR: 31_556_952,
};

export function firstDayOf(period: DatePeriod, epochDay: number, weekStart: Weekday): number {
  if (period === "DAY") return epochDay;
  if (period === "WEEK") return startOfWeek(epochDay, weekStart);
  const { year, month } = dateOf(epochDay);
  return epochDayOf(year, month - ((month - 1) % MONTHS_IN[period]), 1);
}

export function addPeriods(period: DatePeriod, firstDay: number, count: number): number {
  if (period === "DAY") return firstDay + count;
  if (period === "WEEK") return firstDay + count * 7;
  return addMonths(dateOf(firstDay), count * MONTHS_IN[period]);
}

export function periodFromDay(period: DatePeriod, firstDay: number, zone: Zone): Bounds {
  return { start: startOfDay(firstDay, zone), end: startOfDay(addPeriods(period, firstDay, 1), zone) };
}

/** A transition ends a minute or an hour, so a repeated hour is two periods and Lord Howe has half hours. */
export function clockPeriodAt(size: number, { seconds }: Instant, zone: Zone): Bounds {
  const offset = zone.offsetAt(seconds);
  let start = seconds - modulo(seconds + offset, size);
  let end = start + size;
  if (zone.offsetAt(start) !== offset) start = transitionBetween(zone, start, seconds);
  if (zone.offsetAt(end - 1) !== offset) end = transitionBetween(zone, seconds, end - 1);
  return { start: new Instant(start, 0), end: new Instant(end, 0) };
}

export function periodAt(period: Period, instant: Instant, zone: Zone, weekStart: Weekday): Bounds {
  if (period === "MINUTE" || period === "HOUR") return clockPeriodAt(USUAL_SECONDS[period], instant, zone);
  const firstDay = firstDayOf(period, WallTime.at(instant, zone).epochDay, weekStart);
  const bounds = periodFromDay(period, firstDay, zone);
  if (instant.isBefore(bounds.end)) return bounds;
  // Newfoundland fell back from 00:01 to 23:01 until 2010: that hour shows a date which has already ended.
  return periodFromDay(period, addPeriods(period, firstDay, 1), zone);
}

export function checkPeriodCount(count: number): void {
  checkListLength(count, "periods", "Use a longer period or a shorter range.");
}

/** About how many periods the range touches, never too many. Refuses a list that is plainly too long. */
export function estimatePeriods(period: Period, range: Bounds, step = 1): number {
  const estimate = Math.floor((range.end.seconds - range.start.seconds) / USUAL_SECONDS[period] / step);
  checkPeriodCount(estimate - 2);
  return estimate + 1;
}

/** Every whole period that the range touches. A single instant touches the period that holds it. */
export function periodsTouching(period: Period, range: Bounds, zone: Zone, weekStart: Weekday): Bounds[] {
  estimatePeriods(period, range);
  return tile(range, (instant) => periodAt(period, instant, zone, weekStart));
}

export function tile(range: Bounds, boundsAt: (instant: Instant) => Bounds): Bounds[] {
  let last = boundsAt(range.start);
  const periods = [last];
  while (last.end.isBefore(range.end)) {
    checkPeriodCount(periods.length + 1);
    last = boundsAt(last.end);
    periods.push(last);
  }
  return periods;
}

function keyOf(period: DatePeriod, firstDay: number): string {
  const date = dateOf(firstDay);
  const year = formatYear(date.year);
  switch (period) {
    case "DAY":
      return formatDate(date);
    case "WEEK": {
      const iso = isoWeekOf(firstDay);
      return `${formatYear(iso.year)}-W${pad(iso.week)}`;
    }
    case "MONTH":
      return `${year}-${pad(date.month)}`;
    case "QUARTER":
      return `${year}-Q${(date.month + 2) / 3}`;
    case "HALF_YEAR":
      return `${year}-H${(date.month + 5) / 6}`;
    case "YEAR":
      return year;
  }
}

const KEYED_PERIODS = ["DAY", "WEEK", "MONTH", "QUARTER", "HALF_YEAR", "YEAR"] as const;

/** The date key of the period that the range is exactly, if there is one. */
export function dateKey(range: Bounds, zone: Zone): string | null {
  const length = range.end.seconds - range.start.seconds;
  const period = KEYED_PERIODS.find((kind) => length < USUAL_SECONDS[kind] * 1.1 + USUAL_SECONDS.DAY);
  if (!period) return null;
  const exact = periodAt(period, range.start, zone, "MONDAY");
  if (!exact.start.equals(range.start) || !exact.end.equals(range.end)) return null;
  return keyOf(period, WallTime.at(range.start, zone).epochDay);
}
