import { badInput, quote } from "../base/errors";

/** Largest first. */
export const UNITS = [
  "YEARS",
  "QUARTERS",
  "MONTHS",
  "WEEKS",
  "DAYS",
  "HOURS",
  "MINUTES",
  "SECONDS",
  "MILLISECONDS",
  "MICROSECONDS",
  "NANOSECONDS",
] as const;
export type Unit = (typeof UNITS)[number];

// Inside the engine a unit is its place in UNITS, and a set of units is a bit mask.
export const YEARS = 0;
export const QUARTERS = 1;
export const MONTHS = 2;
export const WEEKS = 3;
export const DAYS = 4;
export const HOURS = 5;
export const MINUTES = 6;
export const SECONDS = 7;
export const MILLISECONDS = 8;
export const MICROSECONDS = 9;
export const NANOSECONDS = 10;

export type UnitSet = number;

export const ALL_UNITS: UnitSet = (1 << UNITS.length) - 1;
export const CALENDAR_UNITS: UnitSet = (1 << HOURS) - 1;
export const TIME_UNITS: UnitSet = ALL_UNITS & ~CALENDAR_UNITS;
export const DEFAULT_RUNNING_UNITS: UnitSet =
  ALL_UNITS & ~(only(QUARTERS) | only(WEEKS) | only(MICROSECONDS));

const USUAL_DAYS_IN = [365, 91, 30, 7, 1];
const NANOS_IN = [0, 0, 0, 604_800e9, 86_400e9, 3600e9, 60e9, 1e9, 1e6, 1e3, 1];
const BIG_NANOS_IN = NANOS_IN.map(BigInt);

export const usualDaysIn = (unit: number): number => USUAL_DAYS_IN[unit]!;
/** Weeks and days have this length only where there is no calendar. */
export const nanosIn = (unit: number): number => NANOS_IN[unit]!;
export const bigNanosIn = (unit: number): bigint => BIG_NANOS_IN[unit]!;

export function only(unit: number): UnitSet {
  return 1 << unit;
}

export function has(units: UnitSet, unit: number): boolean {
  return (units & (1 << unit)) !== 0;
}

/** -1 for the empty set. */
export function smallestOf(units: UnitSet): number {
  return 31 - Math.clz32(units);
}

export function largerThan(unit: number, units: UnitSet): UnitSet {
  return units & ((1 << unit) - 1);
}

/** The nearest larger unit of elapsed time in the set, or -1. */
export function nextTimeUnit(unit: number, units: UnitSet): number {
  return smallestOf(largerThan(unit, units & TIME_UNITS));
}

/** Largest first. */
export function listUnits(units: UnitSet): number[] {
  return [...UNITS.keys()].filter((unit) => has(units, unit));
}

const UNIT_NUMBERS = new Map<string, number>(UNITS.map((name, unit) => [name, unit]));

export function unitNamed(name: Unit): number {
  const unit = UNIT_NUMBERS.get(name);
  if (unit === undefined) throw badInput(`${quote(name)} is not a unit. Use one of ${UNITS.join(", ")}.`);
  return unit;
}

export function unitSetOf(names: readonly Unit[]): UnitSet {
  if (names.length === 0) throw badInput("units is empty. Name at least one unit, or leave it out.");
  let units = 0;
  for (const name of names) units |= only(unitNamed(name));
  return units;
}
