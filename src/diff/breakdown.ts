import { HOURS, MILLISECONDS, SECONDS, type UnitSet, bigNanosIn, nextTimeUnit, smallestOf } from "./units";

const secondsIn = (timeUnit: number): number => (timeUnit === HOURS ? 3600 : timeUnit === SECONDS ? 1 : 60);

/** Whole years, quarters, months, weeks and days, none of them negative. */
export type CalendarCounts = [number, number, number, number, number];

/** A length shared among some units: calendar counts, then elapsed time that the smaller units divide. */
export class Breakdown {
  constructor(
    readonly sign: number,
    readonly units: UnitSet,
    readonly calendar: CalendarCounts,
    readonly elapsedSeconds: number,
    readonly elapsedNanos: number,
    /** How far rounding carried the breakdown past the end. Negative when it fell short. */
    private readonly overshoot = 0n,
  ) {}

  static of(
    sign: number,
    units: UnitSet,
    calendar: CalendarCounts,
    elapsed: bigint,
    overshoot = 0n,
  ): Breakdown {
    const second = bigNanosIn(SECONDS);
    return new Breakdown(
      sign,
      units,
      calendar,
      Number(elapsed / second),
      Number(elapsed % second),
      overshoot,
    );
  }

  get elapsed(): bigint {
    return BigInt(this.elapsedSeconds) * bigNanosIn(SECONDS) + BigInt(this.elapsedNanos);
  }

  /** The signed count of a unit from years to milliseconds, which a number always holds exactly. */
  count(unit: number): number {
    const size = unit < HOURS ? this.calendar[unit]! : this.timeCount(unit);
    // Subtracting never gives -0.
    return this.sign < 0 ? 0 - size : size;
  }

  /** The signed count of any unit. */
  bigCount(unit: number): bigint {
    if (unit <= MILLISECONDS) return BigInt(this.count(unit));
    return BigInt(this.sign) * (this.leftFor(unit) / bigNanosIn(unit));
  }

  /** Signed nanoseconds from where the breakdown lands to the end. */
  get remainder(): bigint {
    const smallest = smallestOf(this.units);
    const left = smallest < HOURS ? this.elapsed : this.elapsed % bigNanosIn(smallest);
    return BigInt(this.sign) * (left - this.overshoot);
  }

  /** The nanoseconds that the larger time units leave for this one. */
  leftFor(unit: number): bigint {
    const larger = nextTimeUnit(unit, this.units);
    return larger < 0 ? this.elapsed : this.elapsed % bigNanosIn(larger);
  }

  /** `leftFor` without a bigint. Each time unit divides every larger one, so only the nearest matters. */
  private timeCount(unit: number): number {
    const { elapsedSeconds } = this;
    const larger = nextTimeUnit(unit, this.units);
    const seconds = larger < 0 ? elapsedSeconds : elapsedSeconds % secondsIn(larger);
    if (unit === MILLISECONDS) return seconds * 1000 + Math.floor(this.elapsedNanos / 1_000_000);
    return Math.floor(seconds / secondsIn(unit));
  }
}
