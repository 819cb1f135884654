import { weekdayOf } from "../time/calendar";

/**
 * Working dates from one epoch day up to, and not including, another. Backwards the count is negative, and it is
 * still the first day that counts and the last that does not.
 */
export function countBusinessDays(
  fromDay: number,
  toDay: number,
  weekend: ReadonlySet<number>,
  holidays: ReadonlySet<number>,
): number {
  if (toDay < fromDay) return 0 - countBusinessDays(toDay + 1, fromDay + 1, weekend, holidays);
  const isWorked = (day: number): boolean => !weekend.has(weekdayOf(day));
  const wholeWeeks = Math.floor((toDay - fromDay) / 7);
  let count = wholeWeeks * (7 - weekend.size);
  for (let day = fromDay + wholeWeeks * 7; day < toDay; day++) if (isWorked(day)) count++;
  for (const day of holidays) if (day >= fromDay && day < toDay && isWorked(day)) count--;
  return count;
}
