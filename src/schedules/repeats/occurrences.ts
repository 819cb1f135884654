import { readDuration } from "../../parse/lengths/length";
import { readRepeat } from "./read-repeat";
import { Duration } from "../../time/duration";
import { badInput, quote } from "../../base/errors";
import type { Meter } from "../../base/limits";
import type { Bounds } from "../../time/period";
import type { ZonedRange } from "../../time/zoned-range";

/** The repeats that start inside the range. */
export function occurrencesOf(
  every: string,
  during: ZonedRange,
  lasting: string | null | undefined,
  meter: Meter,
): Bounds[] {
  const length = lasting == null ? Duration.ZERO : readDuration(lasting, meter, "lasting");
  if (length.hasNegativePart)
    throw badInput(`lasting is ${quote(lasting)}. It cannot be negative.`, "lasting");
  const { zone } = during;
  return readRepeat(every, zone, meter)
    .within(during, zone, meter)
    .map(({ start, end, after }) => {
      if (end && lasting != null)
        throw badInput(
          `${quote(every)} already says when each ends. Leave out lasting, or that end.`,
          "lasting",
        );
      return { start, end: end ?? after(length) };
    });
}
