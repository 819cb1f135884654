/** The dates that a region closes, and those that it works in return: the package's, with our corrections. */
import type Holidays from "date-holidays";
import type { HolidaysTypes } from "date-holidays";
import { epochDayOf } from "../../time/calendar";
import { CORRECTIONS, type Correction } from "./corrections";
import { loadHolidays } from "./load";

export interface DayOff {
  readonly day: number;
  readonly name: string;
}

/** A holiday that begins the evening before, marked by an offset after its date, closes the dates that it names. */
function daysOf({ date, start, end, name, type }: HolidaysTypes.Holiday): DayOff[] {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d) 00:00:00/.exec(date) ?? [];
  // One that starts at noon closes no date.
  if (type !== "public" || year === undefined) return [];
  const hours = (end.getTime() - start.getTime()) / 3_600_000;
  // A clock change can take an hour from a day. What is left over is no day: Turkey's 90 hours are three.
  const length = Math.floor((hours + 2) / 24);
  return Array.from({ length }, (_, index) => ({
    day: epochDayOf(Number(year), Number(month), Number(day)) + index,
    name,
  }));
}

function correctionsOf(code: string): Correction[] {
  return CORRECTIONS.filter(({ regions }) => regions.some((region) => `${code}-`.startsWith(`${region}-`)));
}

function addedBy({ add = {} }: Correction, year: number): DayOff[] {
  const library = new (loadHolidays())();
  library.setTimezone("UTC");
  for (const [name, rules] of Object.entries(add))
    for (const rule of rules) library.setHoliday(rule, { name, type: "public" });
  return library.getHolidays(year, "en").flatMap(daysOf);
}

/** Every date of the holidays that begin in a year. `library` is the package, set to that region. */
export function daysOffFrom(year: number, code: string, library: Holidays): DayOff[] {
  let days = library.getHolidays(year, "en").flatMap(daysOf);
  for (const correction of correctionsOf(code)) {
    const [first, last = Infinity] = correction.years;
    if (year < first || year > last) continue;
    days = [...days.filter(({ name }) => !correction.drop?.includes(name)), ...addedBy(correction, year)];
  }
  return days;
}

export function makeUpDaysOf(code: string): number[] {
  return correctionsOf(code).flatMap(({ years: [year], makeUp = [] }) =>
    makeUp.map((date) => epochDayOf(year, Number(date.slice(0, 2)), Number(date.slice(3)))),
  );
}
