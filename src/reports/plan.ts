/** All that a query asks of a report, gathered before any statement runs. */
import { checkPageSize } from "../intervals/page";
import { COSTS } from "../base/costs";
import { badInput } from "../base/errors";
import { type Grouping, checkGrouping, nested } from "./grouping";
import { COUNT, SUM, type Sweep, type Total } from "./measures";
import type { Report } from "./report";

/** No answer could pay for more groups at one depth than this. */
export const MAX_GROUPS = 100_000;

/** Which of the groups are shown, in the order of their sums. */
export interface GroupPage extends Grouping {
  readonly first: number;
  readonly skip: number;
}

/** The measures of the whole report, or of all the groups at one depth. Each is kept once, by its name. */
export class Plan {
  readonly totals = new Map<string, Total>();
  readonly sweeps = new Map<string, Sweep>();
  /** The plans for the groups inside these. */
  readonly splits = new Map<string, Plan>();
  private isPaid = false;

  constructor(
    readonly report: Report,
    /** From the outermost in. */
    readonly groupings: readonly Grouping[] = [],
    /** How many groups are shown in each outer one, and how many larger ones are passed over. */
    readonly first = 1,
    readonly skip = 0,
  ) {}

  /** How many it takes at most. */
  get statements(): number {
    const own = Math.min(this.totals.size, 1) + this.sweeps.size;
    return [...this.splits.values()].reduce((sum, inner) => sum + inner.statements, own);
  }

  add({ totals = [], sweeps = [] }: { totals?: readonly Total[]; sweeps?: readonly Sweep[] }): void {
    for (const total of totals) this.totals.set(total.name, total);
    for (const sweep of sweeps) this.sweeps.set(sweep.name, sweep);
  }

  /** The same arguments give the same plan. */
  split(given: GroupPage): Plan {
    const [grouping, first, { skip }] = [checkGrouping(given), checkPageSize(given.first), given];
    if (skip < 0) throw badInput(`skip is ${skip}. It cannot be negative.`, "skip");
    const name = JSON.stringify([grouping, first, skip]);
    if (!this.splits.has(name)) {
      const inner = new Plan(this.report, nested(this.groupings, grouping), first, skip);
      // Groups are ranked by their sums.
      inner.add({ totals: [COUNT, SUM] });
      this.splits.set(name, inner);
    }
    return this.splits.get(name)!;
  }

  /** Pays for the statements that run once so many groups are known. A report that starts again pays once. */
  payFor(groups: number): void {
    if (this.isPaid) return;
    this.isPaid = true;
    let cost = 0;
    for (const total of this.totals.values()) cost += total.cost ?? 0;
    for (const sweep of this.sweeps.values()) cost += COSTS.scan + groups * (sweep.costPerGroup ?? 0);
    for (const inner of this.splits.values()) cost += COSTS.scan + Math.min(groups * inner.first, MAX_GROUPS);
    this.report.meter.spend(cost);
  }
}
