/** A repeat in English: `mondays and fridays at 9:30`, `last thursday of the month`, `every other tuesday`. */
import { splitClock } from "../../parse/clock/split-clock";
import { zoneOf } from "../../parse/dates/place-in-zone";
import { checkDayOfYear } from "../../parse/dates/which-week-or-year";
import { namedMonthParts } from "../../parse/readers/typed";
import { ambiguous, invalid } from "../../parse/reading";
import { type CivilDate, SECONDS_PER_DAY, daysInMonth, weekdayOf } from "../../time/calendar";
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import type { Zone } from "../../time/zones/zone";
import { type CalendarRule, EveryOther, OnCalendar, type Repeat } from "./repeat";

type Days = Pick<CalendarRule, "months" | "matchesDay">;

const ALL_MONTHS = new Set([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
const GROUPS = new Map([
  ["day", [0, 1, 2, 3, 4, 5, 6]],
  ["daily", [0, 1, 2, 3, 4, 5, 6]],
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
]);

const singular = (word: string): string => word.replace(/(?<=day|end)s$/, "");

/** `monday`, `mondays and fridays`, `weekdays`, `day`. */
function daysOfWeek(date: string): Days | undefined {
  const weekdays = new Set<number>();
  for (const word of (date || "day").split(" ").filter((each) => each !== "and")) {
    const named = WEEKDAY_NUMBERS.get(singular(word));
    const days = named === undefined ? GROUPS.get(singular(word)) : [named];
    if (!days) return undefined;
    for (const day of days) weekdays.add(day);
  }
  return weekdays.size === 0
    ? undefined
    : { months: ALL_MONTHS, matchesDay: (_date, day) => weekdays.has(weekdayOf(day)) };
}

const ORDINALS = String.raw`\d\d?(?:st|nd|rd|th)(?: (?:and )?\d\d?(?:st|nd|rd|th))*`;
const MONTHLY = new RegExp(`^(?:(${ORDINALS}) (?:every |each )?month|month (${ORDINALS}))$`);

/** `december 25th`, `1st and 15th of the month`. */
function daysOfMonth(date: string): Days | undefined {
  const [, before, after] = MONTHLY.exec(date) ?? [];
  const yearly = namedMonthParts(date);
  const written = before ?? after ?? (yearly?.numbers.length === 1 ? yearly.numbers[0] : undefined);
  const wanted = written?.match(/\d+/g)?.map(Number);
  if (!wanted) return undefined;
  for (const day of wanted) checkDayOfYear(yearly?.month ?? 1, day);
  return {
    months: yearly ? new Set([yearly.month]) : ALL_MONTHS,
    matchesDay: ({ day }) => wanted.includes(day),
  };
}

/** Counted from 1, or from -1 at the month's end. */
const PLACES = new Map([
  ...["first", "second", "third", "fourth", "fifth"].map((word, index) => [word, index + 1] as const),
  ...["1st", "2nd", "3rd", "4th", "5th"].map((word, index) => [word, index + 1] as const),
  ["last", -1],
]);
const PLACE = `(?:${[...PLACES.keys()].join("|")})`;
const PLACED_DAYS = `(?<places>${PLACE}(?: (?:and )?${PLACE})*) (?<kind>[a-z]+)`;
const IN_MONTH = new RegExp(`^${PLACED_DAYS} (?:in )?(?:every |each )?(?<month>[a-z]+)$`);
const MONTH_FIRST = new RegExp(`^(?<month>[a-z]+) ${PLACED_DAYS}$`);

/** How many of a month's days fit, going one way from this one and counting it. */
function countTowardsEdge(date: CivilDate, epochDay: number, way: number, weekdays: number[]): number {
  const length = way < 0 ? date.day : daysInMonth(date.year, date.month) - date.day + 1;
  let count = 0;
  for (let step = 0; step < length; step++) if (weekdays.includes(weekdayOf(epochDay + step * way))) count++;
  return count;
}

/** `last thursday of the month`, `first and third monday of every month`, `last weekday of december`. */
function placedDays(date: string): Days | undefined {
  const { places, kind = "", month = "" } = (IN_MONTH.exec(date) ?? MONTH_FIRST.exec(date))?.groups ?? {};
  const [named, monthNumber] = [WEEKDAY_NUMBERS.get(singular(kind)), MONTH_NUMBERS.get(month)];
  const weekdays = named !== undefined ? [named] : /^(?:week)?day$/.test(kind) ? GROUPS.get(kind) : undefined;
  if (places === undefined || !weekdays || !(monthNumber ?? /^month(?:ly)?$/.test(month))) return undefined;
  const wanted = new Set(places.split(" ").map((word) => PLACES.get(word)));
  return {
    months: monthNumber ? new Set([monthNumber]) : ALL_MONTHS,
    matchesDay: (each, day) =>
      weekdays.includes(weekdayOf(day)) &&
      [-1, 1].some((way) => wanted.has(-way * countTowardsEdge(each, day, way, weekdays))),
  };
}

function checkIsNotEverySecond(date: string): void {
  const weekday = /^(?:second|2nd) ([a-z]+)$/.exec(date)?.[1];
  if (weekday !== undefined && WEEKDAY_NUMBERS.has(weekday))
    throw ambiguous(`Write "every other ${weekday}" or "second ${weekday} of the month".`);
}

export function readPhrase(text: string, zoneInForce: Zone): Repeat | undefined {
  const { date, time, zone } = splitClock(text);
  checkIsNotEverySecond(date);
  // "Every other weekday" would skip days, and not weeks.
  const alternate = /^(?:other(?: week)?|alternate|(?:2|two) weeks|fortnight(?:ly)?) (?!.*weekday)(.+)$/.exec(
    date,
  )?.[1];
  const days =
    alternate === undefined
      ? (daysOfWeek(date) ?? daysOfMonth(date) ?? placedDays(date))
      : daysOfWeek(alternate);
  if (!days || (date === "" && !time)) return undefined;
  if (time && (time.nanos > 0 || time.seconds === SECONDS_PER_DAY))
    throw invalid("Its time of day must be a whole second before 24:00.");
  const rule = {
    ...days,
    secondsOfDay: time ? [time.seconds] : [],
    isHourly: false,
    zone: zoneOf({ zone }, { zone: zoneInForce }),
  };
  return alternate === undefined
    ? new OnCalendar(rule)
    : new EveryOther(date === "other day" ? "DAY" : "WEEK", rule);
}
