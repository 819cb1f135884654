/** Things that repeat, and the instants at which they come. */
import { type CivilDate, addMonths, dateOf, daysInMonth } from "../../time/calendar";
import { type Duration, NANOS_PER_DAY } from "../../time/duration";
import { type Instant, earlier, later } from "../../time/instant";
import { type Meter, checkListLength } from "../../base/limits";
import { type Bounds, firstDayOf } from "../../time/period";
import { WallTime, startOfDay } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { COSTS } from "../../base/costs";

export interface Occurrence {
  readonly start: Instant;
  /** For a repeat that says when it ends. */
  readonly end?: Instant;
  /** Its end, if it lasts that long. */
  readonly after: (length: Duration) => Instant;
}

export interface Repeat {
  /** Those that start inside the range, in order. */
  within(range: Bounds, zone: Zone, meter: Meter): Occurrence[];
}

/**
 * Days and months count from what the rule asked for, so that periods meet. That is `wall`, though the clocks may have
 * skipped it, and on a month's last day it is `monthEndDay`, though the month may be shorter.
 */
export function occurrenceAt(start: Instant, wall: WallTime, zone: Zone, monthEndDay = 0): Occurrence {
  const after = ({ months, days, nanos }: Duration): Instant => {
    if (months === 0 && days === 0) return start.plusNanos(nanos);
    const date = dateOf(wall.epochDay);
    const day = date.day === daysInMonth(date.year, date.month) ? Math.max(date.day, monthEndDay) : date.day;
    return wall
      .onDay(addMonths({ ...date, day }, months) + days)
      .inZone(zone)
      .plusNanos(nanos);
  };
  return { start, after };
}

export function checkCount(count: number): void {
  checkListLength(count, "occurrences", "Use a shorter range or a rarer repeat.");
}

/** Each is a multiple of the length from the range's start, so a clamped month end does not drift. */
export class EveryLength implements Repeat {
  constructor(private readonly length: Duration) {}

  within(range: Bounds, zone: Zone, meter: Meter): Occurrence[] {
    const { months, days, nanos } = this.length;
    const origin = WallTime.at(range.start, zone);
    const date = dateOf(origin.epochDay);
    const nth = (count: number): Instant => this.length.times(count).addTo(range.start, zone);
    const after = (count: number, start: Instant, length: Duration): Instant => {
      if (length.plus(this.length.times(-1)).isZero) return nth(count + 1);
      if (nanos !== 0n) return length.addTo(start, zone);
      const wall = origin.onDay(addMonths(date, months * count) + days * count);
      return occurrenceAt(start, wall, zone, days === 0 ? date.day : 0).after(length);
    };
    const found: Occurrence[] = [];
    for (let count = 0, start = range.start; start.isBefore(range.end); start = nth(++count)) {
      meter.spend(COSTS.repeatStep);
      // Samoa skipped 30 December 2011, so two dates in a row can give one instant. The later is the date that it shows.
      if (found.at(-1)?.start.isBefore(start) === false) found.pop();
      checkCount(found.push({ start, after: after.bind(undefined, count, start) }));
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
  /** 31 for a rule that names the last day of the month. */
  readonly monthEndDay?: number;
  /** When each ends, in seconds on the clock from its day's midnight. */
  readonly endSecond?: number;
}

export class OnCalendar implements Repeat {
  constructor(private readonly rule: CalendarRule) {}

  within(range: Bounds, rangeZone: Zone, meter: Meter): Occurrence[] {
    const { zone = rangeZone, monthEndDay, endSecond } = this.rule;
    // Keyed by second, since a skipped 02:30 moves onto a 03:30 that may be listed too.
    const found = new Map<number, Occurrence>();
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
          const end = endSecond === undefined ? undefined : new WallTime(day, endSecond, 0).inZone(zone);
          for (const [start, wall] of this.timesOn(day, zone)) {
            if (start.isBefore(range.start) || !start.isBefore(range.end)) continue;
            const occurrence = occurrenceAt(start, wall, zone, monthEndDay);
            // A skipped start can move past its end.
            checkCount(
              found.set(start.seconds, end ? { ...occurrence, end: later(start, end) } : occurrence).size,
            );
          }
        }
      } else meter.spend(COSTS.skippedDay);
      day = nextMonth;
    }
    return [...found.values()].sort((a, b) => a.start.compare(b.start));
  }

  private *timesOn(day: number, zone: Zone): Iterable<[Instant, WallTime]> {
    if (this.rule.secondsOfDay.length === 0) yield [startOfDay(day, zone), new WallTime(day, 0, 0)];
    for (const second of this.rule.secondsOfDay) {
      const wall = new WallTime(day, second, 0);
      if (!this.rule.isHourly) {
        yield [wall.inZone(zone), wall];
        continue;
      }
      const { earlier, later, kind } = wall.candidates(zone);
      if (kind !== "skipped") yield [earlier, wall];
      if (kind === "repeated") yield [later, wall];
    }
  }
}

/** A rule in one of every so many days or weeks, beginning with the one that has its first time in the range. */
export class EveryNth implements Repeat {
  constructor(
    private readonly count: number,
    private readonly period: "DAY" | "WEEK",
    private readonly rule: CalendarRule,
  ) {}

  within(range: Bounds, rangeZone: Zone, meter: Meter): Occurrence[] {
    const { count, period, rule } = this;
    const zone = rule.zone ?? rangeZone;
    const days = period === "DAY" ? 1 : 7;
    const firstEnd = range.start.plusNanos(8n * NANOS_PER_DAY);
    const [first] = new OnCalendar(rule).within(
      { start: range.start, end: earlier(firstEnd, range.end) },
      zone,
      meter,
    );
    if (!first) return [];
    const origin = firstDayOf(period, WallTime.at(first.start, zone).epochDay, "MONDAY");
    const matchesDay = (date: CivilDate, day: number): boolean =>
      Math.floor((day - origin) / days) % count === 0 && rule.matchesDay(date, day);
    return new OnCalendar({ ...rule, matchesDay }).within(range, zone, meter);
  }
}
