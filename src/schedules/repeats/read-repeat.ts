/** Reads how something repeats: a cron line, an RRULE, a phrase or a length. */
import { SECONDS_PER_DAY, daysInMonth, weekdayOf } from "../../time/calendar";
import type { Duration } from "../../time/duration";
import { TimediffError, badInput, quote } from "../../time/errors";
import { WEEKDAY_NUMBERS } from "../../time/names";
import { type CalendarRule, EveryLength, OnCalendar, type Repeat } from "./repeat";
import type { Zone } from "../../time/zones/zone";
import { splitClock } from "../../parse/clock/split-clock";
import type { Meter } from "../../time/limits";
import { looksLikeCron, readCron } from "./cron";
import { ByRecurrenceRule, looksLikeRrule } from "./icalendar-lines";
import { matchLength } from "../../parse/lengths/length";
import { zoneOf } from "../../parse/dates/place-in-zone";
import { namedMonthParts } from "../../parse/readers/typed";
import { invalid } from "../../parse/reading";
import { checkDayOfYear } from "../../parse/dates/which-week-or-year";
import { checkLength, tidy } from "../../parse/text";

type Days = Pick<CalendarRule, "months" | "matchesDay">;

const ALL_MONTHS = new Set([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
const GROUPS = new Map([
  ["day", [0, 1, 2, 3, 4, 5, 6]],
  ["daily", [0, 1, 2, 3, 4, 5, 6]],
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
]);
const ADVERBS = new Map([
  ["hourly", "1h"],
  ["daily", "1d"],
  ["weekly", "1w"],
  ["monthly", "1mo"],
  ["quarterly", "3mo"],
  ["yearly", "1y"],
]);

/** `monday`, `mondays and fridays`, `weekdays`, `day`. */
function daysOfWeek(date: string): Days | undefined {
  const weekdays = new Set<number>();
  for (const word of (date || "day").split(" ").filter((each) => each !== "and")) {
    const singular = word.replace(/(?<=day|end)s$/, "");
    const named = WEEKDAY_NUMBERS.get(singular);
    const days = named === undefined ? GROUPS.get(singular) : [named];
    if (!days) return undefined;
    for (const day of days) weekdays.add(day);
  }
  return weekdays.size === 0
    ? undefined
    : { months: ALL_MONTHS, matchesDay: (_date, day) => weekdays.has(weekdayOf(day)) };
}

/** `december 25th`, `15th of the month`, `last day of the month`. */
function daysOfMonth(date: string): Days | undefined {
  const [, before, after] =
    /^(?:(\d\d?(?:st|nd|rd|th)|last day) (?:every |each )?month|month (\d\d?(?:st|nd|rd|th)|last day))$/.exec(
      date,
    ) ?? [];
  const monthly = before ?? after;
  if (monthly === "last day") {
    return { months: ALL_MONTHS, matchesDay: ({ year, month, day }) => day === daysInMonth(year, month) };
  }
  const yearly = namedMonthParts(date);
  const written = monthly ?? (yearly?.numbers.length === 1 ? yearly.numbers[0] : undefined);
  if (written === undefined) return undefined;
  const wanted = parseInt(written, 10);
  checkDayOfYear(yearly?.month ?? 1, wanted);
  return { months: yearly ? new Set([yearly.month]) : ALL_MONTHS, matchesDay: ({ day }) => day === wanted };
}

function readPhrase(text: string, zoneInForce: Zone): CalendarRule | undefined {
  const { date, time, zone } = splitClock(text);
  const days = date === "" && !time ? undefined : (daysOfWeek(date) ?? daysOfMonth(date));
  if (!days) return undefined;
  if (time && (time.nanos > 0 || time.seconds === SECONDS_PER_DAY)) {
    throw invalid("Its time of day must be a whole second before 24:00.");
  }
  return {
    ...days,
    secondsOfDay: time ? [time.seconds] : [],
    isHourly: false,
    zone: zoneOf({ zone }, { zone: zoneInForce }),
  };
}

function readLength(text: string): Duration | undefined {
  const length = matchLength(ADVERBS.get(text.toLowerCase()) ?? text) ?? matchLength(`1 ${text}`);
  if (length && (length.isZero || length.hasNegativePart))
    throw badInput("A length to repeat by must be above zero.");
  return length;
}

export function readRepeat(every: string, zone: Zone, meter: Meter): Repeat {
  const text = tidy(checkLength(every)).replace(/^(?:every|each) /i, "");
  try {
    if (looksLikeCron(text)) return new OnCalendar(readCron(text, meter));
    if (looksLikeRrule(text)) return new ByRecurrenceRule(text);
    // "mon" alone is Monday, though "1 mon" is a month.
    const length = WEEKDAY_NUMBERS.has(text.toLowerCase()) ? undefined : readLength(text);
    if (length) return new EveryLength(length);
    const rule = readPhrase(text, zone);
    if (rule) return new OnCalendar(rule);
    throw invalid(
      'Use a cron line ("0 9 * * 1-5"), an RRULE, a phrase ("monday at 10pm") or a length ("P1M").',
    );
  } catch (error) {
    if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED" || error.field === "every")
      throw error;
    const code = error.code === "INVALID_TIME" ? "BAD_USER_INPUT" : error.code;
    throw new TimediffError(code, `${quote(every)} cannot be read as a repeat. ${error.message}`, "every");
  }
}
