/** Dates as people type them: `oct 7, 1970`, `31/3/2014`, `November 3rd, 1986 at 4:30pm`. */
import { formatDate } from "../../time/iso-format";
import { MONTH_NAMES, MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { splitClock } from "../clock/split-clock";
import { checkWeekday, checkedDay, isRealDate } from "../dates/check-fields";
import { LocalReading } from "../dates/place-in-zone";
import type { Conventions, DateOrder } from "../options";
import { type Reading, ambiguous } from "../reading";
import { agreedYear } from "../respell";
import { everyYear, recurringReading } from "../dates/which-week-or-year";

type Fields = [year: number, month: number, day?: number];

const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const MONTH_AND_YEAR = /^(?:(\d{4})\/(\d\d?)|(\d\d?)\/(\d{4}))$/;

/** A stated order rules out that the year comes first. */
function fullYear(digits: string, dateOrder: DateOrder | undefined): number {
  if (digits.length === 4) return Number(digits);
  const agreed = agreedYear(digits);
  if (dateOrder && agreed) return agreed;
  const advice = agreed ? `, or set dateOrder to have it read as ${agreed}` : "";
  throw ambiguous(`The year could be 19${digits} or 20${digits}. Write all four digits${advice}.`);
}

/** The order that a date such as 31/3/2014 proves, "either" if it proves none, and undefined if none is needed. */
export function orderShownBy(text: string): DateOrder | "either" | undefined {
  const match = /(?:^|[ ,])(\d\d?)([-/])(\d\d?)\2\d{4}(?!\d)/.exec(text);
  if (!match) return undefined;
  const [first, second] = [Number(match[1]), Number(match[3])];
  if (first === second || (first > 12 && second > 12)) return undefined;
  return first > 12 ? "DMY" : second > 12 ? "MDY" : "either";
}

/** Dots put the day first, unless the second number cannot be a month. */
export function dotsIn(text: string): Reading["dots"] {
  const match = /(?:^|[ ,])(\d\d?)\. ?(\d\d?)\. ?(?:\d{4}|\d\d)(?![\d:])/.exec(text);
  const [first, second] = [Number(match?.[1]), Number(match?.[2])];
  if (!(first <= 12) || first === second) return undefined;
  return second > 12 ? "month first" : "day first by custom";
}

function dayAndMonth(match: RegExpExecArray, dateOrder: DateOrder | undefined): Fields {
  const [first, second, year] = [Number(match[1]), Number(match[3]), fullYear(match[4]!, dateOrder)];
  const shown =
    match[2] !== "."
      ? orderShownBy(match[0])
      : dotsIn(match[0]) === "month first" && (match[4]!.length === 4 || dateOrder === "MDY")
        ? "MDY"
        : "DMY";
  const order = shown === "either" ? dateOrder : (shown ?? dateOrder);
  if (shown === "either" && !order && isRealDate(year, first, second)) {
    const dayFirst = formatDate({ year, month: second, day: first });
    const monthFirst = formatDate({ year, month: first, day: second });
    throw ambiguous(`It could be ${dayFirst} (DMY) or ${monthFirst} (MDY). Set dateOrder to say which.`);
  }
  return order === "MDY" ? [year, first, second] : [year, second, first];
}

function numericDate(date: string, dateOrder: DateOrder | undefined): Fields | undefined {
  let match = YEAR_FIRST.exec(date);
  if (match) return [Number(match[1]), Number(match[3]), Number(match[4])];
  if ((match = YEAR_LAST.exec(date))) return dayAndMonth(match, dateOrder);
  if ((match = MONTH_AND_YEAR.exec(date)))
    return [Number(match[1] ?? match[4]), Number(match[2] ?? match[3])];
  return undefined;
}

/** The words of a date that names its month, with the month as a number. `3rd` becomes `3`. */
export function namedMonthParts(
  date: string,
): { month: number; numbers: string[]; monthAt: number } | undefined {
  const words = date
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, "")
    .split(/\. |[-/. ]|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/)
    .filter((word, index, all) => word !== "" || index < all.length - 1);
  const monthAt = words.findIndex((word) => MONTH_NUMBERS.has(word));
  const numbers = words.toSpliced(monthAt, 1);
  if (monthAt < 0 || numbers.length > 2 || !numbers.every((word) => /^(?:\d\d?|\d{4})$/.test(word)))
    return undefined;
  return { month: MONTH_NUMBERS.get(words[monthAt]!)!, numbers, monthAt };
}

function namedDate(date: string, dateOrder: DateOrder | undefined): Fields | undefined {
  const parts = namedMonthParts(date);
  // Latvian puts the year and the day both before the month.
  if (!parts || (parts.monthAt > 1 && parts.numbers[0]!.length < 4)) return undefined;
  const year = parts.numbers.find((word) => word.length === 4);
  const days = parts.numbers.filter((word) => word.length < 4);
  if (days.length === 2 && days[1]!.length === 2)
    return [fullYear(days[1]!, dateOrder), parts.month, Number(days[0])];
  if (year === undefined || parts.numbers.length - days.length > 1) return undefined;
  return [Number(year), parts.month, days[0] === undefined ? undefined : Number(days[0])];
}

/** Takes a weekday's name off either end of a date. */
export function withoutWeekday(date: string): [rest: string, weekday: number | undefined] {
  const words = date.split(" ");
  for (const at of words.length > 1 ? [0, words.length - 1] : []) {
    const weekday = WEEKDAY_NUMBERS.get(words[at]!.replace(/\.$/, ""));
    if (weekday !== undefined) return [words.toSpliced(at, 1).join(" "), weekday];
  }
  return [date, undefined];
}

export function readTyped(text: string, { dateOrder }: Conventions): Reading | undefined {
  const clock = splitClock(text);
  const [date, weekday] = withoutWeekday(clock.date);
  const fields = numericDate(date, dateOrder) ?? namedDate(date, dateOrder);
  if (!fields || (fields[2] === undefined && weekday !== undefined)) return undefined;
  const day = checkedDay(fields[0], fields[1], fields[2] ?? 1);
  checkWeekday(day, weekday);
  return Object.assign(new LocalReading(day, fields[2] === undefined ? "MONTH" : "DAY", clock), {
    dots: dotsIn(date),
  });
}

const YEARLESS = /^(?<first>\d\d?)(?:\/(?<slashed>\d\d?)|\. ?(?<dotted>\d\d?)\.)$/;

/** `7/28`, `28.7.` */
export function readYearless(text: string, { dateOrder }: Conventions): Reading | undefined {
  const clock = splitClock(text);
  const [date, weekday] = withoutWeekday(clock.date);
  const groups = YEARLESS.exec(date)?.groups;
  if (!groups) return undefined;
  const [first, second] = [Number(groups.first), Number(groups.slashed ?? groups.dotted)];
  const isOpen = first !== second && Math.max(first, second) <= 12 && Math.min(first, second) > 0;
  const order = groups.dotted ? "DMY" : dateOrder;
  if (isOpen && !order) {
    throw ambiguous(
      `It could be ${first} ${MONTH_NAMES[second - 1]} (DMY) or ${second} ${MONTH_NAMES[first - 1]} (MDY). Set dateOrder to say which.`,
    );
  }
  const [month, day] = (isOpen ? order === "MDY" : second > 12) ? [first, second] : [second, first];
  return recurringReading(everyYear(month, day, weekday), undefined, clock);
}
