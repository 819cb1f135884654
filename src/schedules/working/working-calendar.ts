/** Working time is (the weekly hours, less holidays) plus `open`, less `closed`. Every question is asked of its years. */
import { dateOf, epochDayOf } from "../../time/calendar";
import { badInput } from "../../base/errors";
import { Instant } from "../../time/instant";
import { type Meter, checkListLength } from "../../base/limits";
import type { Bounds } from "../../time/period";
import { WallTime, startOfDay } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import type { HolidayRegion } from "../holidays/region";
import { type ListedTimes, repeatsIn } from "./listed-times";
import { wholeDays } from "./own-holidays";
import { type Stretch, cutTo, merged, without } from "./stretches";
import type { Week } from "./week";
import { WorkingYear } from "./working-year";
import { COSTS } from "../../base/costs";

export interface Exceptions {
  readonly region: HolidayRegion | undefined;
  readonly holidays: ListedTimes;
  readonly open: ListedTimes;
  readonly closed: ListedTimes;
}

const MAX_YEARS_KEPT = 300;

const checkPeriodCount = (count: number): void =>
  checkListLength(count, "working periods", "Use a shorter range.");

const stretchOf = ({ start, end }: Bounds): Stretch => ({ start: start.epochNanos, end: end.epochNanos });

export class WorkingCalendar {
  private readonly years = new Map<number, WorkingYear>();
  private readonly dated: Record<"holidays" | "open" | "closed", Stretch[]>;

  constructor(
    private readonly week: Week,
    readonly zone: Zone,
    private readonly exceptions: Exceptions,
  ) {
    const [holidays = [], open = [], closed = []] = [
      exceptions.holidays,
      exceptions.open,
      exceptions.closed,
    ].map(({ dated }) => merged(dated.map(stretchOf)));
    this.dated = { holidays, open, closed };
    if (week.shifts.length + without(open, closed).length + exceptions.open.repeating.length === 0)
      throw badInput("The schedule never opens. Give it some hours, or open ranges.", "schedule");
  }

  /** Negative when the end is before the start. */
  timeBetween(start: Instant, end: Instant, meter: Meter): bigint {
    if (!start.isBefore(end)) return start.equals(end) ? 0n : -this.timeBetween(end, start, meter);
    const [first, last] = [this.yearOf(start), this.yearOf(end.plusNanos(-1n))];
    meter.spend(COSTS.workingSpan(last - first));
    let time =
      this.year(last, meter).timeBefore(end.epochNanos) -
      this.year(first, meter).timeBefore(start.epochNanos);
    for (let year = first; year < last; year++) time += this.year(year, meter).total;
    return time;
  }

  /** The nearest instant at which that much has passed. For zero, the next working instant. */
  timeAfter(start: Instant, length: bigint, meter: Meter): Instant {
    meter.spend(COSTS.workingSearch);
    // Going back, or nowhere, is finding where the next nanosecond of work begins.
    const lead = length > 0n ? 0n : 1n;
    let number = this.yearOf(start);
    let target = this.year(number, meter).timeBefore(start.epochNanos) + length + lead;
    while (target > this.year(number, meter).total && number <= 9999)
      target -= this.year(number++, meter).total;
    while (target <= 0n && number >= 1) target += this.year(--number, meter).total;
    const year = this.year(number, meter);
    const found =
      target > 0n && target <= year.total ? Instant.fromEpochNanos(year.reaches(target) - lead) : undefined;
    if (found?.isSupported) return found;
    throw badInput(
      "The schedule does not have that much working time within the years 1 to 9999.",
      "duration",
    );
  }

  /** Merged, and cut to the range. `checkCount` refuses too many. */
  periodsIn(range: Bounds, meter: Meter, checkCount = checkPeriodCount): Stretch[] {
    const periods: Stretch[] = [];
    const stretch = stretchOf(range);
    for (
      let year = this.yearOf(range.start), last = this.yearOf(range.end.plusNanos(-1n));
      year <= last;
      year++
    ) {
      for (const { start, end } of this.year(year, meter).periodsIn(stretch)) {
        meter.spend(COSTS.dayOrStretch);
        periods.push({ start: periods.at(-1)?.end === start ? periods.pop()!.start : start, end });
        checkCount(periods.length);
      }
    }
    return periods;
  }

  private yearOf(instant: Instant): number {
    const { epochDay } = WallTime.at(instant, this.zone);
    const { year, month, day } = dateOf(epochDay);
    // A clock that fell back across midnight shows a year that has already ended.
    return month === 12 && day === 31 && !instant.isBefore(startOfDay(epochDay + 1, this.zone))
      ? year + 1
      : year;
  }

  private year(number: number, meter: Meter): WorkingYear {
    const { region } = this.exceptions;
    region?.warnOf(number, meter);
    let year = this.years.get(number);
    if (year) return year;
    const { zone, week, dated } = this;
    meter.spend(
      COSTS.workingYear +
        (zone.isFixed ? 0 : week.shifts.length * 4) +
        (dated.holidays.length + dated.open.length + dated.closed.length) / 20,
    );
    const bounds = stretchOf(wholeDays(epochDayOf(number, 1, 1), epochDayOf(number + 1, 1, 1), zone));
    const listed = (list: keyof typeof dated): Stretch[] =>
      merged(cutTo([...dated[list], ...repeatsIn(number, this.exceptions[list]).map(stretchOf)], bounds));
    const [open, closed] = [listed("open"), listed("closed")];
    const regional =
      region?.daysIn(number, meter).map((day) => stretchOf(wholeDays(day, day + 1, zone))) ?? [];
    const overridden = merged([...regional, ...listed("holidays"), ...open, ...closed]);
    year = new WorkingYear(bounds, week, zone, overridden, without(open, closed), region?.makeUpDays ?? []);
    if (this.years.size >= MAX_YEARS_KEPT) this.years.clear();
    this.years.set(number, year);
    return year;
  }
}
