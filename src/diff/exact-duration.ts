import { NANOS_PER_DAY } from "../time/duration";
import { badInput } from "../base/errors";
import { pad } from "../time/iso-format";
import { type Meter, UNMETERED } from "../base/limits";
import { Breakdown } from "./breakdown";
import { isoDuration } from "./iso-duration";
import { ratio } from "./total";
import {
  DAYS,
  DEFAULT_RUNNING_UNITS,
  SECONDS,
  type Unit,
  WEEKS,
  bigNanosIn,
  largerThan,
  only,
  unitNamed,
} from "./units";
import { type TextOptions, inWords } from "./words";

export interface ExactTextOptions extends TextOptions {
  /** DAYS by default. */
  largestUnit?: Unit;
}

function fixedUnit(name: Unit): number {
  const unit = unitNamed(name);
  if (unit < WEEKS)
    throw badInput(`${name} have no fixed length without a calendar. Use WEEKS or a smaller unit.`);
  return unit;
}

/** Elapsed time with no calendar, of any size: a day is 24 hours. */
export class ExactDuration {
  constructor(readonly nanoseconds: bigint) {}

  get iso(): string {
    return isoDuration(this.breakdown(DAYS));
  }

  /** "29:45:00", cut to the second. */
  get clock(): string {
    const seconds = this.size / bigNanosIn(SECONDS);
    const sign = this.nanoseconds < 0n && seconds > 0n ? "-" : "";
    return `${sign}${seconds / 3600n}:${pad(Number((seconds / 60n) % 60n))}:${pad(Number(seconds % 60n))}`;
  }

  total(unit: Unit): number {
    return ratio(this.nanoseconds, bigNanosIn(fixedUnit(unit)));
  }

  text(options: ExactTextOptions = {}, meter: Meter = UNMETERED): string {
    return inWords(this.breakdown(fixedUnit(options.largestUnit ?? "DAYS")), options, meter);
  }

  toJSON(): Record<string, string> {
    return { nanoseconds: String(this.nanoseconds), iso: this.iso, clock: this.clock };
  }

  private get size(): bigint {
    return this.nanoseconds < 0n ? -this.nanoseconds : this.nanoseconds;
  }

  private breakdown(largest: number): Breakdown {
    const units = (DEFAULT_RUNNING_UNITS & ~largerThan(largest, DEFAULT_RUNNING_UNITS)) | only(largest);
    const days = largest <= DAYS ? Number(this.size / NANOS_PER_DAY) : 0;
    const weeks = largest === WEEKS ? Math.floor(days / 7) : 0;
    return Breakdown.of(
      this.nanoseconds < 0n ? -1 : 1,
      units,
      [0, 0, 0, weeks, days - weeks * 7],
      this.size - BigInt(days) * NANOS_PER_DAY,
    );
  }
}
