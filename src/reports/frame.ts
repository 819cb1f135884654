import type { Exclusions } from "../intervals/exclusions";
import type { Selection } from "../intervals/filter";
import type { Stretch } from "../schedules/working/stretches";
import type { Instant } from "../time/instant";
import type { Bounds } from "../time/period";

export interface WorkingPeriod extends Stretch {
  /** The working time in the periods before it. */
  readonly before: bigint;
}

/** What the SQL of a report is written from. */
export interface Frame {
  /** Without what the exclusions pick. */
  readonly selection: Selection;
  readonly during: Bounds | undefined;
  readonly except: Exclusions | undefined;
  /** In the report's statements, a time is the nanoseconds after this whole millisecond. */
  readonly origin: bigint;
  /** Undefined where all time counts. An empty period comes first, so that every time has one at or before it. */
  readonly periods: readonly WorkingPeriod[] | undefined;
  timeOf(instant: Instant): bigint;
}
