/** A moment and a range with all that can be asked of them. Each remembers how its request reads times. */
import { readDuration, readWorkingLength } from "../parse/lengths/length";
import { type TimeInput, oneOf } from "../parse/options";
import { readRange } from "../parse/ranges/range";
import type { TimeReader } from "../parse/time-reader";
import { type BusinessDayOptions, BusinessDays } from "../schedules/working/business-days";
import { type WorkSchedule, calendarOf } from "../schedules/working/schedule";
import { WEEKDAYS, type Weekday } from "../time/calendar";
import { type FormatOptions, formatTime } from "../time/format/format";
import { Instant } from "../time/instant";
import { type Bounds, PERIODS, type Period, periodAt, periodsTouching } from "../time/period";
import { ZonedRange } from "../time/zoned-range";
import { ZonedTime, checkSupported } from "../time/zoned-time";
import type { Zone } from "../time/zones/zone";
import type { DateDiff } from "./date-diff";
import { diffBetween } from "./diff";
import { type DiffOptions, planDiff } from "./options";

export interface PeriodOptions {
  of: Period;
  /** By default that of `parse`, or else MONDAY. */
  weekStart?: Weekday | null;
}

function checkPeriod({ of, weekStart }: PeriodOptions, { conventions }: TimeReader): [Period, Weekday] {
  return [
    oneOf("of", PERIODS, of ?? "nothing")!,
    oneOf("weekStart", WEEKDAYS, weekStart) ?? conventions.weekStart,
  ];
}

export class MomentView extends ZonedTime {
  constructor(
    instant: Instant,
    zone: Zone,
    private readonly reader: TimeReader,
  ) {
    super(instant, zone);
  }

  format(options: Partial<FormatOptions> = {}): string {
    return formatTime(this, { ...options, locale: options.locale ?? "en" }, this.reader.meter);
  }

  plus(duration: string): MomentView {
    return this.at(this.after(readDuration(duration, this.reader.meter, "duration")));
  }

  period(options: PeriodOptions): RangeView {
    const [period, weekStart] = checkPeriod(options, this.reader);
    return new RangeView(periodAt(period, this.instant, this.zone, weekStart), this.zone, this.reader);
  }

  isWorkingTime(schedule?: WorkSchedule | null): boolean {
    return (
      calendarOf(schedule, this.zone, this.reader).timeBetween(
        this.instant,
        this.instant.plusNanos(1n),
        this.reader.meter,
      ) > 0n
    );
  }

  plusWorkingTime(duration: string, schedule?: WorkSchedule | null): MomentView {
    const nanos = readWorkingLength(duration, this.reader.meter, "duration", ", or use plusBusinessDays");
    return this.at(
      calendarOf(schedule, this.zone, this.reader).timeAfter(this.instant, nanos, this.reader.meter),
    );
  }

  plusBusinessDays(days: number, options: BusinessDayOptions = {}): MomentView {
    const day = new BusinessDays(options, this.zone, this.reader).after(this.wall.epochDay, days);
    // A moment in the second pass of a repeated hour would otherwise jump to the first.
    return days === 0
      ? this
      : this.at(checkSupported(this.wall.onDay(day).inZone(this.zone), "That business day"));
  }

  private at(instant: Instant): MomentView {
    return new MomentView(instant, this.zone, this.reader);
  }
}

export class RangeView extends ZonedRange {
  constructor(
    bounds: Bounds,
    zone: Zone,
    private readonly reader: TimeReader,
  ) {
    super(bounds, zone);
  }

  get localStart(): MomentView {
    return new MomentView(this.start, this.zone, this.reader);
  }

  get localEnd(): MomentView {
    return new MomentView(this.end, this.zone, this.reader);
  }

  diff(options: Omit<DiffOptions, "reversed"> = {}): DateDiff {
    return diffBetween(this.start, this.end, this.zone, planDiff(options), this.reader);
  }

  containsTime(time: TimeInput): boolean {
    return this.contains(this.reader.instant(time, this.zone, "time"));
  }

  overlapsRange(range: string): boolean {
    return this.overlaps(readRange(range, this.zone, this.reader, "range"));
  }

  periods(options: PeriodOptions): RangeView[] {
    const [period, weekStart] = checkPeriod(options, this.reader);
    return periodsTouching(period, this, this.zone, weekStart).map(
      (bounds) => new RangeView(bounds, this.zone, this.reader),
    );
  }

  workingPeriods(schedule?: WorkSchedule | null): RangeView[] {
    return calendarOf(schedule, this.zone, this.reader)
      .periodsIn(this, this.reader.meter)
      .map(
        ({ start, end }) =>
          new RangeView(
            { start: Instant.fromEpochNanos(start), end: Instant.fromEpochNanos(end) },
            this.zone,
            this.reader,
          ),
      );
  }
}
