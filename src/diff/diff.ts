/** Where a diff begins: two inputs or two instants become a DateDiff. */
import type { TimeInput } from "../parse/options";
import { type TimeReader, endBeforeStart } from "../parse/time-reader";
import { TimediffError } from "../base/errors";
import type { Instant } from "../time/instant";
import { checkListLength } from "../base/limits";
import type { Zone } from "../time/zones/zone";
import { optionalZone } from "../time/zones/lookup";
import { DateDiff } from "./date-diff";
import type { DiffPlan } from "./options";
import { Path } from "./path";
import { COSTS } from "../base/costs";

/** For instants that are known to be in order. */
export function diffBetween(
  start: Instant,
  end: Instant,
  zone: Zone,
  plan: DiffPlan,
  reader: TimeReader,
): DateDiff {
  return new DateDiff(new Path(start, end, zone), plan, reader);
}

export function diffInputs(
  startInput: TimeInput,
  endInput: TimeInput,
  givenZone: Zone | undefined,
  plan: DiffPlan,
  reader: TimeReader,
): DateDiff {
  const { start, end, zone } = reader.pair(startInput, endInput, givenZone);
  if (plan.reversed === "SIGNED" || !end.isBefore(start)) return diffBetween(start, end, zone, plan, reader);
  if (plan.reversed === "ABSOLUTE") return diffBetween(end, start, zone, plan, reader);
  throw endBeforeStart(start, end, "Swap them, or set reversed to SIGNED or ABSOLUTE.", startInput, endInput);
}

/** A pair that is refused gives its error in place of a diff. */
export function diffEach(
  pairs: readonly { start: TimeInput; end: TimeInput; timeZone?: string | null }[],
  batchZone: Zone | undefined,
  plan: DiffPlan,
  reader: TimeReader,
): (DateDiff | TimediffError)[] {
  checkListLength(pairs.length, "pairs", "Send them in several requests.");
  return pairs.map(({ start, end, timeZone }) => {
    try {
      return diffInputs(start, end, optionalZone(timeZone) ?? batchZone, plan, reader);
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      // This also ends the batch when the refusal was the meter's own.
      reader.meter.spend(COSTS.refusal);
      return error;
    }
  });
}
