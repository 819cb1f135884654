/** Rounds a running breakdown as Temporal does, for any subset of units and any increment. */
import { NANOS_PER_DAY } from "../time/duration";
import { Breakdown, type CalendarCounts } from "./breakdown";
import type { MonthEnd, Rounding, RoundingMode } from "./options";
import type { Path } from "./path";
import { runningBreakdown } from "./running";
import { CALENDAR_UNITS, DAYS, HOURS, TIME_UNITS, type UnitSet } from "./units";
import { bigNanosIn, largerThan, listUnits, smallestOf } from "./units";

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
  return { counts: at(count), elapsed: 0n, grown: count > exact.calendar[unit]! ? unit : undefined };
}

function roundTimeUnit(path: Path, exact: Breakdown, { mode, increment }: Required<Rounding>): Rounded {
  const { units, calendar, elapsed } = exact;
  const unit = smallestOf(units);
  const step = bigNanosIn(unit) * BigInt(increment);
  const left = exact.leftFor(unit);
  const lower = elapsed - (left % step);
  let upper = lower + step;

  // An increment that does not divide the next unit stops at it: with 45 minutes, 1 h 45 is followed by 2 h.
  const largerTimeUnit = smallestOf(largerThan(unit, units & TIME_UNITS));
  if (largerTimeUnit >= 0) upper = smaller(upper, elapsed - left + bigNanosIn(largerTimeUnit));

  const calendarUnit = smallestOf(units & CALENDAR_UNITS);
  const choose = (): bigint => (goesUp(mode, elapsed - lower, upper - lower) ? upper : lower);
  if (calendarUnit < 0) return { counts: calendar, elapsed: choose() };

  const next = withCount(calendar, calendarUnit, calendar[calendarUnit]! + 1);
  const toNext = path.distance(path.landing(calendar), path.landing(next));
  const isAhead = elapsed < toNext;
  if (isAhead && NANOS_PER_DAY % step !== 0n) upper = smaller(upper, toNext);
  const rounded = choose();
  if (rounded < toNext || (!isAhead && calendarUnit !== DAYS)) return { counts: calendar, elapsed: rounded };

  // A day of 23.5 hours (Lord Howe) is no multiple of the step, so what spills over is rounded again.
  const spill = rounded - toNext;
  const spillLower = spill - (spill % step);
  const again = goesUp(mode, spill - spillLower, step) ? spillLower + step : spillLower;
  return { counts: next, elapsed: again, grown: calendarUnit };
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
