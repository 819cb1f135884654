import { SECONDS_PER_DAY, dateOf } from "./calendar";
import { Instant } from "./instant";
import { formatDateTime } from "./iso-format";
import { type Zone, transitionBetween } from "./zones/zone";

/** What a calendar and a clock show. It names an instant only together with a zone. */
export class WallTime {
  constructor(
    readonly epochDay: number,
    readonly secondOfDay: number,
    readonly nanos: number,
  ) {}

  static at(instant: Instant, zone: Zone): WallTime {
    const local = instant.seconds + zone.offsetAt(instant.seconds);
    const epochDay = Math.floor(local / SECONDS_PER_DAY);
    return new WallTime(epochDay, local - epochDay * SECONDS_PER_DAY, instant.nanos);
  }

  get localSeconds(): number {
    return this.epochDay * SECONDS_PER_DAY + this.secondOfDay;
  }

  onDay(epochDay: number): WallTime {
    return new WallTime(epochDay, this.secondOfDay, this.nanos);
  }

  atOffset(offsetSeconds: number): Instant {
    return new Instant(this.localSeconds - offsetSeconds, this.nanos);
  }

  /** A skipped time moves later and a repeated time takes its first occurrence. */
  inZone(zone: Zone): Instant {
    const local = this.localSeconds;
    const before = zone.offsetAt(local - SECONDS_PER_DAY);
    if (zone.offsetAt(local - before) === before) return this.atOffset(before);
    const after = zone.offsetAt(local + SECONDS_PER_DAY);
    return this.atOffset(zone.offsetAt(local - after) === after ? after : before);
  }

  /** The instants that this can mean. They are the same unless the zone skipped or repeated it. */
  candidates(zone: Zone): { earlier: Instant; later: Instant; kind: "unique" | "repeated" | "skipped" } {
    const local = this.localSeconds;
    const before = zone.offsetAt(local - SECONDS_PER_DAY);
    const after = zone.offsetAt(local + SECONDS_PER_DAY);
    const fitsBefore = zone.offsetAt(local - before) === before;
    const fitsAfter = zone.offsetAt(local - after) === after;
    if (before === after || fitsBefore !== fitsAfter) {
      const only = this.atOffset(fitsBefore ? before : after);
      return { earlier: only, later: only, kind: "unique" };
    }
    return {
      earlier: this.atOffset(Math.max(before, after)),
      later: this.atOffset(Math.min(before, after)),
      kind: fitsBefore ? "repeated" : "skipped",
    };
  }

  toString(): string {
    return formatDateTime(dateOf(this.epochDay), this.secondOfDay, this.nanos);
  }
}

/** The day's first instant. Where midnight was skipped, that is the transition itself. */
export function startOfDay(epochDay: number, zone: Zone): Instant {
  const { earlier, later, kind } = new WallTime(epochDay, 0, 0).candidates(zone);
  return kind === "skipped"
    ? new Instant(transitionBetween(zone, earlier.seconds, later.seconds), 0)
    : earlier;
}
