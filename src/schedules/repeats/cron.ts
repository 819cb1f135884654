/** Cron as crontab(5) has it, with Quartz's additions. cron-parser reads each value; the days are our calendar's. */
import { CronExpressionParser } from "cron-parser";
import { invalid } from "../../parse/reading";
import { type CivilDate, daysInMonth, epochDayOf, modulo, weekdayOf } from "../../time/calendar";
import { TimediffError } from "../../base/errors";
import type { Meter } from "../../base/limits";
import { inOurOrder } from "./cron-dialects";
import type { CalendarRule } from "./repeat";
import { COSTS } from "../../base/costs";

type DayTest = (date: CivilDate, epochDay: number) => boolean;
type Fields = ReturnType<typeof CronExpressionParser.parse>["fields"];

const FIELD_NAMES = ["second", "minute", "hour", "dayOfMonth", "month", "dayOfWeek"] as const;
type FieldName = (typeof FIELD_NAMES)[number];

const ALIASES: Record<string, string> = { "@midnight": "@daily" };

export function looksLikeCron(text: string): boolean {
  const fields = text.split(" ");
  return (
    /^@[a-z]|^cron ?\(/i.test(text) ||
    (fields.length >= 5 && fields.slice(0, 2).every((field) => /^[\d*,/H()-]+$/i.test(field)))
  );
}

function parse(line: string): Fields {
  try {
    return CronExpressionParser.parse(line).fields;
  } catch (error) {
    throw invalid(`As a cron line: ${(error as Error).message}.`);
  }
}

/** One item of a list at a time, since the library refuses lists that overlap, such as 0,7. */
function parseItem<Name extends FieldName>(name: Name, item: string): Fields[Name] {
  if (item === "") throw invalid("As a cron line, it has an empty item in a list.");
  return parse(
    FIELD_NAMES.map((each) =>
      each === name ? item : each === "second" || each === "minute" ? "0" : "*",
    ).join(" "),
  )[name];
}

/** The first and the last value of each field. */
const CYCLES: Record<FieldName, [first: number, last: number]> = {
  second: [0, 59],
  minute: [0, 59],
  hour: [0, 23],
  dayOfMonth: [1, 31],
  month: [1, 12],
  dayOfWeek: [0, 6],
};

/** A range that wraps, such as `NOV-FEB` or `22-4/2`, becomes the two on each side of the wrap. */
function unwrapped(name: FieldName, item: string): string[] {
  const [, fromText, toText, stepText] = /^(\d+|[A-Z]{3})-(\d+|[A-Z]{3})(?:\/([1-9]\d*))?$/.exec(item) ?? [];
  if (fromText === undefined || toText === undefined) return [item];
  const [first, last] = CYCLES[name];
  // Sunday is both 0 and 7, and a range that ends on 7 does not wrap.
  const valueOf = (text: string): number => Number(parseItem(name, text).values[0]);
  const [from, to] = [valueOf(fromText) % (last + 1), toText === "7" ? 7 : valueOf(toText)];
  const step = Number(stepText ?? 1);
  if (from <= to) return [fromText === "7" && to < 7 ? `${from}-${to}/${step}` : item];
  if (name === "dayOfMonth" && step > 1)
    throw invalid("A step cannot wrap past the end of a month, as months differ in length. List the days.");
  const resume = first + modulo(from - last - 1, step);
  return [`${from}-${last}/${step}`, ...(resume <= to ? [`${resume}-${to}/${step}`] : [])];
}

function itemsOf(name: FieldName, field: string): string[] {
  return [...new Set(field.split(","))].flatMap((item) => unwrapped(name, item));
}

function valuesOf(name: "second" | "minute" | "hour" | "month", field: string): number[] {
  return [
    ...new Set(itemsOf(name, field).flatMap((item) => [...parseItem(name, item).values] as number[])),
  ].sort((a, b) => a - b);
}

/** Quartz's `15W`: the Monday to Friday nearest that day, within its month. */
function nearestWeekday({ year, month }: CivilDate, day: number): number {
  const weekday = weekdayOf(epochDayOf(year, month, day));
  if (weekday === 5) return day === 1 ? 3 : day - 1;
  return weekday === 6 ? (day === daysInMonth(year, month) ? day - 2 : day + 1) : day;
}

function monthDayTest(item: string): DayTest {
  const {
    day,
    back = 0,
    near,
  } = /^(?:L(?:-(?<back>\d\d?))?|(?<day>[12]?\d|3[01])(?=W))(?<near>W)?$/.exec(item)?.groups ?? {
    day: "list",
  };
  if (day === "list") {
    const days = new Set<number | string>(parseItem("dayOfMonth", item).values);
    return (date) => days.has(date.day);
  }
  return (date) => {
    const last = daysInMonth(date.year, date.month);
    const wanted = day === undefined ? last - Number(back) : Number(day);
    return wanted >= 1 && wanted <= last && date.day === (near ? nearestWeekday(date, wanted) : wanted);
  };
}

function weekdayTest(item: string): DayTest {
  const { values, nthDay } = parseItem("dayOfWeek", item);
  const days = new Set(values.map((value) => parseInt(String(value), 10) % 7));
  if (days.has(NaN)) throw invalid("In the weekday field, L needs a day before it, such as FRIL.");
  const isLastOnly = item.endsWith("L");
  return ({ year, month, day }, epochDay) =>
    days.has((weekdayOf(epochDay) + 1) % 7) &&
    (!nthDay || Math.ceil(day / 7) === nthDay) &&
    (!isLastOnly || day + 7 > daysInMonth(year, month));
}

function yearTest(item: string): DayTest {
  const { from, to, step } = /^(?:\*|(?<from>\d{4})(?:-(?<to>\d{4}))?)(?:\/(?<step>[1-9]\d*))?$/.exec(item)
    ?.groups ?? { from: "bad" };
  if (from === "bad") throw invalid("Its last field must be years, such as *, 2025 or 2025-2030.");
  const first = Number(from ?? 1970);
  const last = Number(to ?? (step === undefined ? from : undefined) ?? 9999);
  return ({ year }) =>
    item === "*" || (year >= first && year <= last && (year - first) % Number(step ?? 1) === 0);
}

function anyOf(tests: DayTest[]): DayTest {
  return tests.length === 1 ? tests[0]! : (date, day) => tests.some((test) => test(date, day));
}

/** Always seven. */
function fieldsOf(line: string): string[] {
  if (line.startsWith("@"))
    return [
      ...parse(ALIASES[line.toLowerCase()] ?? line.toLowerCase())
        .stringify(true)
        .split(" "),
      "*",
    ];
  const random = "H picks a value at random, so it has no single answer.";
  if (/\/H/i.test(line)) throw new TimediffError("INVALID_TIME", random, "every");
  if (/(?<![a-z])H/i.test(line)) throw invalid(random);
  return inOurOrder(line.toUpperCase());
}

export function readCron(line: string, meter: Meter): CalendarRule {
  meter.spend(line.split(/[ ,-]/).length * COSTS.cronItem);
  const [second = "", minute = "", hour = "", monthDay = "", month = "", weekday = "", year = ""] =
    fieldsOf(line);
  const [onMonthDay, onWeekday, inYear] = [
    anyOf(itemsOf("dayOfMonth", monthDay).map(monthDayTest)),
    anyOf(itemsOf("dayOfWeek", weekday).map(weekdayTest)),
    anyOf(year.split(",").map(yearTest)),
  ];
  // A day matches either field when both are restricted. One that starts with * is not, even with a step.
  const isEither = !/^[*?]/.test(monthDay) && !/^[*?]/.test(weekday);
  const [hours, minutes, seconds] = [
    valuesOf("hour", hour),
    valuesOf("minute", minute),
    valuesOf("second", second),
  ];
  return {
    months: new Set(valuesOf("month", month)),
    matchesDay: (date, day) =>
      inYear(date, day) &&
      (isEither
        ? onMonthDay(date, day) || onWeekday(date, day)
        : onMonthDay(date, day) && onWeekday(date, day)),
    secondsOfDay: hours.flatMap((h) => minutes.flatMap((m) => seconds.map((s) => h * 3600 + m * 60 + s))),
    isHourly: hours.length === 24,
    monthEndDay: monthDay.split(",").includes("L") ? 31 : undefined,
  };
}
