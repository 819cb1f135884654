/** The intervals that a report is about, as rows of plain numbers that every measure is worked out from. */
import type { Database } from "../database/database";
import { type Sql, join, raw, sql } from "../database/sql";
import { type Selection, overlapping } from "../intervals/filter";
import { START, exactly, extraNanos, timestamp, wholeMillis } from "../intervals/rows";
import type { TimeReader } from "../parse/time-reader";
import type { Stretch } from "../schedules/working/stretches";
import { Instant } from "../time/instant";
import type { Meter } from "../time/limits";
import type { Bounds } from "../time/period";
import { type Grouping, keyOf } from "./grouping";
import { type NanosType, Snapshot } from "./snapshot";

/** Well inside the 292 years of a bigint, so that rounding up has room. */
const LONGEST_IN_BIGINT = 4_000_000_000_000_000_000n;

export function number(value: bigint, type: NanosType): Sql {
  return sql`${String(value)}::text::${raw(value > LONGEST_IN_BIGINT ? "numeric" : type)}`;
}

/** As a subquery, so that Postgres reads it once. */
export function numbers(values: readonly bigint[], type: NanosType): Sql {
  return sql`(SELECT ${`{${values.join()}}`}::text::${raw(type)}[])`;
}

export class Report {
  readonly snapshot: Snapshot;
  readonly meter: Meter;
  /** In the report's statements, a time is the nanoseconds after this whole millisecond. */
  private readonly origin: bigint;
  private readonly periods: Stretch[] | undefined;
  /** The working time before each period. */
  private readonly before: bigint[] = [];

  /** With `working`, which lies inside `during`, lengths count that time alone. */
  constructor(
    database: Database,
    readonly selection: Selection,
    /** How the report's query reads times. */
    readonly reader: TimeReader,
    readonly during?: Bounds,
    working?: readonly Stretch[],
  ) {
    this.meter = reader.meter;
    this.origin = BigInt(during?.start.epochMillis ?? 0) * 1_000_000n;
    this.snapshot = new Snapshot(
      database,
      during && (during.end.nanosSince(during.start) < LONGEST_IN_BIGINT ? "bigint" : "numeric"),
    );
    // An empty period comes first, so that every time has one at or before it.
    this.periods = working && [
      { start: 0n, end: 0n },
      ...working.map(({ start, end }) => ({ start: start - this.origin, end: end - this.origin })),
    ];
    this.periods?.reduce((sum, { start, end }) => (this.before.push(sum), sum + end - start), 0n);
  }

  timeOf(instant: Instant): bigint {
    return instant.epochNanos - this.origin;
  }

  instantOf(time: string): Instant {
    return Instant.fromEpochNanos(BigInt(time) + this.origin);
  }

  /** How much time has counted by each of these, which are in order. */
  countedBy(times: readonly bigint[]): bigint[] {
    const { periods } = this;
    let index = 0;
    return times.map((time) => {
      if (!periods) return time;
      while (periods[index + 1] && periods[index + 1]!.start <= time) index++;
      const { start, end } = periods[index]!;
      return this.before[index]! + (time < end ? time : end) - start;
    });
  }

  /** The length of `during` that counts. */
  get length(): bigint | undefined {
    const [from, to] = this.during
      ? this.countedBy([this.timeOf(this.during.start), this.timeOf(this.during.end)])
      : [];
    return from === undefined ? undefined : to! - from;
  }

  /** The working periods as arrays, if there is a schedule. */
  schedule(type: NanosType): { starts: Sql; ends: Sql } | undefined {
    const { periods } = this;
    return (
      periods && {
        starts: numbers(
          periods.map(({ start }) => start),
          type,
        ),
        ends: numbers(
          periods.map(({ end }) => end),
          type,
        ),
      }
    );
  }

  /**
   * A row for each interval and group, with these columns:
   * - `k0`, `k1`…: its keys
   * - `s`, `e`: its start and end, cut to the range. An open interval ends now, or at its start if that is to come.
   * - `cs`, `ce`: how much time has counted by each of those, and `length`, their difference
   * - `attributes`, and `has_begun`, which is false for an open interval that is still to come
   */
  rows(groupings: readonly Grouping[], type: NanosType): Sql {
    const {
      during,
      selection: { where, now },
    } = this;
    const keys = groupings.map((grouping, depth) => keyOf(grouping, depth, now));
    const hasBegun = sql`(end_at IS NOT NULL OR (${START}) <= (${exactly(now)}))`;
    const picked = sql`SELECT ${join([...keys.map(({ key }, depth) => sql`${key} AS ${raw(`k${depth}`)}`), sql`attributes`])},
        ${hasBegun} AS has_begun, start_at, start_nanos, COALESCE(end_at, GREATEST(start_at, ${timestamp(now)})) AS end_at,
        CASE WHEN end_at IS NOT NULL THEN end_nanos WHEN ${hasBegun} THEN ${extraNanos(now)}::int ELSE start_nanos END AS end_nanos
      FROM intervals ${join([sql``, ...keys.map((key) => key.join)], " ")} WHERE ${where} AND ${during ? overlapping(during) : sql`TRUE`}`;
    const timed = sql`SELECT *, ${this.time("start", type)} AS s, ${this.time("end", type)} AS e FROM (${picked}) AS picked`;
    if (this.periods)
      return sql`(SELECT *, ce - cs AS length FROM (SELECT *, ${this.counted("s", type)} AS cs, ${this.counted("e", type)} AS ce FROM (${timed} OFFSET 0) AS timed) AS counted) AS rows`;
    // One subtraction of timestamps costs half as much as converting both.
    const length = during
      ? sql`e - s`
      : raw(`${wholeMillis("end_at - start_at")}::${type} * 1000000 + (end_nanos - start_nanos)`);
    return sql`(SELECT *, s AS cs, e AS ce, ${length} AS length FROM (${timed}) AS timed) AS rows`;
  }

  private time(side: "start" | "end", type: NanosType): Sql {
    const [at, nanos] = [`${side}_at`, raw(`${side}_nanos`)];
    const { during } = this;
    if (!during) return sql`(${raw(wholeMillis(at))}::${raw(type)} * 1000000 + ${nanos})`;
    const [from, to] = [this.timeOf(during.start), this.timeOf(during.end)];
    // The milliseconds are cut first, so that a lease of a thousand years does not overflow.
    const millis = sql`LEAST(GREATEST(${raw(wholeMillis(at))} - ${number(this.origin / 1_000_000n, "bigint")}, -1), ${number(to / 1_000_000n + 1n, "bigint")})`;
    return sql`LEAST(GREATEST(${millis}::${raw(type)} * 1000000 + ${nanos}, ${number(from, type)}), ${number(to, type)})`;
  }

  private counted(column: string, type: NanosType): Sql {
    const { starts, ends } = this.schedule(type)!;
    const shifts = numbers(
      this.periods!.map(({ start }, index) => this.before[index]! - start),
      type,
    );
    const period = sql`width_bucket(${raw(column)}, ${starts})`;
    return sql`(LEAST(${raw(column)}, (${ends})[${period}]) + (${shifts})[${period}])`;
  }
}
