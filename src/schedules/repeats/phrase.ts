/** A repeat in English: `mondays and fridays at 9:30`, `last thursday of the month`, `every other tuesday`. */
import { zoneOf } from "../../parse/dates/place-in-zone";
import { checkDayOfYear } from "../../parse/dates/which-week-or-year";
import { namedMonthParts } from "../../parse/readers/typed";
import { ambiguous, invalid } from "../../parse/reading";
import { type CivilDate, SECONDS_PER_DAY, daysInMonth, weekdayOf } from "../../time/calendar";
import { NUMBER_WORDS } from "../../parse/lengths/number-words";
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import type { Zone } from "../../time/zones/zone";
import { splitTimes } from "./phrase-times";
import { type CalendarRule, EveryNth, OnCalendar, type Repeat } from "./repeat";

type Days = Pick<CalendarRule, "months" | "matchesDay" | "monthEndDay">;

const ALL_MONTHS = new Set([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
const GROUPS = new Map([
  ["day", [0, 1, 2, 3, 4, 5, 6]],
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
]);

const singular = (word: string): string => word.replace(/(?<=day|end)s$/, "");

const weekdayNamed = (word: string): number | undefined => WEEKDAY_NUMBERS.get(singular(word));

/** `monday`, `mon-fri`, `weekdays`. */
function weekdaysIn(word: string): number[] | undefined {
  const ends = word.split("-").map(weekdayNamed);
  const [from, to] = [ends[0], ends.at(-1)];
  if (from === undefined || to === undefined || ends.length > 2) return GROUPS.get(singular(word));
  return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, step) => (from + step) % 7);
}

/** `mondays and fridays`, `day`. */
function daysOfWeek(date: string): Days | undefined {
  const weekdays = new Set<number>();
  for (const word of (date || "day").split(" ").filter((each) => each !== "and")) {
    // Beside other words, "day" would swallow them.
    const days = singular(word) === "day" && date.includes(" ") ? undefined : weekdaysIn(word);
    if (!days) return undefined;
    for (const day of days) weekdays.add(day);
  }
  return weekdays.size === 0
    ? undefined
    : { months: ALL_MONTHS, matchesDay: (_date, day) => weekdays.has(weekdayOf(day)) };
}

const ORDINALS = String.raw`\d\d?(?:st|nd|rd|th)(?: (?:and )?\d\d?(?:st|nd|rd|th))*`;
const MONTHLY = new RegExp(`^(${ORDINALS}) month$`);

/** `december 25th`, `1st and 15th of the month`. */
function daysOfMonth(date: string): Days | undefined {
  const monthly = MONTHLY.exec(date)?.[1];
  const yearly = namedMonthParts(date);
  const written = monthly ?? (yearly?.numbers.length === 1 ? yearly.numbers[0] : undefined);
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
  const [named, monthNumber] = [weekdayNamed(kind), MONTH_NUMBERS.get(month)];
  const weekdays = named !== undefined ? [named] : /^(?:week)?day$/.test(kind) ? GROUPS.get(kind) : undefined;
  if (places === undefined || !weekdays || !(monthNumber ?? month === "month")) return undefined;
  const wanted = new Set(places.split(" ").map((word) => PLACES.get(word)));
  return {
    months: monthNumber ? new Set([monthNumber]) : ALL_MONTHS,
    monthEndDay: kind === "day" && wanted.has(-1) ? 31 : undefined,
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

const DAY_NAME = String.raw`\b((?:${[...WEEKDAY_NUMBERS.keys()].join("|")})s?)\b`;
const DAY_RANGE = new RegExp(`(?:from )?${DAY_NAME}(?: ?[-–—] ?| (?:to|through|thru) )${DAY_NAME}`, "gi");

const ADVERBS: Record<string, string> = {
  daily: "day",
  weekly: "week",
  fortnight: "2 week",
  fortnightly: "2 week",
  monthly: "month",
  yearly: "year",
  annually: "year",
};
const ADVERB = new RegExp(String.raw`\b(?:${Object.keys(ADVERBS).join("|")})\b`);
const UNIT = "(?<unit>day|week|month|year)s?";
const OFTEN_FIRST = new RegExp(
  String.raw`^(?:once an? |every )?(?:(?<many>\w+) )??${UNIT}(?: (?<rest>.+))?$`,
);
const OFTEN_LAST = new RegExp(String.raw`^(?<rest>.+) (?:every|each) (?:(?<many>\w+) )?${UNIT}$`);

/** How often it comes, and the words that say on which days: `2 weeks monday`, `monthly 15th`, `other tuesday`. */
function frequencyOf(date: string): { count: number; unit?: string; rest: string } {
  const words = date
    .replace(ADVERB, (adverb) => `every ${ADVERBS[adverb]}`)
    .replace(/^(other|alternate) (?!(?:day|week|month|year)s?\b|.*weekday)/, "$1 week ");
  const { many = "1", unit, rest = "" } = (OFTEN_FIRST.exec(words) ?? OFTEN_LAST.exec(words))?.groups ?? {};
  const count = /^(?:other|alternate)$/.test(many) ? 2 : (NUMBER_WORDS.get(many) ?? Number(many));
  return unit && Number.isInteger(count) && count > 0 ? { count, unit, rest } : { count: 1, rest: date };
}

/** Undefined where the days do not suit the unit, as in `monthly on monday`. */
function daysEvery(unit: string | undefined, count: number, rest: string): Days | undefined {
  const byDate = (words: string): Days | undefined => daysOfMonth(words) ?? placedDays(words);
  if (unit === undefined) return daysOfWeek(rest) ?? byDate(rest);
  if (unit === "day") return count === 1 || rest === "" ? daysOfWeek(rest) : undefined;
  if (unit === "week") return rest === "" ? undefined : daysOfWeek(rest);
  const days = byDate(unit === "month" ? `${rest.replace(/ (?:in )?month$|(?<=day) in$/, "")} month` : rest);
  return count === 1 && days?.months.size === (unit === "month" ? 12 : 1) ? days : undefined;
}

export function readPhrase(text: string, zoneInForce: Zone): Repeat | undefined {
  const { date, time, zone, endSecond } = splitTimes(
    text.replace(DAY_RANGE, "$1-$2").replace(/\b(?:(week) (?=days?\b)|(weekend) days?\b)/gi, "$1$2"),
  );
  checkIsNotEverySecond(date);
  const { count, unit, rest } = frequencyOf(date);
  const days = daysEvery(unit, count, rest);
  if (!days || (date === "" && !time)) return undefined;
  if (time && (time.nanos > 0 || time.seconds === SECONDS_PER_DAY))
    throw invalid("Its time of day must be a whole second before 24:00.");
  const rule = {
    ...days,
    secondsOfDay: time ? [time.seconds] : [],
    endSecond,
    isHourly: false,
    zone: zoneOf({ zone }, { zone: zoneInForce }),
  };
  return count === 1 ? new OnCalendar(rule) : new EveryNth(count, unit === "day" ? "DAY" : "WEEK", rule);
}
