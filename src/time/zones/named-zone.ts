import { SECONDS_PER_DAY, dateOf, epochDayOf, isLeapYear, weekdayOf } from "../calendar";
import type { Offsets, Zone } from "./zone";

// No zone changes its offset before 1844.
export const RULES_START = epochDayOf(1840, 1, 1) * SECONDS_PER_DAY;
// The last one-off rules (Morocco, Palestine) end in 2087. Later years repeat one of 14 calendars.
const FIRST_REPEATING_YEAR = 2101;
const RULES_END_YEAR = FIRST_REPEATING_YEAR + 28;
export const RULES_END = epochDayOf(RULES_END_YEAR, 1, 1) * SECONDS_PER_DAY;

function calendarKind(year: number): number {
  return weekdayOf(epochDayOf(year, 1, 1)) + (isLeapYear(year) ? 7 : 0);
}

const TWIN_YEARS: number[] = [];
for (let year = FIRST_REPEATING_YEAR; year < RULES_END_YEAR; year++) TWIN_YEARS[calendarKind(year)] = year;

/** The same moment in a year before RULES_END that has the same calendar. */
function foldIntoRules(epochSeconds: number): number {
  const { year } = dateOf(Math.floor(epochSeconds / SECONDS_PER_DAY));
  const twin = TWIN_YEARS[calendarKind(year)]!;
  return epochSeconds - (epochDayOf(year, 1, 1) - epochDayOf(twin, 1, 1)) * SECONDS_PER_DAY;
}

/** An IANA zone. Its rules are asked only about times from RULES_START to RULES_END. */
export class NamedZone implements Zone {
  readonly isFixed = false;

  constructor(
    readonly name: string,
    private readonly rules: Offsets,
  ) {}

  offsetAt(epochSeconds: number): number {
    return this.rules.offsetAt(
      epochSeconds >= RULES_END ? foldIntoRules(epochSeconds) : Math.max(epochSeconds, RULES_START),
    );
  }
}
