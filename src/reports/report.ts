/** What a report, or a part of one, is about: its intervals, its range, and which time in that range counts. */
import type { Meter } from "../base/limits";
import type { Read } from "../database/deferred";
import { RangeView } from "../diff/moment";
import { type Frame, cutTo, originOf, workingTimeOver } from "../intervals/counted/frame";
import type { NanosType } from "../intervals/counted/nanos";
import { allOverlapping, nearRange, startingIn } from "../intervals/filters/by-time";
import {
  ALWAYS,
  type Condition,
  STORED,
  every,
  narrowed,
  not,
  plain,
  sqlOf,
} from "../intervals/filters/condition";
import type { ExclusionList } from "../intervals/filters/exclusions";
import type { IntervalFilter } from "../intervals/filters/filter";
import { reachOf } from "../intervals/filters/reach";
import type { TimeReader } from "../parse/time-reader";
import type { WorkingCalendar } from "../schedules/working/working-calendar";
import { Instant, later } from "../time/instant";
import type { Bounds } from "../time/period";
import type { Zone } from "../time/zones/zone";

export interface Subject {
  /** How the report's query reads times, and the filters of `where`. */
  readonly reader: TimeReader;
  readonly readFilter: (filter: IntervalFilter) => Condition;
  readonly condition: Condition;
  readonly now: Instant;
  readonly zone: Zone;
  readonly during?: Bounds;
  /** It needs `during`. Lengths then count its working time alone. */
  readonly calendar?: WorkingCalendar;
  readonly except?: ExclusionList;
  /** Whether it takes the intervals that start in `during`, whole. */
  readonly isByStart?: boolean;
}

export class Report {
  readonly meter: Meter;
  readonly origin: bigint;
  /** What its intervals are cut to. */
  readonly range: Bounds | undefined;

  constructor(
    readonly subject: Subject,
    /** The working time in `during`, which narrower reports share. */
    private readonly working = subject.calendar?.periodsIn(subject.during!, subject.reader.meter),
  ) {
    this.meter = subject.reader.meter;
    this.origin = originOf(subject.during);
    this.range = subject.isByStart ? undefined : subject.during;
  }

  where(filter: IntervalFilter): Report {
    const { condition, readFilter } = this.subject;
    const readInner = (inner: IntervalFilter): Condition =>
      readFilter({
        ...inner,
        timeZone: inner.timeZone ?? filter.timeZone,
        parse: inner.parse ?? filter.parse,
      });
    const narrower = every([condition, readFilter(filter)]);
    return new Report({ ...this.subject, condition: narrower, readFilter: readInner }, this.working);
  }

  byStart(): Report {
    return this.subject.isByStart ? this : new Report({ ...this.subject, isByStart: true }, this.working);
  }

  /** `type` is for a frame with no range, which cannot tell its own. */
  async frame(read: Read, type: NanosType): Promise<Frame> {
    const { condition, now, during, calendar, except, isByStart } = this.subject;
    const inRange = during ? plain((isByStart ? startingIn : allOverlapping)(during)) : ALWAYS;
    const counted = every([condition, inRange, except ? not(except.any) : ALWAYS]);
    const frame = { table: STORED.table, where: sqlOf(counted, STORED), now };
    const range = isByStart && (calendar || except) ? await this.withLastEnd(counted, read) : this.range;
    if (!range)
      return {
        ...frame,
        during: range,
        except: except?.on(STORED),
        origin: this.origin,
        periods: undefined,
        type,
      };
    const cause = `an interval that counts whole ends at ${range.end.toString()}. Leave it out of the filter.`;
    const working =
      calendar && isByStart ? workingTimeOver(range, calendar, this.meter, cause) : this.working;
    return { ...frame, except: except?.on(narrowed(STORED, nearRange(range))), ...cutTo(range, working) };
  }

  instantOf(time: string | bigint): Instant {
    return Instant.fromEpochNanos(BigInt(time) + this.origin);
  }

  viewOf(range: Bounds): RangeView {
    return new RangeView(range, this.subject.zone, this.subject.reader);
  }

  /** How much of a range counts. */
  lengthOf({ start, end }: Bounds): bigint {
    return this.subject.calendar?.timeBetween(start, end, this.meter) ?? end.nanosSince(start);
  }

  /** The parts of a range that count. */
  workingIn(range: Bounds): Bounds[] {
    const periods = this.subject.calendar?.periodsIn(range, this.meter);
    const instant = (nanos: bigint): Instant => Instant.fromEpochNanos(nanos);
    return periods?.map(({ start, end }) => ({ start: instant(start), end: instant(end) })) ?? [range];
  }

  /** Intervals that count whole may end after `during`, and need the working time and the pauses until then. */
  private async withLastEnd({ plain }: Condition, read: Read): Promise<Bounds> {
    const { during, now } = this.subject;
    const reach = await reachOf(narrowed(STORED, ...plain), read, this.meter);
    const lastEnd = reach?.hasOpen ? later(reach.lastEnd, now) : reach?.lastEnd;
    return { start: during!.start, end: later(during!.end, lastEnd ?? during!.end) };
  }
}
