import { COSTS } from "../../base/costs";
import { type Meter, overLimit } from "../../base/limits";
import type { Sql } from "../../database/sql";
import type { Stretch } from "../../schedules/working/stretches";
import type { WorkingCalendar } from "../../schedules/working/working-calendar";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { Exclusions } from "../filters/exclusions";
import { LONGEST_IN_BIGINT, type NanosType } from "./nanos";

export interface WorkingPeriod extends Stretch {
  /** The working time in the periods before it. */
  readonly before: bigint;
}

/** Which intervals are counted in SQL, and which time counts. */
export interface Frame {
  /** With `where`, the rows that are counted. */
  readonly table: Sql;
  readonly where: Sql;
  /** Where an open interval is closed. */
  readonly now: Instant;
  /** Every interval is cut to it. */
  readonly during: Bounds | undefined;
  readonly except: Exclusions | undefined;
  /** In the statements, a time is the nanoseconds after this whole millisecond. */
  readonly origin: bigint;
  /** Undefined where all time counts. */
  readonly periods: readonly WorkingPeriod[] | undefined;
  readonly type: NanosType;
}

export const originOf = (during: Bounds | undefined): bigint =>
  BigInt(during?.start.epochMillis ?? 0) * 1_000_000n;

const MAX_WORKING_PERIODS = 30_000;

/** The working time in a range that the intervals set, and not the caller. The cause says which interval is to blame. */
export function workingTimeOver(
  reach: Bounds,
  calendar: WorkingCalendar,
  meter: Meter,
  cause: string,
): Stretch[] {
  return calendar.periodsIn(reach, meter, (count) => {
    meter.spend(COSTS.sentPeriod);
    if (count > MAX_WORKING_PERIODS)
      throw overLimit(`The schedule would need over 30,000 working periods, since ${cause}`);
  });
}

/** The parts of a frame that follow from its range, and from the working time inside that. */
export function cutTo(
  during: Bounds,
  working: readonly Stretch[] | undefined,
): Pick<Frame, "during" | "origin" | "periods" | "type"> {
  const origin = originOf(during);
  // An empty period comes first, so that every time has one at or before it.
  const periods = [{ start: 0n, end: 0n, before: 0n }];
  let before = 0n;
  for (const { start, end } of working ?? []) {
    periods.push({ start: start - origin, end: end - origin, before });
    before += end - start;
  }
  const type = during.end.nanosSince(during.start) < LONGEST_IN_BIGINT ? "bigint" : "numeric";
  return { during, origin, periods: working && periods, type };
}
