/** Rounds a running breakdown as Temporal does, for any subset of units and any increment. */
import { NANOS_PER_DAY } from "../time/duration";
import { Breakdown, type CalendarCounts } from "./breakdown";
import type { MonthEnd, Rounding, RoundingMode } from "./options";
import type { Path } from "./path";
import { runningBreakdown } from "./running";
import {
  CALENDAR_UNITS,
  DAYS,
  HOURS,
  type UnitSet,
  WEEKS,
  bigNanosIn,
  largerThan,
  listUnits,
  nextTimeUnit,
  smallestOf,
} from "./units";

interface Rounded {
  readonly counts: CalendarCounts;
  readonly elapsed: bigint;
  /** The calendar unit that grew, and may now fill a larger one. */
  readonly grown?: number;
}

/** Whether to take the upper candidate, for an end `progress` past the lower one and a `gap` between the two. */
function goesUp(mode: RoundingMode, progress: bigint, gap: bigint): boolean {
  if (progress === 0n) return false;
  if (progress >= gap) return true;
  return mode === "EXPAND" || (mode === "HALF_EXPAND" && progress * 2n >= gap);
}

/** The counts with one unit set, and the smaller ones cleared. */
function withCount(counts: CalendarCounts, unit: number, count: number): CalendarCounts {
  return counts.map((old, index) => (index < unit ? old : index === unit ? count : 0)) as CalendarCounts;
}

function roundCalendarUnit(path: Path, exact: Breakdown, { mode, increment }: Required<Rounding>): Rounded {
  const unit = smallestOf(exact.units);
  const at = (count: number): CalendarCounts => withCount(exact.calendar, unit, count);
  let lower = exact.calendar[unit]! - (exact.calendar[unit]! % increment);
  // The end can lie past the next candidate: under STRICT, 31 January to noon on 28 February has no whole month.
  if (!path.passesEnd(path.landing(at(lower + increment)))) lower += increment;
  const from = path.landing(at(lower));
  const up = goesUp(
    mode,
    path.distance(from, path.end),
    path.distance(from, path.landing(at(lower + increment))),
  );
  const count = up ? lower + increment : lower;
  // Weeks do not fill a month evenly, so as in Temporal they are not carried: five weeks stay five weeks.
  return {
    counts: at(count),
    elapsed: 0n,
    grown: count > exact.calendar[unit]! && unit !== WEEKS ? unit : undefined,
  };
}

/** Rounds elapsed time to a multiple of the step, or up to `limit` if that comes first. */
function roundElapsed(
  elapsed: bigint,
  units: UnitSet,
  { mode, increment }: Required<Rounding>,
  limit?: bigint,
): bigint {
  const unit = smallestOf(units);
  const step = bigNanosIn(unit) * BigInt(increment);
  const larger = nextTimeUnit(unit, units);
  const left = larger < 0 ? elapsed : elapsed % bigNanosIn(larger);
  const lower = elapsed - (left % step);
  let upper = lower + step;
  // An increment that does not divide the next unit stops at it: with 45 minutes, 1 h 45 is followed by 2 h.
  if (larger >= 0) upper = smaller(upper, elapsed - left + bigNanosIn(larger));
  if (limit !== undefined && NANOS_PER_DAY % step !== 0n) upper = smaller(upper, limit);
  return goesUp(mode, elapsed - lower, upper - lower) ? upper : lower;
}

function roundTimeUnit(
  path: Path,
  { units, calendar, elapsed }: Breakdown,
  rounding: Required<Rounding>,
): Rounded {
  const calendarUnit = smallestOf(units & CALENDAR_UNITS);
  if (calendarUnit < 0) return { counts: calendar, elapsed: roundElapsed(elapsed, units, rounding) };

  const next = withCount(calendar, calendarUnit, calendar[calendarUnit]! + 1);
  const toNext = path.distance(path.landing(calendar), path.landing(next));
  const isAhead = elapsed < toNext;
  const rounded = roundElapsed(elapsed, units, rounding, isAhead ? toNext : undefined);
  if (rounded < toNext || (!isAhead && calendarUnit !== DAYS)) return { counts: calendar, elapsed: rounded };
  // A day of 23.5 hours (Lord Howe) is no multiple of the step, so what spills over is rounded again.
  return { counts: next, elapsed: roundElapsed(rounded - toNext, units, rounding), grown: calendarUnit };
}

function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

/** Moves up to the largest unit that the rounded value has filled: 11 months and 31 days is a year. */
function carry(path: Path, units: UnitSet, rounded: Rounded): Rounded {
  if (rounded.grown === undefined) return rounded;
  const reached = path.landing(rounded.counts);
  for (const unit of listUnits(largerThan(rounded.grown, units))) {
    const counts = withCount(rounded.counts, unit, rounded.counts[unit]! + 1);
    if (path.distance(path.landing(counts), reached) >= 0n) return { counts, elapsed: 0n };
  }
  return rounded;
}

export function roundedBreakdown(
  path: Path,
  units: UnitSet,
  monthEnd: MonthEnd,
  rounding: Required<Rounding>,
): Breakdown {
  const exact = runningBreakdown(path, units, monthEnd);
  const rounded = (smallestOf(units) < HOURS ? roundCalendarUnit : roundTimeUnit)(path, exact, rounding);
  const { counts, elapsed } = carry(path, units, rounded);
  const overshoot = path.distance(path.end, path.landing(counts)) + elapsed;
  // 31 January to 23:59 on 28 February rounds to 29 days. Carrying that to one month would drop a day.
  const carriedBackwards = counts !== rounded.counts && overshoot < 0n;
  if (carriedBackwards && monthEnd === "STRICT") return roundedBreakdown(path, units, "CLAMP", rounding);
  return Breakdown.of(path.direction, units, counts, elapsed, overshoot);
}
