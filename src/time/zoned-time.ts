import { type CivilDate, WEEKDAYS, type Weekday, dateOf, epochDayOf, isoWeekOf, weekdayOf } from "./calendar";
import type { Duration } from "./duration";
import { TimediffError } from "../base/errors";
import { excelSerialOf } from "./excel";
import { type Instant, SUPPORTED_RANGE } from "./instant";
import { formatOffset } from "./iso-format";
import { WallTime } from "./wall-time";
import type { Zone } from "./zones/zone";

export function checkSupported(instant: Instant, what: string): Instant {
  if (instant.isSupported) return instant;
  throw new TimediffError("INVALID_TIME", `${what} is out of range. Times run from ${SUPPORTED_RANGE}.`);
}

/** An instant as seen in a zone, with its calendar fields. */
export class ZonedTime {
  readonly wall: WallTime;
  private readonly date: CivilDate;

  constructor(
    readonly instant: Instant,
    readonly zone: Zone,
  ) {
    this.wall = WallTime.at(instant, zone);
    this.date = dateOf(this.wall.epochDay);
  }

  /** RFC 9557. */
  get local(): string {
    return `${this.wall.toString()}${formatOffset(this.offsetSeconds)}[${this.zone.name}]`;
  }
  get timeZone(): string {
    return this.zone.name;
  }
  get offsetSeconds(): number {
    return this.wall.localSeconds - this.instant.seconds;
  }
  get year(): number {
    return this.date.year;
  }
  get quarter(): number {
    return Math.ceil(this.date.month / 3);
  }
  get month(): number {
    return this.date.month;
  }
  get day(): number {
    return this.date.day;
  }
  get hour(): number {
    return Math.floor(this.wall.secondOfDay / 3600);
  }
  get minute(): number {
    return Math.floor(this.wall.secondOfDay / 60) % 60;
  }
  get second(): number {
    return this.wall.secondOfDay % 60;
  }
  get nanosecond(): number {
    return this.instant.nanos;
  }
  get weekday(): Weekday {
    return WEEKDAYS[weekdayOf(this.wall.epochDay)]!;
  }
  get dayOfYear(): number {
    return this.wall.epochDay - epochDayOf(this.date.year, 1, 1) + 1;
  }
  get isoWeek(): number {
    return isoWeekOf(this.wall.epochDay).week;
  }
  get isoWeekYear(): number {
    return isoWeekOf(this.wall.epochDay).year;
  }
  get unixSeconds(): number {
    return this.instant.seconds;
  }
  get unixMilliseconds(): number {
    return this.instant.epochMillis;
  }
  get unixNanoseconds(): bigint {
    return this.instant.epochNanos;
  }
  get excelSerial(): number | null {
    return excelSerialOf(this.wall);
  }

  after(duration: Duration): Instant {
    const sum = duration.addTo(this.instant, this.zone);
    return checkSupported(sum, `${this.instant.toString()} plus that length`);
  }
}
