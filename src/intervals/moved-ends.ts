/** Where a patch puts the start or the end of a saved interval. */
import type { TimeInput } from "../parse/options";
import { nextClockTime } from "../parse/ranges/next-clock-time";
import type { Input } from "../parse/reading";
import { type Pair, type TimeReader, asEnd } from "../parse/time-reader";
import type { Instant } from "../time/instant";

type OpenPair = Omit<Pair, "end"> & { readonly end: Instant | null };

/** A time of day alone stays on the day of the end that it replaces, and closes an open pair at the next such time. */
export function movedEnd(
  input: Input,
  which: "start" | "end",
  { start, end, zone }: OpenPair,
  reader: TimeReader,
): Instant {
  if (input.reading.lacks === "date") {
    if (end) return reader.seenFrom(input, zone, which === "end" ? end : start).start;
    if (which === "end") return nextClockTime(input, start, zone, reader);
  }
  return reader.oneEnd(input, which, zone, which === "end" ? start : (end ?? undefined));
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
  const keepsDay = current.end && first.reading.lacks === "date";
  const followsStart = second.reading.lacks === "date" || second.reading.refersTo;
  if (!keepsDay || !followsStart) return reader.resolvePair(first, asEnd(second, "end"), zone);
  const start = movedEnd(first, "start", current, reader);
  return { start, end: movedEnd(second, "end", { start, end: null, zone }, reader), zone };
}
