/** Makes a time of the fields that a layout found. */
import { dateOf } from "../../time/calendar";
import { Instant } from "../../time/instant";
import type { DatePeriod } from "../../time/period";
import {
  type TimeOfDay,
  checkWeekday,
  checkedDay,
  checkedOrdinalDay,
  checkedTime,
  checkedWeekDay,
  hourFromDial,
} from "../dates/check-fields";
import { type ClockPart, LocalReading } from "../dates/place-in-zone";
import { ExactReading, type Reading, ambiguous, invalid } from "../reading";
import { everyWeek, everyYear, fromToday, recurringReading } from "../dates/which-week-or-year";
import { type Found, writtenZoneOf } from "./elements";

function timeOf({ hour, dialHour, afternoon, minute, second, nanos }: Found): TimeOfDay | undefined {
  if (dialHour !== undefined && afternoon === undefined && hour === undefined) {
    throw ambiguous(
      `It could be ${dialHour} am or ${dialHour} pm. Use the 24-hour token (HH or 15), or add am/pm.`,
    );
  }
  const fromDial = dialHour === undefined ? undefined : hourFromDial(dialHour, afternoon === 1);
  const chosen = hour ?? fromDial;
  if (chosen === undefined) {
    if ((minute ?? second ?? nanos) === undefined) return undefined;
    throw invalid(
      "The layout has minutes or seconds but no hour. In a pattern, MM is the month and mm the minute.",
    );
  }
  if (afternoon !== undefined && (chosen >= 12 ? 1 : 0) !== afternoon)
    throw invalid("Its hour contradicts its am or pm.");
  return checkedTime(chosen, minute ?? 0, second ?? 0, nanos ?? 0);
}

/** The most exact date that the fields give, when they have a year. */
function datedPeriod(found: Found): [firstDay: number, DatePeriod] | undefined {
  const { year, quarter, month, day, dayOfYear, isoYear, isoWeek, weekday } = found;
  if (year !== undefined && month !== undefined && day !== undefined)
    return [checkedDay(year, month, day), "DAY"];
  if (year !== undefined && dayOfYear !== undefined) return [checkedOrdinalDay(year, dayOfYear), "DAY"];
  if (isoYear !== undefined && isoWeek !== undefined) {
    return [checkedWeekDay(isoYear, isoWeek, (weekday ?? 0) + 1), weekday === undefined ? "WEEK" : "DAY"];
  }
  if (year === undefined || (day ?? isoWeek ?? weekday) !== undefined) return undefined;
  if (month !== undefined) return [checkedDay(year, month, 1), "MONTH"];
  if (quarter !== undefined && (quarter < 1 || quarter > 4)) throw invalid("Quarters run from 1 to 4.");
  return quarter === undefined
    ? [checkedDay(year, 1, 1), "YEAR"]
    : [checkedDay(year, quarter * 3 - 2, 1), "QUARTER"];
}

function undated(found: Found, clock: ClockPart): Reading {
  const { year, quarter, month, day, dayOfYear, isoYear, isoWeek, weekday } = found;
  if ((year ?? quarter ?? dayOfYear ?? isoYear ?? isoWeek) === undefined) {
    if (month !== undefined) return recurringReading(everyYear(month, day, weekday), undefined, clock);
    if (day === undefined && weekday !== undefined)
      return recurringReading(everyWeek(weekday), undefined, clock);
    if (day === undefined && clock.time) return { ...fromToday(clock, (today) => today), lacks: "date" };
  }
  throw invalid("The layout's fields do not make a date. Give it a year, a month and a day.");
}

export function readingOf(found: Found): Reading {
  const zone = writtenZoneOf(found);
  if (found.unixMillis !== undefined) {
    return new ExactReading(
      Instant.fromEpochMillis(found.unixMillis).plusNanos(BigInt(found.nanos ?? 0)),
      zone?.own,
    );
  }
  const clock = { time: timeOf(found), zone };
  const dated = datedPeriod(found);
  if (!dated) return undated(found, clock);
  const [firstDay, period] = dated;
  const { month, day } = dateOf(firstDay);
  const agrees = (found.month ?? month) === month && (found.day ?? day) === day;
  if (!agrees || (found.quarter ?? Math.ceil(month / 3)) !== Math.ceil(month / 3))
    throw invalid("Its fields name different dates.");
  checkWeekday(firstDay, found.weekday);
  return new LocalReading(firstDay, period, clock);
}
