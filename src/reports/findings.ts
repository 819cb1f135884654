import type { GroupKey } from "./grouping";
import type { Sweep, Total } from "./measures";
import type { Plan } from "./plan";

export type Row = Record<string, string | null>;

/** A value is missing where a failure stopped the plan short. */
export function planned<T>(value: T | undefined, failure: unknown): T {
  if (value === undefined)
    throw (failure as Error | undefined) ?? new Error("A field asked for what its plan lacks.");
  return value;
}

/** What the statements of a plan found for the whole report, or for one group. */
export class Findings {
  totals: Row | undefined;
  readonly sweeps = new Map<string, Row[]>();
  /** For each of the plan's splits, the largest first. */
  readonly splits = new Map<Plan, Findings[]>();

  constructor(
    /** The group's keys from the outermost in. */
    readonly path: readonly GroupKey[],
    /** Why the plan stopped short, if it did. What was found until then still stands. */
    readonly stop: { reason: unknown },
  ) {}

  total({ name }: Total): bigint | null {
    const value = planned(this.totals?.[name], this.stop.reason);
    return value === null ? null : BigInt(value);
  }

  rows({ name }: Sweep): Row[] {
    return planned(this.sweeps.get(name), this.stop.reason);
  }

  groups(split: Plan): Findings[] {
    return planned(this.splits.get(split), this.stop.reason);
  }
}
