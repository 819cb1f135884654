import { NANOS_PER_DAY } from "../time/duration";
import { badInput } from "../time/errors";
import type { Meter } from "../time/limits";
import { Breakdown } from "./breakdown";
import { isoDuration } from "./iso-duration";
import { ratio } from "./total";
import {
  DAYS,
  DEFAULT_RUNNING_UNITS,
  TIME_UNITS,
  type Unit,
  WEEKS,
  bigNanosIn,
  only,
  unitNamed,
} from "./units";
import { type TextOptions, inWords } from "./words";

const UNITS_SHOWN = (DEFAULT_RUNNING_UNITS & TIME_UNITS) | only(DAYS);

/** Elapsed time with no calendar, of any size: a day is 24 hours. */
export class ExactDuration {
  constructor(readonly nanoseconds: bigint) {}

  get iso(): string {
    return isoDuration(this.breakdown());
  }

  total(name: Unit): number {
    const unit = unitNamed(name);
    if (unit < WEEKS)
      throw badInput(`${name} have no fixed length without a calendar. Use WEEKS or a smaller unit.`);
    return ratio(this.nanoseconds, bigNanosIn(unit));
  }

  text(options: TextOptions, meter: Meter): string {
    return inWords(this.breakdown(), options, meter);
  }

  private breakdown(): Breakdown {
    const days = Number(this.nanoseconds / NANOS_PER_DAY);
    return Breakdown.of(1, UNITS_SHOWN, [0, 0, 0, 0, days], this.nanoseconds % NANOS_PER_DAY);
  }
}
