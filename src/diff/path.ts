import { type CivilDate, addMonths, dateOf } from "../time/calendar";
import type { Instant } from "../time/instant";
import { WallTime } from "../time/wall-time";
import type { Zone } from "../time/zones/zone";
import type { CalendarCounts } from "./breakdown";

/** The way from a start to an end through a zone's calendar. Counts go toward the end, so none is negative. */
export class Path {
  readonly direction: number;
  readonly startWall: WallTime;
  readonly startDate: CivilDate;
  private farthest: number | undefined = undefined;
  /** The start's wall-clock time on that day, where finding the day gave it. Most breakdowns land there. */
  private farthestLanding: Instant | undefined = undefined;

  constructor(
    readonly start: Instant,
    readonly end: Instant,
    readonly zone: Zone,
  ) {
    this.direction = end.isBefore(start) ? -1 : 1;
    this.startWall = WallTime.at(start, zone);
    this.startDate = dateOf(this.startWall.epochDay);
  }

  /** The farthest local date on which the start's wall-clock time does not pass the end. */
  get farthestDay(): number {
    return (this.farthest ??= this.findFarthestDay());
  }

  private findFarthestDay(): number {
    const { direction, startWall } = this;
    const endWall = WallTime.at(this.end, this.zone);
    const timeAhead = startWall.secondOfDay - endWall.secondOfDay || startWall.nanos - endWall.nanos;
    let day = timeAhead * direction > 0 ? endWall.epochDay - direction : endWall.epochDay;
    // Stepping back is for a skipped time that moved past the end: New York's 02:30 on 2024-03-10 is 03:30.
    for (; (day - startWall.epochDay) * direction > 0; day -= direction) {
      const landing = startWall.onDay(day).inZone(this.zone);
      if (this.passesEnd(landing)) continue;
      this.farthestLanding = landing;
      return day;
    }
    // The end's date can even precede the start's: St John's fell back from 00:01 to 23:01 until 2010.
    return startWall.epochDay;
  }

  passesEnd(instant: Instant): boolean {
    return instant.compare(this.end) === this.direction;
  }

  /** The start's date moved by so many months, with its day clamped. */
  dayAfter(months: number): number {
    return months === 0 ? this.startWall.epochDay : addMonths(this.startDate, months * this.direction);
  }

  /** Where the counts lead from the start, in one step. */
  landing(counts: CalendarCounts): Instant {
    const months = counts[0] * 12 + counts[1] * 3 + counts[2];
    const days = counts[3] * 7 + counts[4];
    // A start in the second pass of a repeated hour would otherwise jump to the first.
    if (months === 0 && days === 0) return this.start;
    return this.startWall.onDay(this.dayAfter(months) + days * this.direction).inZone(this.zone);
  }

  /** Where counts lead that take up every whole day. */
  get lastLanding(): Instant {
    return this.farthestDay === this.startWall.epochDay ? this.start : this.farthestLanding!;
  }

  /** Nanoseconds from one instant to another, counted toward the end. */
  distance(from: Instant, to: Instant): bigint {
    return this.direction > 0 ? to.nanosSince(from) : from.nanosSince(to);
  }
}
