/** Periods of several minutes, hours or months, aligned to the hour, the day or the year. */
import type { Weekday } from "./calendar";
import { dateOf } from "./calendar";
import { badInput } from "../base/errors";
import { Instant } from "./instant";
import { type Bounds, type Period, clockPeriodAt, periodAt } from "./period";
import { WallTime } from "./wall-time";
import type { Zone } from "./zones/zone";

const IN_LARGER: Partial<Record<Period, [count: number, larger: string]>> = {
  MINUTE: [60, "an hour"],
  HOUR: [24, "a day"],
  DAY: [7, "a week"],
  MONTH: [12, "a year"],
  QUARTER: [4, "a year"],
  HALF_YEAR: [2, "a year"],
};

export function checkStep(period: Period, step: number): number {
  const [count, larger] = IN_LARGER[period] ?? [1];
  if (step >= 1 && count % step === 0) return step;
  if (count === 1) throw badInput(`step is ${step}, but by ${period} it can only be 1.`, "step");
  const divisors = Array.from({ length: count }, (_, index) => index + 1).filter(
    (each) => count % each === 0,
  );
  throw badInput(
    `A step of ${step} by ${period} does not divide ${larger}. Use one of ${divisors.join(", ")}.`,
    "step",
  );
}

export function stepAt(
  period: Period,
  step: number,
  instant: Instant,
  zone: Zone,
  weekStart: Weekday,
): Bounds {
  if (step === 1 || period === "DAY") return periodAt(step === 1 ? period : "WEEK", instant, zone, weekStart);
  if (period === "MINUTE") return clockPeriodAt(step * 60, instant, zone);
  // Neighbours with one label on the wall clock are one step, so 00:00 to 06:00 may have five hours or seven.
  const labelOf = ({ start }: Bounds): number => {
    const { epochDay, localSeconds } = WallTime.at(start, zone);
    const { year, month } = dateOf(epochDay);
    return Math.floor(
      (period === "HOUR" ? localSeconds / 3600 : ((year * 12 + month - 1) * IN_LARGER[period]![0]) / 12) /
        step,
    );
  };
  const at = (seconds: number): Bounds => periodAt(period, new Instant(seconds, 0), zone, weekStart);
  const inner = at(instant.seconds);
  let { start, end } = inner;
  for (let next; labelOf((next = at(start.seconds - 1))) === labelOf(inner);) start = next.start;
  for (let next; labelOf((next = at(end.seconds))) === labelOf(inner);) end = next.end;
  return { start, end };
}
