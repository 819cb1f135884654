/** Moments and ranges with the API's field names, and instants as its strings. */
import type { DateDiff } from "../diff/date-diff";
import type { MomentView, PeriodOptions, RangeView } from "../diff/moment";
import type { DiffOptions } from "../diff/options";
import { keyCaseCheck } from "../parse/key-case";
import type { TimeInput } from "../parse/options";
import type { BusinessDayOptions } from "../schedules/working/business-days";
import type { WorkSchedule } from "../schedules/working/schedule";
import { badInput } from "../base/errors";
import type { FormatOptions } from "../time/format/format";
import { checkObject, checkString } from "./arguments";
import { checkDiffKeys } from "./diff";

// prettier-ignore
const MOMENT_FIELDS = [
  "local", "timeZone", "offsetSeconds", "year", "quarter", "month", "day", "hour", "minute", "second", "nanosecond",
  "weekday", "dayOfYear", "isoWeek", "isoWeekYear", "unixSeconds", "unixMilliseconds", "unixNanoseconds", "excelSerial",
] as const;

const checkFormatKeys = keyCaseCheck("pattern", "goLayout", "locale");
const checkPeriodKeys = keyCaseCheck("of", "weekStart");

/** Its other fields are copied from the view. */
class MomentMethods {
  readonly instant: string;
  readonly #view: MomentView;

  constructor(view: MomentView) {
    this.#view = view;
    this.instant = view.instant.toString();
  }

  format(options: Partial<FormatOptions> = {}): string {
    return this.#view.format(checkObject(options, checkFormatKeys, "format({ pattern })"));
  }

  plus(duration: string): Moment {
    return toMoment(this.#view.plus(checkString(duration, "duration")));
  }

  period(options: PeriodOptions): TimeRange {
    return new TimeRange(this.#view.period(checkObject(options, checkPeriodKeys, "period({ of })")));
  }

  isWorkingTime(schedule?: WorkSchedule | null): boolean {
    return this.#view.isWorkingTime(schedule);
  }

  plusWorkingTime(duration: string, schedule?: WorkSchedule | null): Moment {
    return toMoment(this.#view.plusWorkingTime(checkString(duration, "duration"), schedule));
  }

  plusBusinessDays(days: number, options?: BusinessDayOptions): Moment {
    if (!Number.isSafeInteger(days)) throw badInput("days must be a whole number.");
    return toMoment(this.#view.plusBusinessDays(days, options));
  }

  toJSON(): Record<string, unknown> {
    return { ...(this as object), unixNanoseconds: String(this.#view.unixNanoseconds) };
  }
}

export type Moment = MomentMethods & Pick<MomentView, (typeof MOMENT_FIELDS)[number]>;

export function toMoment(view: MomentView): Moment {
  return Object.assign(
    new MomentMethods(view),
    Object.fromEntries(MOMENT_FIELDS.map((field) => [field, view[field]])) as Pick<
      Moment,
      (typeof MOMENT_FIELDS)[number]
    >,
  );
}

/** From its start up to, and not including, its end. */
export class TimeRange {
  readonly start: string;
  readonly end: string;
  readonly timeZone: string;
  readonly key: string | null;
  readonly #view: RangeView;

  constructor(view: RangeView) {
    this.#view = view;
    this.start = view.start.toString();
    this.end = view.end.toString();
    this.timeZone = view.timeZone;
    this.key = view.key;
  }

  get localStart(): Moment {
    return toMoment(this.#view.localStart);
  }

  get localEnd(): Moment {
    return toMoment(this.#view.localEnd);
  }

  diff(options: Omit<DiffOptions, "reversed"> = {}): DateDiff {
    return this.#view.diff(checkObject(options, checkDiffKeys, "diff({ units })"));
  }

  contains(time: TimeInput): boolean {
    return this.#view.containsTime(time);
  }

  overlaps(range: string): boolean {
    return this.#view.overlapsRange(range);
  }

  periods(options: PeriodOptions): TimeRange[] {
    return this.#view
      .periods(checkObject(options, checkPeriodKeys, "periods({ of })"))
      .map((view) => new TimeRange(view));
  }

  workingPeriods(schedule?: WorkSchedule | null): TimeRange[] {
    return this.#view.workingPeriods(schedule).map((view) => new TimeRange(view));
  }
}
