import { addMonths, dateOf } from "./calendar";
import type { Instant } from "./instant";
import { WallTime } from "./wall-time";
import type { Zone } from "./zones/zone";

export const NANOS_PER_DAY = 86_400_000_000_000n;

/** A length in the three parts that cannot be converted into each other. Each has its own sign. */
export class Duration {
  static readonly ZERO = new Duration(0, 0, 0n);

  constructor(
    readonly months: number,
    readonly days: number,
    readonly nanos: bigint,
  ) {}

  get hasNegativePart(): boolean {
    return this.months < 0 || this.days < 0 || this.nanos < 0n;
  }

  get isZero(): boolean {
    return this.months === 0 && this.days === 0 && this.nanos === 0n;
  }

  plus(other: Duration): Duration {
    return new Duration(this.months + other.months, this.days + other.days, this.nanos + other.nanos);
  }

  times(factor: number): Duration {
    return new Duration(this.months * factor, this.days * factor, this.nanos * BigInt(factor));
  }

  /** Months first, clamping the day; then days; then elapsed time. The result may be out of range. */
  addTo(start: Instant, zone: Zone): Instant {
    if (this.months === 0 && this.days === 0) return start.plusNanos(this.nanos);
    const wall = WallTime.at(start, zone);
    const day = addMonths(dateOf(wall.epochDay), this.months) + this.days;
    return wall.onDay(day).inZone(zone).plusNanos(this.nanos);
  }
}
