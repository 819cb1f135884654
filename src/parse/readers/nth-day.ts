/** A day by its place in a period: `first monday of july`, `last day of february 2024`, `3rd friday of next month`. */
import { dateOf, epochDayOf, modulo, startOfWeek } from "../../time/calendar";
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { type DatePeriod, addPeriods, firstDayOf } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { splitClock } from "../clock/split-clock";
import { type ClockPart, localSpan, zoneOf } from "../dates/place-in-zone";
import { type Reader, type Reading, invalid } from "../reading";
import { type Recurring, recurringReading } from "../dates/which-week-or-year";
import { readPeriodOf } from "./english";

interface Place {
  /** Counted from 1. */
  readonly nth: number | "last";
  /** Undefined when every day counts. */
  readonly weekday: number | undefined;
}

const ORDINALS = ["first", "second", "third", "fourth", "fifth"];
const ORDINAL = String.raw`${ORDINALS.join("|")}|last|[1-9]\d{0,2}(?:st|nd|rd|th)`;
// The date's words come without "of", so the text itself is asked for it.
const WRITTEN = new RegExp(String.raw`\b(?:${ORDINAL}) [a-z]+ (?:of|in) `, "i");
const PARTS = new RegExp(`^(${ORDINAL}) ([a-z]+) (?:in )?(.+)$`);

function dayAt({ nth, weekday }: Place, period: DatePeriod, firstDay: number): number | undefined {
  const step = weekday === undefined ? 1 : 7;
  const first = firstDay + modulo(startOfWeek(firstDay, "MONDAY") + (weekday ?? 0) - firstDay, step);
  const count = Math.ceil((addPeriods(period, firstDay, 1) - first) / step);
  if (nth === "last") return first + (count - 1) * step;
  return nth <= count ? first + (nth - 1) * step : undefined;
}

function existing(day: number | undefined): number {
  if (day === undefined) throw invalid('That period has too few such days. Count fewer, or write "last".');
  return day;
}

/** With no year it comes round again, so `prefer` is asked about the day and not about its month. */
function inMonthOfAnyYear(place: Place, month: number): Recurring {
  return {
    period: "DAY",
    lacks: "year",
    inCycle: (cycles, today) => dayAt(place, "MONTH", epochDayOf(dateOf(today).year + cycles, month, 1)),
    check: existing,
  };
}

function inPeriod(place: Place, whole: Reading, clock: ClockPart): Reading {
  return {
    ownZone: clock.zone?.own,
    followsStart: whole.followsStart,
    resolve(setting) {
      const { conventions } = setting;
      const zone = zoneOf(clock, setting);
      const { start, period } = whole.resolve({ zone, conventions, now: () => setting.now() });
      if (!period || period === "MINUTE" || period === "HOUR" || period === "DAY")
        throw invalid('Days are counted in a whole week, month, quarter or year, such as "July 2024".');
      // The zone may have skipped the period's first day.
      const firstDay = firstDayOf(period, WallTime.at(start, zone).epochDay, conventions.weekStart);
      return localSpan(existing(dayAt(place, period, firstDay)), "DAY", clock, setting);
    },
  };
}

export function nthDayReader(readPeriod: Reader): Reader {
  return (text, conventions) => {
    if (!WRITTEN.test(text)) return undefined;
    const clock = splitClock(text);
    const [, ordinal = "", kind = "", of = ""] = PARTS.exec(clock.date) ?? [];
    const weekday = WEEKDAY_NUMBERS.get(kind);
    if (weekday === undefined && kind !== "day") return undefined;
    const nth = ordinal === "last" ? ordinal : ORDINALS.indexOf(ordinal) + 1 || parseInt(ordinal, 10);
    const month = MONTH_NUMBERS.get(of);
    if (month) return recurringReading(inMonthOfAnyYear({ nth, weekday }, month), undefined, clock);
    const whole = readPeriodOf(of, (words) => readPeriod(words, conventions));
    return whole && !whole.refersTo ? inPeriod({ nth, weekday }, whole, clock) : undefined;
  };
}
