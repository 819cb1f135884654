/** cron-parser reads the fields. The instants come from our own calendar, as everywhere else. */
import { CronExpressionParser } from "cron-parser";
import { type CivilDate, daysInMonth, weekdayOf } from "../../time/calendar";
import type { CalendarRule } from "./repeat";
import { invalid } from "../../parse/reading";

export function looksLikeCron(text: string): boolean {
  const fields = text.split(" ");
  return (
    text.startsWith("@") ||
    (fields.length >= 5 && fields.slice(0, 2).every((field) => /^[\d*,/-]+$/.test(field)))
  );
}

function parseFields(line: string): ReturnType<typeof CronExpressionParser.parse>["fields"] {
  if (/(?:^|[ ,])h\b/i.test(line)) throw invalid("H picks a value at random, so it has no single answer.");
  try {
    return CronExpressionParser.parse(
      line.startsWith("@") ? line.toLowerCase().replace("@midnight", "@daily") : line.toUpperCase(),
    ).fields;
  } catch (error) {
    throw invalid(`As a cron line: ${(error as Error).message}.`);
  }
}

export function readCron(line: string): CalendarRule {
  const { second, minute, hour, dayOfMonth, month, dayOfWeek } = parseFields(line);
  const monthDays = new Set<number | string>(dayOfMonth.values);
  const weekDays = new Set<number | string>(dayOfWeek.values);
  const lastWeekDays = new Set(
    [...weekDays].filter((day) => typeof day === "string").map((day) => parseInt(day, 10) % 7),
  );

  const onMonthDay = (date: CivilDate): boolean =>
    monthDays.has(date.day) || (monthDays.has("L") && date.day === daysInMonth(date.year, date.month));
  const onWeekDay = (date: CivilDate, epochDay: number): boolean => {
    const fromSunday = (weekdayOf(epochDay) + 1) % 7;
    if (lastWeekDays.has(fromSunday) && date.day + 7 > daysInMonth(date.year, date.month)) return true;
    const isListed = weekDays.has(fromSunday) || (fromSunday === 0 && weekDays.has(7));
    return isListed && (!dayOfWeek.nthDay || Math.ceil(date.day / 7) === dayOfWeek.nthDay);
  };
  // In cron, a day matches either field when both are restricted.
  const isEither = !dayOfMonth.isWildcard && !dayOfWeek.isWildcard;

  return {
    months: new Set(month.values),
    matchesDay: (date, day) =>
      isEither ? onMonthDay(date) || onWeekDay(date, day) : onMonthDay(date) && onWeekDay(date, day),
    secondsOfDay: hour.values.flatMap((h) =>
      minute.values.flatMap((m) => second.values.map((s) => h * 3600 + m * 60 + s)),
    ),
    isHourly: hour.values.length === 24,
  };
}
