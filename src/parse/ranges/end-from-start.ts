/** Whether an end that names no day of its own, such as `06:00` or `end of month`, counts from the start or from today. */
import { SECONDS_PER_DAY } from "../../time/calendar";
import { TimediffError, quote } from "../../time/errors";
import type { Instant } from "../../time/instant";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import type { Input } from "../reading";
import type { TimeReader } from "../time-reader";
import { nextClockTime } from "./next-clock-time";

export interface Start {
  readonly instant: Instant;
  /** It has a date and a time of day, so it leaves no doubt about the day that the end belongs to. */
  readonly setsDay: boolean;
  /** Absent for the start of a saved interval. */
  readonly input?: Input;
}

export function endFromStart(
  end: Input,
  start: Start,
  zone: Zone,
  reader: TimeReader,
  isThrough = false,
): Instant {
  const { lacks, followsStart, bareClock } = end.reading;
  const byItself = (): Instant => reader.endAt(reader.resolve(end, zone, start.instant), end, isThrough);
  if (lacks !== "date" && !followsStart) return byItself();
  const following = (): Instant =>
    followsStart
      ? reader.endAt(reader.seenFrom(end, zone, start.instant), end, isThrough)
      : nextClockTime(end, start.instant, zone, reader);
  if (start.setsDay || followsStart === "always") return following();

  const today = byItself();
  const dayOf = (instant: Instant): number => WallTime.at(instant, zone).epochDay;
  if (dayOf(start.instant) === dayOf(reader.now(zone))) return today;
  if (followsStart && (!start.instant.isBefore(today) || following().equals(today))) return following();
  // Within a day of the start, today's is also the next such time.
  const seconds = today.seconds - start.instant.seconds;
  if (!followsStart && seconds >= 0 && seconds < SECONDS_PER_DAY) return today;

  const advice = 'Name its day, or say "today" or "this" if you mean the present one.';
  const isBareClock = !followsStart && !bareClock;
  if (isBareClock || (start.input && reader.dependsOnNow(start.input, zone))) {
    const message = `The end ${quote(end.text)} was counted from today and not from the start, so it is ${today.toString()}. ${advice}`;
    reader.meter.warn?.({ code: "COUNTED_FROM_TODAY", message });
    return today;
  }
  const message = `The end ${quote(end.text)} could count from the start or from today. ${advice}`;
  throw new TimediffError("AMBIGUOUS_TIME", message, end.field);
}
