import { readDuration } from "../parse/lengths/length";

import type { TimeReader } from "../parse/time-reader";
import { type BusinessDayOptions, BusinessDays } from "../schedules/working/business-days";
import { type WorkSchedule, calendarOf } from "../schedules/working/schedule";
import { badInput, quote } from "../base/errors";
import { earlier, later } from "../time/instant";

import { WallTime } from "../time/wall-time";
import type { Breakdown } from "./breakdown";
import { ExactDuration } from "./exact-duration";
import { isoDuration } from "./iso-duration";
import type { DiffPlan } from "./options";
import type { Path } from "./path";
import { phrasebookFor } from "./phrasebook";
import { roundedBreakdown } from "./rounding";
import { runningBreakdown } from "./running";
import { totalOf } from "./total";
import {
  DAYS,
  DEFAULT_RUNNING_UNITS,
  HOURS,
  MICROSECONDS,
  MILLISECONDS,
  MINUTES,
  MONTHS,
  NANOSECONDS,
  QUARTERS,
  SECONDS,
  UNITS,
  type Unit,
  type UnitSet,
  WEEKS,
  YEARS,
  has,
  only,
  unitNamed,
} from "./units";
import { type TextOptions, checkTextKeys, inWords, relativeWords } from "./words";

const PLAIN_FIELDS = [
  ...UNITS.map((unit) => unit.toLowerCase() as Lowercase<Unit>),
  ...(["remainderNanoseconds", "iso", "sign", "start", "end", "timeZone"] as const),
];

/** How long it is between two instants. Each field is computed when it is read; a unit not asked for is null. */
export class DateDiff {
  private whole: Breakdown | undefined = undefined;

  constructor(
    private readonly path: Path,
    private readonly plan: DiffPlan,
    private readonly reader: TimeReader,
  ) {}

  get years(): number | null {
    return this.count(YEARS);
  }
  get quarters(): number | null {
    return this.count(QUARTERS);
  }
  get months(): number | null {
    return this.count(MONTHS);
  }
  get weeks(): number | null {
    return this.count(WEEKS);
  }
  get days(): number | null {
    return this.count(DAYS);
  }
  get hours(): number | null {
    return this.count(HOURS);
  }
  get minutes(): number | null {
    return this.count(MINUTES);
  }
  get seconds(): number | null {
    return this.count(SECONDS);
  }
  get milliseconds(): number | null {
    return this.count(MILLISECONDS);
  }
  get microseconds(): bigint | null {
    return this.bigCount(MICROSECONDS);
  }
  get nanoseconds(): bigint | null {
    return this.bigCount(NANOSECONDS);
  }

  /** What the running breakdown leaves over. */
  get remainderNanoseconds(): bigint {
    return this.breakdown.remainder;
  }
  /** The running breakdown as an ISO 8601 duration. */
  get iso(): string {
    return isoDuration(this.breakdown);
  }
  get sign(): number {
    return this.path.end.compare(this.path.start);
  }
  get start(): string {
    return this.path.start.toString();
  }
  get end(): string {
    return this.path.end.toString();
  }
  get timeZone(): string {
    return this.path.zone.name;
  }

  /** The running breakdown in words: "1 year, 6 months, 2 weeks". */
  text(options: TextOptions = {}): string {
    return inWords(this.breakdown, options, this.reader.meter);
  }

  /** The end as seen from the start: "in 3 days", "2 hours ago". */
  relative(options: { locale?: string } = {}): string {
    checkTextKeys(options);
    const phrasebook = phrasebookFor(options.locale ?? "en", "LONG", this.reader.meter);
    return (
      relativeWords(this.breakdown, phrasebook) ??
      relativeWords(runningBreakdown(this.path, DEFAULT_RUNNING_UNITS, this.plan.monthEnd), phrasebook) ??
      phrasebook.relative(Math.trunc(totalOf(this.path, MILLISECONDS)) / 1000, SECONDS)
    );
  }

  /** The whole length in one unit, with its fraction and without rounding. */
  total(unit: Unit): number {
    return totalOf(this.path, unitNamed(unit));
  }

  /** Whether the two times are at most this far apart, in either order. */
  within(tolerance: string): boolean {
    const length = readDuration(tolerance, this.reader.meter, "tolerance");
    if (length.hasNegativePart)
      throw badInput(`The tolerance ${quote(tolerance)} is negative. Leave out its sign.`);
    const { start, end, zone } = this.path;
    return !length.addTo(earlier(start, end), zone).isBefore(later(start, end));
  }

  /** Working dates from the start's up to, and not including, the end's. */
  businessDays(options: BusinessDayOptions = {}): number {
    const { startWall, end, zone, direction } = this.path;
    const days = new BusinessDays(options, zone, this.reader);
    const endDay = WallTime.at(end, zone).epochDay;
    return (endDay - startWall.epochDay) * direction <= 0 ? 0 : days.count(startWall.epochDay, endDay);
  }

  /** The part of it that is within working hours. Negative when it runs backwards. */
  workingTime(schedule?: WorkSchedule | null): ExactDuration {
    const { start, end, zone } = this.path;
    return new ExactDuration(
      calendarOf(schedule, zone, this.reader).timeBetween(start, end, this.reader.meter),
    );
  }

  /** The fields that take no arguments, with bigints as decimal strings, as GraphQL sends them. */
  toJSON(): Record<string, string | number | null> {
    const entries = PLAIN_FIELDS.map((field) => [field, this[field]] as const);
    return Object.fromEntries(
      entries.map(([field, value]) => [field, typeof value === "bigint" ? `${value}` : value]),
    );
  }

  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return Object.fromEntries(PLAIN_FIELDS.map((field) => [field, this[field]]));
  }

  private get breakdown(): Breakdown {
    return (this.whole ??= this.breakdownOf(this.plan.units));
  }

  private breakdownOf(units: UnitSet): Breakdown {
    const { monthEnd, rounding } = this.plan;
    return rounding
      ? roundedBreakdown(this.path, units, monthEnd, rounding)
      : runningBreakdown(this.path, units, monthEnd);
  }

  /** A separate unit is the running breakdown of that unit alone. */
  private breakdownFor(unit: number): Breakdown {
    return this.plan.running ? this.breakdown : this.breakdownOf(only(unit));
  }

  private count(unit: number): number | null {
    return has(this.plan.shown, unit) ? this.breakdownFor(unit).count(unit) : null;
  }

  private bigCount(unit: number): bigint | null {
    return has(this.plan.shown, unit) ? this.breakdownFor(unit).bigCount(unit) : null;
  }
}
