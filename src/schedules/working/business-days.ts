import { keyCaseCheck } from "../../parse/key-case";
import { type TimeInput, oneOf } from "../../parse/options";
import type { TimeReader } from "../../parse/time-reader";
import { WEEKDAYS, type Weekday, dateOf, epochDayOf, weekdayOf } from "../../time/calendar";
import { badInput } from "../../base/errors";
import type { Meter } from "../../base/limits";
import type { Bounds } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { type HolidayRegion, holidayRegion } from "../holidays/region";
import { type ListedTimes, repeatsIn } from "./listed-times";
import { ownHolidays } from "./own-holidays";
import { COSTS } from "../../base/costs";

/** Working dates from one epoch day up to, and not including, a later one. */
function countBusinessDays(
  fromDay: number,
  toDay: number,
  weekend: ReadonlySet<number>,
  holidays: ReadonlySet<number>,
  makeUpDays: readonly number[],
): number {
  const isWorked = (day: number): boolean => !weekend.has(weekdayOf(day));
  const isInside = (day: number): boolean => day >= fromDay && day < toDay;
  const wholeWeeks = Math.floor((toDay - fromDay) / 7);
  let count = wholeWeeks * (7 - weekend.size);
  for (let day = fromDay + wholeWeeks * 7; day < toDay; day++) if (isWorked(day)) count++;
  for (const day of holidays) if (isInside(day) && isWorked(day)) count--;
  for (const day of makeUpDays) if (isInside(day) && !isWorked(day) && !holidays.has(day)) count++;
  return count;
}

export interface BusinessDayOptions {
  /** Saturday and Sunday by default. */
  weekend?: readonly Weekday[];
  holidays?: readonly TimeInput[] | null;
  /** Such as "US", "DE-BY" or "GB-ENG". */
  holidayRegion?: string | null;
}

const LAST_DAY = epochDayOf(10_000, 1, 2);
const FIRST_DAY = epochDayOf(0, 12, 30);

const checkKeys = keyCaseCheck("weekend", "holidays", "holidayRegion");

/** Which dates are worked. */
export class BusinessDays {
  private readonly weekend: Set<number>;
  private readonly listed: ListedTimes;
  private readonly repeatsByYear = new Map<number, Bounds[]>();
  private readonly region: HolidayRegion | undefined;
  private readonly makeUpDays: readonly number[];
  private readonly meter: Meter;

  constructor(
    options: BusinessDayOptions,
    private readonly zone: Zone,
    reader: TimeReader,
  ) {
    checkKeys(options);
    const { weekend = ["SATURDAY", "SUNDAY"], holidays, holidayRegion: code } = options;
    this.meter = reader.meter;
    this.meter.spend(weekend.length * COSTS.listedWeekday);
    this.listed = ownHolidays(holidays, zone, reader.withoutLayout());
    this.weekend = new Set(weekend.map((day) => WEEKDAYS.indexOf(oneOf("weekend", WEEKDAYS, day)!)));
    this.region = code == null ? undefined : holidayRegion(code, this.meter);
    // A week with no working day has none to make up.
    this.makeUpDays = this.region && this.weekend.size < 7 ? this.region.makeUpDays : [];
  }

  /** The first day counts and the last does not, also backwards, where the count is negative. */
  count(fromDay: number, toDay: number): number {
    if (toDay < fromDay) return 0 - this.count(toDay + 1, fromDay + 1);
    const { listed, region, repeatsByYear, zone } = this;
    const holidays = new Set<number>();
    const add = ({ start, end }: Bounds): void => {
      const first = Math.max(fromDay, WallTime.at(start, zone).epochDay);
      const last = Math.min(toDay, WallTime.at(end.plusNanos(-1n), zone).epochDay);
      this.meter.spend(Math.max(1, last - first) * COSTS.countedHoliday);
      for (let day = first; day <= last; day++) holidays.add(day);
    };
    listed.dated.forEach(add);
    const goesByYear = fromDay < toDay && (region !== undefined || listed.repeating.length > 0);
    for (let { year } = dateOf(fromDay); goesByYear && year <= dateOf(toDay - 1).year; year++) {
      if (!repeatsByYear.has(year)) repeatsByYear.set(year, repeatsIn(year, listed));
      repeatsByYear.get(year)!.forEach(add);
      for (const day of region?.daysIn(year, this.meter) ?? []) holidays.add(day);
    }
    this.meter.spend(holidays.size * COSTS.countedHoliday);
    return countBusinessDays(fromDay, toDay, this.weekend, holidays, this.makeUpDays);
  }

  /** As Excel's WORKDAY: the day itself never counts. */
  after(day: number, count: number): number {
    if (!Number.isInteger(count)) throw badInput("days must be a whole number.", "days");
    const perWeek = 7 - this.weekend.size;
    if (perWeek === 0) throw badInput("Every day is in the weekend, so no day is worked.", "weekend");
    const way = Math.sign(count);
    // Each leap is no longer than what is left needs, so none passes the answer.
    for (let left = Math.abs(count); left > 0;) {
      const weeks = Math.floor((left - 1 - this.makeUpDays.length) / perWeek);
      const leap = Math.max(left, weeks * 7) * way;
      if (day + leap > LAST_DAY || day + leap < FIRST_DAY)
        return day + leap > LAST_DAY ? LAST_DAY : FIRST_DAY;
      this.meter.spend(COSTS.dayOrStretch);
      left -= Math.abs(this.count(day + way, day + way + leap));
      day += leap;
    }
    return day;
  }
}
