/** Places a written date and time of day in a zone. */
import { formatOffset } from "../../time/iso-format";
import type { Instant } from "../../time/instant";
import { type DatePeriod, periodFromDay } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { type TimeOfDay, wallTimeOn } from "./check-fields";
import type { Disambiguation } from "../options";
import { type Reading, type Setting, type Span, ambiguous, instantSpan, invalid } from "../reading";

/** A zone as the text gives it. */
export interface WrittenZone {
  readonly own: Zone | undefined;
  /** For an abbreviation whose meaning depends on the zone in force. */
  settle?(inForce: Zone): Zone;
}

/** The time of day and the zone that came with a date, if any did. */
export interface ClockPart {
  readonly time?: TimeOfDay;
  readonly zone?: WrittenZone;
}

export function zoneOf({ zone }: ClockPart, { zone: inForce }: Pick<Setting, "zone">): Zone {
  return zone?.settle?.(inForce) ?? zone?.own ?? inForce;
}

/** Today's epoch day, in the text's own zone if it names one. */
export function todayOf(clock: ClockPart, setting: Setting): number {
  return WallTime.at(setting.now(), zoneOf(clock, setting)).epochDay;
}

function disambiguate(wall: WallTime, zone: Zone, choice: Disambiguation): Instant {
  if (choice === "COMPATIBLE") return wall.inZone(zone);
  const { earlier, later, kind } = wall.candidates(zone);
  if (kind === "unique" || choice === "EARLIER") return earlier;
  if (choice === "LATER") return later;
  const [first, second] = [earlier, later].map(
    (instant) => `${instant.toString()} (${formatOffset(wall.localSeconds - instant.seconds)})`,
  );
  throw ambiguous(
    `${zone.name} ${kind} that time, so it could be ${first} or ${second}. ` +
      "Add an offset, or set disambiguation to EARLIER or LATER.",
  );
}

export function localSpan(firstDay: number, period: DatePeriod, clock: ClockPart, setting: Setting): Span {
  const zone = zoneOf(clock, setting);
  if (!clock.time) {
    const { start, end } = periodFromDay(period, firstDay, zone);
    return { start, end, period };
  }
  if (period !== "DAY") throw invalid("It has a time of day but no single day. Name the day too.");
  return instantSpan(
    disambiguate(wallTimeOn(firstDay, clock.time), zone, setting.conventions.disambiguation),
    true,
  );
}

export class LocalReading implements Reading {
  readonly ownZone: Zone | undefined;

  constructor(
    private readonly firstDay: number,
    private readonly period: DatePeriod,
    private readonly clock: ClockPart,
  ) {
    this.ownZone = clock.zone?.own;
  }

  resolve(setting: Setting): Span {
    return localSpan(this.firstDay, this.period, this.clock, setting);
  }
}
