import type { Instant } from "./instant";
import { type Bounds, dateKey } from "./period";
import type { Zone } from "./zones/zone";
import { checkSupported } from "./zoned-time";

/** A half-open range in a zone. */
export class ZonedRange implements Bounds {
  readonly start: Instant;
  readonly end: Instant;

  constructor(
    bounds: Bounds,
    readonly zone: Zone,
  ) {
    this.start = checkSupported(bounds.start, "The range's start");
    this.end = checkSupported(bounds.end, "The range's end");
  }

  get timeZone(): string {
    return this.zone.name;
  }
  get key(): string | null {
    return dateKey(this, this.zone);
  }

  contains(instant: Instant): boolean {
    return !instant.isBefore(this.start) && instant.isBefore(this.end);
  }

  overlaps(other: Bounds): boolean {
    return this.start.isBefore(other.end) && other.start.isBefore(this.end);
  }
}
