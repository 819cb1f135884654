import { formatFraction } from "../time/iso-format";
import type { Breakdown } from "./breakdown";
import {
  DAYS,
  HOURS,
  MINUTES,
  MONTHS,
  QUARTERS,
  SECONDS,
  WEEKS,
  YEARS,
  bigNanosIn,
  has,
  smallestOf,
} from "./units";

function part(count: number, letter: string): string {
  return count === 0 ? "" : `${Math.abs(count)}${letter}`;
}

/** Seconds and all smaller units, as one decimal. */
function secondsPart(breakdown: Breakdown): string {
  const smallest = smallestOf(breakdown.units);
  if (smallest < SECONDS) return "";
  const left = breakdown.leftFor(SECONDS);
  const nanos = left - (left % bigNanosIn(smallest));
  const second = bigNanosIn(SECONDS);
  return nanos === 0n ? "" : `${nanos / second}${formatFraction(Number(nanos % second))}S`;
}

/** ISO 8601 has no quarters, so they are written as months. */
export function isoDuration(breakdown: Breakdown): string {
  const count = (unit: number): number => (has(breakdown.units, unit) ? breakdown.count(unit) : 0);
  const months = count(QUARTERS) * 3 + count(MONTHS);
  const date = part(count(YEARS), "Y") + part(months, "M") + part(count(WEEKS), "W") + part(count(DAYS), "D");
  const time = part(count(HOURS), "H") + part(count(MINUTES), "M") + secondsPart(breakdown);
  if (date === "" && time === "") return "PT0S";
  return `${breakdown.sign < 0 ? "-" : ""}P${date}${time === "" ? "" : "T"}${time}`;
}
