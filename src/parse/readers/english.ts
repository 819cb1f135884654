/** Named days and periods: `yesterday at 10am`, `next monday`, `last quarter`, `december 20`. */
import { type Weekday, startOfWeek, weekdayOf } from "../../time/calendar";
import { WallTime, startOfDay } from "../../time/wall-time";
import { Instant } from "../../time/instant";
import { WEEKDAY_NUMBERS } from "../../time/names";
import { type Period, addPeriods, firstDayOf, periodAt } from "../../time/period";
import { type SplitText, splitClock } from "../clock/split-clock";
import { localSpan, todayOf, zoneOf } from "../dates/place-in-zone";
import type { Reading } from "../reading";
import {
  type Pick,
  type Recurring,
  everyWeek,
  everyYear,
  fromToday,
  inYearFromNow,
  recurringReading,
  weekdayInWeek,
} from "../dates/which-week-or-year";
import { readAnchor } from "./anchor";
import { namedMonthParts, withoutWeekday } from "./typed";

const DAYS_FROM_TODAY = new Map([
  ["today", 0],
  ["tomorrow", 1],
  ["yesterday", -1],
  ["day after tomorrow", 2],
  ["day before yesterday", -2],
]);

const DAYS_FROM_START = new Map([
  ["same day", 0],
  ["that day", 0],
  ["following day", 1],
  ["day after", 1],
]);

const PICKS = new Map<string, Pick>([
  ["this", "this"],
  ["current", "this"],
  ["next", "next"],
  ["last", "last"],
  ["previous", "last"],
]);
const STEPS: Record<Pick, number> = { last: -1, this: 0, next: 1 };

export const PERIOD_WORDS: ReadonlyMap<string, Period> = new Map<string, Period>([
  ["minute", "MINUTE"],
  ["hour", "HOUR"],
  ["day", "DAY"],
  ["week", "WEEK"],
  ["month", "MONTH"],
  ["quarter", "QUARTER"],
  ["half year", "HALF_YEAR"],
  ["half-year", "HALF_YEAR"],
  ["year", "YEAR"],
]);

/** Also reads the bare "month" of `end of the month`, which is the present one unless a start says otherwise. */
export function readPeriodOf(
  words: string,
  read: (text: string) => Reading | undefined,
): Reading | undefined {
  if (!PERIOD_WORDS.has(words.toLowerCase())) return read(words);
  const present = read(`this ${words}`);
  return present && { ...present, followsStart: "usually" };
}

function wholePeriod(period: Period, step: number, clock: SplitText): Reading | undefined {
  if (clock.time && (period === "MINUTE" || period === "HOUR")) return undefined;
  return {
    ownZone: clock.zone?.own,
    resolve(setting) {
      const { weekStart } = setting.conventions;
      if (period !== "MINUTE" && period !== "HOUR") {
        const present = firstDayOf(period, todayOf(clock, setting), weekStart);
        return localSpan(addPeriods(period, present, step), period, clock, setting);
      }
      const zone = zoneOf(clock, setting);
      const { start, end } = periodAt(period, setting.now(), zone, weekStart);
      const inside = step > 0 ? end : new Instant(start.seconds + step, 0);
      return { ...periodAt(period, inside, zone, weekStart), period };
    },
  };
}

/** Saturday and Sunday. They end their week whatever `weekStart` says, since a weekend is not cut in two. */
function weekend(step: number, clock: SplitText): Reading | undefined {
  if (clock.time) return undefined;
  return {
    ownZone: clock.zone?.own,
    resolve(setting) {
      const saturday = startOfWeek(todayOf(clock, setting), "MONDAY") + 5 + step * 7;
      const zone = zoneOf(clock, setting);
      return { start: startOfDay(saturday, zone), end: startOfDay(saturday + 2, zone), isDays: true };
    },
  };
}

/** The nearest Monday to Friday after, or before, today. */
function nearestWeekday(step: number, clock: SplitText): Reading {
  return fromToday(clock, (today) =>
    [1, 2, 3].map((days) => today + days * step).find((day) => weekdayOf(day) < 5)!,
  );
}

/** `6am the following day`, which means nothing without a start. */
function fromDayOfStart(days: number, clock: SplitText): Reading {
  return {
    ownZone: clock.zone?.own,
    refersTo: "start",
    resolve(setting) {
      const { start } = readAnchor("start")!.resolve(setting);
      return localSpan(WallTime.at(start, zoneOf(clock, setting)).epochDay + days, "DAY", clock, setting);
    },
  };
}

/** `monday next week`, `last week friday`. */
function weekdayOfWeek(clock: SplitText): Reading | undefined {
  const [rest, weekday] = withoutWeekday(clock.date);
  const pick = rest.endsWith(" week") ? PICKS.get(rest.slice(0, -" week".length)) : undefined;
  if (weekday === undefined || !pick) return undefined;
  const dayOf = (today: number, weekStart: Weekday): number =>
    weekdayInWeek(weekday, today, weekStart) + STEPS[pick] * 7;
  return { ...fromToday(clock, dayOf), lends: "week" };
}

/** A month, or a month and a day. */
function yearly(words: string): Recurring | undefined {
  const [date, weekday] = withoutWeekday(words);
  const parts = namedMonthParts(date);
  const [day, extra] = parts?.numbers ?? [];
  if (!parts || extra !== undefined || (day === undefined ? weekday !== undefined : day.length > 2))
    return undefined;
  return everyYear(parts.month, day === undefined ? undefined : Number(day), weekday);
}

/** `5 march last year`, `next year in june`. */
function dateOfYear(clock: SplitText): Reading | undefined {
  const { word = "", date = "" } =
    (
      /^(?<date>.+) (?<word>[a-z]+) year$/.exec(clock.date) ??
      /^(?<word>[a-z]+) year (?:in )?(?<date>.+)$/.exec(clock.date)
    )?.groups ?? {};
  const pick = PICKS.get(word);
  const what = pick && yearly(date);
  return what && inYearFromNow(what, STEPS[pick], clock);
}

function recurring(words: string, pick: Pick | undefined, clock: SplitText): Reading | undefined {
  const weekday = WEEKDAY_NUMBERS.get(words.replace(/\.$/, ""));
  const what = weekday === undefined ? yearly(words) : everyWeek(weekday);
  return what && recurringReading(what, pick, clock);
}

export function readEnglish(text: string): Reading | undefined {
  const clock = splitClock(text);
  const { date } = clock;
  if (date === "") return clock.time && { ...fromToday(clock, (today) => today), lacks: "date" };
  const days = DAYS_FROM_TODAY.get(date);
  if (days !== undefined) return fromToday(clock, (today) => today + days);
  const daysFromStart = DAYS_FROM_START.get(date);
  if (daysFromStart !== undefined) return fromDayOfStart(daysFromStart, clock);

  const [, first = "", rest = ""] = /^([a-z]+)[ -](.+)$/.exec(date) ?? [];
  const pick = PICKS.get(first);
  const period = PERIOD_WORDS.get(rest);
  if (pick && period) {
    const reading = wholePeriod(period, STEPS[pick], clock);
    return reading && period === "DAY" && pick !== "this" ? { ...reading, followsStart: "always" } : reading;
  }
  if (pick && rest === "weekend") return weekend(STEPS[pick], clock);
  if (pick && pick !== "this" && rest === "weekday") return nearestWeekday(STEPS[pick], clock);
  return weekdayOfWeek(clock) ?? dateOfYear(clock) ?? recurring(pick ? rest : date, pick, clock);
}
