/** Where a patch puts the start or the end of a saved interval. */
import type { TimeInput } from "../parse/options";
import { endFromStart } from "../parse/ranges/end-from-start";
import { clockOnDay, nextClockTime } from "../parse/ranges/next-clock-time";
import type { Input } from "../parse/reading";
import { type Pair, type TimeReader, asEnd } from "../parse/time-reader";
import { HALF_DAY_SECONDS, SECONDS_PER_DAY } from "../time/calendar";
import { TimediffError, quote } from "../base/errors";
import type { Instant } from "../time/instant";
import { WallTime } from "../time/wall-time";
import type { Zone } from "../time/zones/zone";

type OpenPair = Omit<Pair, "end"> & { readonly end: Instant | null };
type Side = "start" | "end";

/** A time of day stays on the date of the end that it replaces, unless it would then pass the other end. */
function movedClock(clock: Input, which: Side, pair: Pair, reader: TimeReader): Instant {
  const { start, end, zone } = pair;
  const old = pair[which];
  const onDay = (days: number): Instant => clockOnDay(clock, old, days, zone, reader);
  const distance = (instant: Instant): number => Math.abs(instant.seconds - old.seconds);
  const local = (instant: Instant): string => WallTime.at(instant, zone).toString().replace("T", " ");
  const warn = (saved: Instant, advice: string): void => {
    const message = `The ${which} ${quote(clock.text)} was saved as ${local(saved)} (${zone.name}). ${advice}`;
    reader.meter.warn?.({ code: "DAY_LONGER", message });
  };

  const kept = onDay(0);
  if (which === "end" ? kept.isBefore(start) : end.isBefore(kept)) {
    const moved = which === "end" ? nextClockTime(clock, start, zone, reader) : onDay(-1);
    if (distance(moved) > HALF_DAY_SECONDS)
      warn(moved, `On its own date it would pass the other end. To move both ends, give both.`);
    return moved;
  }
  const shorter = onDay(which === "end" ? -1 : 1);
  if (
    (which === "end" ? start.isBefore(shorter) : shorter.isBefore(end)) &&
    distance(shorter) < distance(kept)
  )
    warn(kept, `For an interval that is a day shorter, write ${which}: "${local(shorter)}".`);
  return kept;
}

/** One end alone. Words with no date of their own, such as `06:00` or `end of day`, take it from the interval. */
export function movedEnd(
  input: Input,
  which: Side,
  { start, end, zone }: OpenPair,
  reader: TimeReader,
): Instant {
  const { lacks, followsStart } = asEnd(input, which).reading;
  if (end && lacks === "date") return movedClock(input, which, { start, end, zone }, reader);
  if (which === "start")
    return (
      end && followsStart
        ? reader.seenFrom(input, zone, start)
        : reader.resolve(input, zone, end ?? undefined)
    ).start;
  const from = (instant: Instant): Instant => endFromStart(input, { instant, setsDay: true }, zone, reader);
  const isLong = end !== null && end.seconds - start.seconds > SECONDS_PER_DAY;
  if (!followsStart || !isLong || from(start).equals(from(end))) return from(start);
  const message = `The end ${quote(input.text)} could count from the start or from the old end. Name its day.`;
  throw new TimediffError("AMBIGUOUS_TIME", message, "end");
}

/** A timer is stopped as it happens, so a time of day is today's. */
export function stoppedAt(at: TimeInput, start: Instant, zone: Zone, reader: TimeReader): Instant {
  const input = asEnd(reader.input(at, "end"), "end");
  return endFromStart(input, { instant: start, setsDay: input.reading.lacks !== "date" }, zone, reader);
}

/** Both at once. The end then follows the new start. */
export function movedPair(
  startText: TimeInput,
  endText: TimeInput,
  current: OpenPair,
  reader: TimeReader,
): Pair {
  const { zone } = current;
  const first = asEnd(reader.input(startText, "start"), "start");
  const second = reader.input(endText, "end");
  const keepsDay = current.end && (first.reading.lacks === "date" || first.reading.followsStart);
  // Beside an end such as `now`, a time of day is today's.
  const { lacks, refersTo, followsStart } = second.reading;
  if (!keepsDay || (lacks !== "date" && !refersTo && !followsStart && reader.dependsOnNow(second, zone)))
    return reader.resolvePair(first, asEnd(second, "end"), zone);
  const { start } = reader.seenFrom(first, zone, current.start);
  return { start, end: movedEnd(second, "end", { start, end: null, zone }, reader), zone };
}
