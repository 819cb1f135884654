/** RFC 5545's recurrence set: DTSTART, the RRULE's repeats and the RDATEs, less the EXDATEs. */
import type { Instant } from "../../time/instant";
import type { Meter } from "../../base/limits";
import type { Bounds } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { type CalendarTime, instantOf } from "./calendar-time";
import type { RecurrenceRule } from "./rrule";

export interface Recurrence {
  readonly start: CalendarTime;
  /** The start is no DTSTART and no occurrence. It only gives the rule a place to count from. */
  readonly isStartImplied?: boolean;
  /** That of the start. Dates and floating times are in it too. */
  readonly zone: Zone;
  readonly rule: RecurrenceRule | undefined;
  readonly added: readonly CalendarTime[];
  readonly excluded: readonly CalendarTime[];
}

export interface Occurrence {
  readonly time: CalendarTime;
  readonly instant: Instant;
}

function repeatsOf(
  { start, isStartImplied, zone, rule }: Recurrence,
  range: Partial<Bounds>,
  meter: Meter,
): CalendarTime[] {
  if (!rule) return [];
  const fitted = start.isDate ? rule.withoutClock() : rule;
  const counted = isStartImplied ? fitted : fitted.countingStart(start.wall, meter);
  return [...(counted?.times(start.wall, zone, range, meter) ?? [])].map((wall) => ({ ...start, wall }));
}

/** A date takes out all of its day, and so does any time where the start is a date. */
function exclusionsOf({ start, zone, excluded }: Recurrence): (instant: Instant) => boolean {
  const days = new Set(
    excluded.filter((time) => time.isDate || start.isDate).map(({ wall }) => wall.epochDay),
  );
  const seconds = new Set(
    excluded.filter(({ isDate }) => !isDate).map((time) => instantOf(time, zone).seconds),
  );
  return (instant) => seconds.has(instant.seconds) || days.has(WallTime.at(instant, zone).epochDay);
}

/** Those that start in the range, in order. */
export function recurrenceSet(recurrence: Recurrence, range: Partial<Bounds>, meter: Meter): Occurrence[] {
  const { start, isStartImplied, zone, added } = recurrence;
  const isExcluded = exclusionsOf(recurrence);
  const isOutside = (instant: Instant): boolean =>
    (range.start !== undefined && instant.isBefore(range.start)) ||
    (range.end !== undefined && !instant.isBefore(range.end));
  // Keyed by second, since a skipped 02:30 moves onto a 03:30 that may come too.
  const found = new Map<number, Occurrence>();
  for (const time of [...(isStartImplied ? [] : [start]), ...added, ...repeatsOf(recurrence, range, meter)]) {
    const instant = instantOf(time, zone);
    if (found.has(instant.seconds) || isOutside(instant) || isExcluded(instant)) continue;
    found.set(instant.seconds, { time, instant });
  }
  return [...found.values()].sort((a, b) => a.instant.compare(b.instant));
}
