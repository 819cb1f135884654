import type { CalendarCounts } from "./breakdown";
import type { Path } from "./path";
import { runningBreakdown } from "./running";
import { HOURS, bigNanosIn, only } from "./units";

const EXTRA_BITS = 128n;

/** Divides as integers first, so that only the last step rounds. */
export function ratio(numerator: bigint, denominator: bigint): number {
  return Number((numerator << EXTRA_BITS) / denominator) / 2 ** Number(EXTRA_BITS);
}

/** The whole length in one unit. The fraction is a share of the very day or month that the end falls in. */
export function totalOf(path: Path, unit: number): number {
  if (unit >= HOURS) return ratio(path.end.nanosSince(path.start), bigNanosIn(unit));
  const counts = runningBreakdown(path, only(unit), "CLAMP").calendar;
  const at = (count: number): CalendarCounts => counts.with(unit, count) as CalendarCounts;
  let whole = counts[unit]!;
  // An end in the second pass of a repeated hour can lie past the next day's first pass.
  while (!path.passesEnd(path.landing(at(whole + 1)))) whole++;
  const from = path.landing(at(whole));
  const gap = path.distance(from, path.landing(at(whole + 1)));
  return ratio(BigInt(path.direction) * (BigInt(whole) * gap + path.distance(from, path.end)), gap);
}
