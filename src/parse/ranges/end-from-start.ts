/** Whether an end that names no day of its own, such as `06:00` or `end of month`, counts from the start or from today. */
import { SECONDS_PER_DAY } from "../../time/calendar";
import { TimediffError, quote } from "../../base/errors";
import type { Meter } from "../../base/limits";
import type { Instant } from "../../time/instant";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import type { Conventions } from "../options";
import type { Input, Span } from "../reading";
import { type Reader, nextClockTime } from "./next-clock-time";

/** The part of a TimeReader that this needs. */
interface PairReader extends Reader {
  readonly meter: Meter;
  readonly conventions: Conventions;
  now(zone: Zone): Instant;
  resolve(input: Input, zone: Zone, otherEnd?: Instant): Span;
  endAt(span: Span, input: Input, isThrough?: boolean): Instant;
  dependsOnNow(input: Input, zone: Zone): boolean;
}

export interface Start {
  readonly instant: Instant;
  /** It has a date and a time of day, so it leaves no doubt about the day that the end belongs to. */
  readonly setsDay: boolean;
  /** Absent for the start of a saved interval. */
  readonly input?: Input;
}

const ADVICE = 'Name its day, or say "today" or "this" if you mean the present one.';
const A_WEEK = 7 * SECONDS_PER_DAY;

function countedFromToday({ text }: Input, end: Instant, reader: PairReader): Instant {
  const message = `The end ${quote(text)} was counted from today and not from the start, so it is ${end.toString()}. ${ADVICE}`;
  reader.meter.warn?.({ code: "COUNTED_FROM_TODAY", message });
  return end;
}

/** `tuesday 6am` and `Feb 4 6am` close a shift that began just before them. A date alone may well mean this year's. */
function partlyDated(
  end: Input,
  start: Start,
  zone: Zone,
  reader: PairReader,
  byItself: () => Instant,
): Instant {
  if (reader.conventions.prefer !== "CURRENT") return byItself();
  const next = reader.seenFrom(end, zone, start.instant, { prefer: "FUTURE" });
  const seconds = next.start.seconds - start.instant.seconds;
  if (next.namesClock && seconds >= 0 && seconds < A_WEEK) return next.start;
  const today = byItself();
  return next.end.isBefore(today) && seconds >= 0 ? countedFromToday(end, today, reader) : today;
}

export function endFromStart(
  end: Input,
  start: Start,
  zone: Zone,
  reader: PairReader,
  isThrough = false,
): Instant {
  const { lacks, followsStart, bareClock } = end.reading;
  const byItself = (): Instant => reader.endAt(reader.resolve(end, zone, start.instant), end, isThrough);
  if (lacks !== "date" && !followsStart)
    return lacks && start.setsDay ? partlyDated(end, start, zone, reader, byItself) : byItself();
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

  const isBareClock = !followsStart && !bareClock;
  if (isBareClock || (start.input && reader.dependsOnNow(start.input, zone)))
    return countedFromToday(end, today, reader);
  const message = `The end ${quote(end.text)} could count from the start or from today. ${ADVICE}`;
  throw new TimediffError("AMBIGUOUS_TIME", message, end.field);
}
