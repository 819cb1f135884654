/** A day is drawn by the time that passes in it, from the hours that the service lists. So one of 25 hours is taller. */
import type { LocalTime } from "../api/intervals";
import { HOUR_MS, dateOf, daysBetween, lastDateOf, mondayOf } from "../dates";
import type { DaysQuery, WindowFragment } from "../generated/operations";
import { clockText } from "../words";

export type Day = DaysQuery["range"]["days"][number];

export interface Dates {
  first: string;
  count: number;
}

export const asRange = ({ first, count }: Dates): string => (count === 1 ? first : `${first}/P${count}D`);

/** A range of up to seven days is shown whole. Of a longer one it is the week, or the one day, of today, or else of its start. */
export function datesIn({ start, end }: WindowFragment, now: LocalTime, isOneDay: boolean): Dates {
  const first = dateOf(start.local);
  const todayOrFirst = start.ms <= now.ms && now.ms < end.ms ? dateOf(now.local) : first;
  if (isOneDay) return { first: todayOrFirst, count: 1 };
  const count = Math.max(1, daysBetween(first, lastDateOf(end.local)) + 1);
  return count <= 7 ? { first, count } : { first: mondayOf(todayOrFirst), count: 7 };
}

export const hoursIn = ({ start, end }: Day): number => (end.ms - start.ms) / HOUR_MS;

/** Where a new interval and the view begin: the first working time, or else nine. */
export function morningOf({ start, workingPeriods: [first] }: Day): number {
  return first ? Date.parse(first.start) : start.ms + 9 * HOUR_MS;
}

/** A time before or after all of the days is told by the clock of the nearest. */
export function timeAt(days: Day[], ms: number): LocalTime {
  const known = [...days.flatMap(({ hours }) => hours.map(({ start }) => start)), days.at(-1)!.end];
  const hour = known.findLast((start) => start.ms <= ms) ?? known[0]!;
  const clock = new Date(Date.parse(`${hour.local.slice(0, 19)}Z`) + ms - hour.ms).toISOString();
  return { ms, instant: new Date(ms).toISOString(), local: clock.slice(0, 19) + hour.local.slice(19) };
}

/** The same time on the clock of another day. One that its clocks skip is as far into the day. */
export function onDay(target: Day, from: Day, ms: number): number {
  const hour = from.hours.findLast(({ start }) => start.ms <= ms)?.start ?? from.start;
  const same = target.hours.find(({ start }) => clockText(start.local) === clockText(hour.local))?.start;
  return same ? same.ms + ms - hour.ms : target.start.ms + ms - from.start.ms;
}
