/** The weekly hours, on a wall clock that never changes. */
import { SECONDS_PER_DAY, weekdayOf } from "../../time/calendar";
import { NANOS_PER_DAY } from "../../time/duration";
import { WallTime } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import type { Shift } from "./read-hours";
import { type Stretch, cutTo, least, merged } from "./stretches";

export const SECOND = 1_000_000_000n;
const WEEK = 7n * NANOS_PER_DAY;
/** A Monday before every supported time, so that divisions round down. */
const ORIGIN = -(3n + 7n * 110_000n) * NANOS_PER_DAY;

const [FRIDAY, SATURDAY, SUNDAY] = [4, 5, 6];

/** Weeks run from Monday. One that works Sunday and rests on Friday, as sun-thu does, runs from Saturday. */
function firstWorkingDay(shifts: readonly Shift[]): number | undefined {
  const isWorked = (day: number): boolean => shifts.some(({ weekday }) => weekday === day);
  const start = isWorked(SUNDAY) && !isWorked(FRIDAY) ? SATURDAY : 0;
  return Array.from({ length: 7 }, (_, step) => (start + step) % 7).find(isWorked);
}

export class Week {
  /** From Monday 00:00. */
  private readonly periods: Stretch[];
  private readonly total: bigint;
  private readonly firstDay: number | undefined;

  constructor(readonly shifts: readonly Shift[]) {
    const twice = shifts.flatMap(({ weekday, from, to }) =>
      // Sunday's night shift also runs into the week's first morning.
      [weekday, weekday - 7].map((day) => ({
        start: BigInt(day * SECONDS_PER_DAY + from) * SECOND,
        end: BigInt(day * SECONDS_PER_DAY + to) * SECOND,
      })),
    );
    this.periods = cutTo(merged(twice), { start: 0n, end: WEEK });
    this.total = this.periods.reduce((sum, { start, end }) => sum + end - start, 0n);
    this.firstDay = firstWorkingDay(shifts);
  }

  /** All working time before a wall-clock time. The difference of two is the time between them, however far apart. */
  timeBefore(wall: bigint): bigint {
    const intoWeek = (wall - ORIGIN) % WEEK;
    let time = ((wall - ORIGIN) / WEEK) * this.total;
    for (const { start, end } of this.periods) if (start < intoWeek) time += least(end, intoWeek) - start;
    return time;
  }

  /** The periods in a stretch during which the zone keeps one offset. */
  *periodsIn(stretch: Stretch, offset: bigint): Iterable<Stretch, void, void> {
    if (this.total === WEEK) return yield stretch;
    for (
      let monday = stretch.start - ((stretch.start + offset - ORIGIN) % WEEK);
      monday < stretch.end;
      monday += WEEK
    )
      yield* cutTo(
        this.periods.map(({ start, end }) => ({ start: monday + start, end: monday + end })),
        stretch,
      );
  }

  /**
   * The periods around a clock change or a make-up day, each edge placed by itself: a skipped one moves later, a repeated
   * one comes first. A make-up day has the shifts of the first working day in place of its own.
   */
  periodsNear(stretch: Stretch, zone: Zone, makeUpDays: readonly number[]): Stretch[] {
    const dayOf = (nanos: bigint): number => Math.floor(Number(nanos / SECOND) / SECONDS_PER_DAY);
    const periods: Stretch[] = [];
    for (let day = dayOf(stretch.start) - 3; day <= dayOf(stretch.end) + 1; day++) {
      const place = (seconds: number): bigint => new WallTime(day, seconds, 0).inZone(zone).epochNanos;
      const workedAs = makeUpDays.includes(day) ? this.firstDay : weekdayOf(day);
      for (const { weekday, from, to } of this.shifts)
        if (weekday === workedAs) periods.push({ start: place(from), end: place(to) });
    }
    return cutTo(merged(periods), stretch);
  }
}
