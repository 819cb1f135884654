/** An end that is only a time of day. Ranges, diffs and saved intervals all place it here. */
import { HALF_DAY_SECONDS } from "../../time/calendar";
import { TimediffError, quote } from "../../time/errors";
import type { Instant } from "../../time/instant";
import { WallTime, startOfDay } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import type { Conventions } from "../options";
import type { Input, Span } from "../reading";

/** The part of a TimeReader that this needs. */
interface Reader {
  seenFrom(input: Input, zone: Zone, now: Instant, changes?: Partial<Conventions>): Span;
}

/** "9:00 to 5:00" is more often an office day than twenty hours. */
function checkIsNextDay({ text, field }: Input, start: Instant, sameDay: Instant): void {
  const dial = /^ *((?:[1-9]|1[01]):\d\d)(?![\d:]| ?[ap]\.?m| in the| at night)/i.exec(String(text))?.[1];
  if (dial === undefined || sameDay.seconds + HALF_DAY_SECONDS <= start.seconds) return;
  const message = `The end ${quote(text)} could be ${dial}pm, or ${dial}am on the next day. Write which.`;
  throw new TimediffError("AMBIGUOUS_TIME", message, field);
}

/** The first such time that is not before the start. */
export function nextClockTime(clock: Input, start: Instant, zone: Zone, reader: Reader): Instant {
  const sameDay = reader.seenFrom(clock, zone, start).start;
  if (!sameDay.isBefore(start)) return sameDay;
  // When the clocks go back, a time that has passed comes once more.
  const secondPass = reader.seenFrom(clock, zone, start, { disambiguation: "LATER" }).start;
  if (!secondPass.isBefore(start)) return secondPass;
  checkIsNextDay(clock, start, sameDay);
  const ownZone = clock.reading.ownZone ?? zone;
  return reader.seenFrom(clock, zone, startOfDay(WallTime.at(start, ownZone).epochDay + 1, ownZone)).start;
}
