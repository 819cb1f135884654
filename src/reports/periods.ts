import type { Weekday } from "../time/calendar";
import { earlier, later } from "../time/instant";
import { type Bounds, type Period, checkPeriodCount, tile } from "../time/period";
import { stepAt } from "../time/steps";
import type { Zone } from "../time/zones/zone";

export interface PeriodChoice {
  readonly by: Period;
  readonly step: number;
  readonly byStart: boolean;
}

/** The part of a calendar period that lies inside the range around it. */
export interface ReportPeriod extends Bounds {
  readonly whole: Bounds;
  /** Its place among all the periods of its level, from 1. */
  readonly number: number;
}

/** For each of these ranges, which follow each other, the periods that it touches. */
export function periodsIn(
  ranges: readonly Bounds[],
  { by, step }: PeriodChoice,
  zone: Zone,
  weekStart: Weekday,
): ReportPeriod[][] {
  let number = 0;
  return ranges.map((range) => {
    checkPeriodCount(number);
    return tile(range, (instant) => stepAt(by, step, instant, zone, weekStart)).map((whole) => ({
      start: later(whole.start, range.start),
      end: earlier(whole.end, range.end),
      whole,
      number: ++number,
    }));
  });
}
