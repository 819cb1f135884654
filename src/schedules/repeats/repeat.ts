/** Things that repeat, and the instants at which they come. */
import { type CivilDate, addMonths, dateOf } from "../../time/calendar";
import { type Duration, NANOS_PER_DAY } from "../../time/duration";
import { type Instant, earlier } from "../../time/instant";
import { type Meter, checkListLength } from "../../time/limits";
import { type Bounds, firstDayOf } from "../../time/period";
import { WallTime, startOfDay } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { COSTS } from "../../time/costs";

export interface Repeat {
  /** The instants inside the range, in order. */
  within(range: Bounds, zone: Zone, meter: Meter): Instant[];
}

export function checkCount(count: number): void {
  checkListLength(count, "occurrences", "Use a shorter range or a rarer repeat.");
}

/** Each is a multiple of the length from the range's start, so a clamped month end does not drift. */
export class EveryLength implements Repeat {
  constructor(private readonly length: Duration) {}

  within(range: Bounds, zone: Zone, meter: Meter): Instant[] {
    const nth = (count: number): Instant => this.length.times(count).addTo(range.start, zone);
    const found: Instant[] = [];
    for (let count = 0, next = range.start; next.isBefore(range.end); next = nth(++count)) {
      meter.spend(COSTS.repeatStep);
      // Samoa skipped 30 December 2011, so two dates in a row can give one instant.
      if (found.at(-1)?.isBefore(next) === false) continue;
      checkCount(found.length + 1);
      found.push(next);
    }
    return found;
  }
}

export interface CalendarRule {
  readonly months: ReadonlySet<number>;
  matchesDay(date: CivilDate, epochDay: number): boolean;
  /** Ascending. Without any, the day's first instant. */
  readonly secondsOfDay: readonly number[];
  /** True when it comes every hour, and so follows the clock through a repeated or skipped one. */
  readonly isHourly: boolean;
  /** A zone that the rule names for itself. */
  readonly zone?: Zone;
}

export class OnCalendar implements Repeat {
  constructor(private readonly rule: CalendarRule) {}

  within(range: Bounds, rangeZone: Zone, meter: Meter): Instant[] {
    const zone = this.rule.zone ?? rangeZone;
    // Keyed by second, since a skipped 02:30 moves onto a 03:30 that may be listed too.
    const found = new Map<number, Instant>();
    // A day more on each side, since a transition can move a time across midnight.
    const lastDay = WallTime.at(range.end, zone).epochDay + 1;
    let day = WallTime.at(range.start, zone).epochDay - 1;
    while (day <= lastDay) {
      const date = dateOf(day);
      const nextMonth = addMonths({ ...date, day: 1 }, 1);
      if (this.rule.months.has(date.month)) {
        meter.spend(COSTS.repeatDay);
        for (let dayOfMonth = date.day; day < nextMonth && day <= lastDay; day++, dayOfMonth++) {
          if (!this.rule.matchesDay({ year: date.year, month: date.month, day: dayOfMonth }, day)) continue;
          meter.spend(COSTS.repeatTimes(this.rule.secondsOfDay.length));
          for (const instant of this.instantsOn(day, zone)) {
            if (instant.isBefore(range.start) || !instant.isBefore(range.end)) continue;
            checkCount(found.set(instant.seconds, instant).size);
          }
        }
      } else meter.spend(COSTS.skippedDay);
      day = nextMonth;
    }
    return [...found.values()].sort((a, b) => a.compare(b));
  }

  private *instantsOn(day: number, zone: Zone): Iterable<Instant> {
    if (this.rule.secondsOfDay.length === 0) yield startOfDay(day, zone);
    for (const second of this.rule.secondsOfDay) {
      const wall = new WallTime(day, second, 0);
      if (!this.rule.isHourly) {
        yield wall.inZone(zone);
        continue;
      }
      const { earlier, later, kind } = wall.candidates(zone);
      if (kind !== "skipped") yield earlier;
      if (kind === "repeated") yield later;
    }
  }
}

/** A rule in every other day or week, beginning with the one that has its first time in the range. */
export class EveryOther implements Repeat {
  constructor(
    private readonly period: "DAY" | "WEEK",
    private readonly rule: CalendarRule,
  ) {}

  within(range: Bounds, rangeZone: Zone, meter: Meter): Instant[] {
    const { period, rule } = this;
    const zone = rule.zone ?? rangeZone;
    const days = period === "DAY" ? 1 : 7;
    const firstEnd = range.start.plusNanos(8n * NANOS_PER_DAY);
    const [first] = new OnCalendar(rule).within(
      { start: range.start, end: earlier(firstEnd, range.end) },
      zone,
      meter,
    );
    if (!first) return [];
    const origin = firstDayOf(period, WallTime.at(first, zone).epochDay, "MONDAY");
    const matchesDay = (date: CivilDate, day: number): boolean =>
      Math.floor((day - origin) / days) % 2 === 0 && rule.matchesDay(date, day);
    return new OnCalendar({ ...rule, matchesDay }).within(range, zone, meter);
  }
}
