/** Times and ranges that remember how their request reads times, for the arguments of their own fields. */
import type { TimeReader } from "../../parse/time-reader";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { Zone } from "../../time/zones/zone";
import { ZonedRange } from "../../time/zoned-range";
import { ZonedTime } from "../../time/zoned-time";

export class MomentView extends ZonedTime {
  constructor(
    instant: Instant,
    zone: Zone,
    readonly reader: TimeReader,
  ) {
    super(instant, zone);
  }
}

export class RangeView extends ZonedRange {
  constructor(
    bounds: Bounds,
    zone: Zone,
    readonly reader: TimeReader,
  ) {
    super(bounds, zone);
  }

  get localStart(): MomentView {
    return new MomentView(this.start, this.zone, this.reader);
  }

  get localEnd(): MomentView {
    return new MomentView(this.end, this.zone, this.reader);
  }
}
