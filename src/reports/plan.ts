/** All that a query asks of a report, gathered before any statement runs. */
import { COSTS } from "../base/costs";
import { badInput } from "../base/errors";
import type { IntervalFilter } from "../intervals/filters/filter";
import { checkPageSize } from "../intervals/page";
import { estimatePeriods } from "../time/period";
import { checkStep } from "../time/steps";
import { type Grouping, checkGrouping, checkKeys, nested } from "./grouping";
import { COUNT, SUM, type Sweep, type Total } from "./measures";
import { type PeriodChoice, type ReportPeriod, periodsIn } from "./periods";
import type { Report } from "./report";

/** Which of the groups are shown: those with these keys, or else a page of them in the order of their sums. */
export interface GroupChoice extends Grouping {
  readonly first: number;
  readonly skip: number;
  readonly keys?: readonly string[] | null;
}

export interface Shape {
  readonly report: Report;
  /** From the outermost in. */
  readonly groupings: readonly Grouping[];
  /** The innermost periods, in a list for each of those that they divide. */
  readonly periods?: readonly ReportPeriod[][];
}

/** The measures of the whole report, or of all its parts at one place in the tree. Each is kept once, by its name. */
export class Plan {
  readonly totals = new Map<string, Total>();
  readonly sweeps = new Map<string, Sweep>();
  /** The plans for what these are split into. The same arguments give the same plan. */
  readonly splits = new Map<string, Plan>();

  constructor(
    readonly shape: Shape,
    /** Where it is a split into groups. */
    readonly groups?: GroupChoice,
  ) {}

  get report(): Report {
    return this.shape.report;
  }

  /** How many it takes at most. */
  get statements(): number {
    const own = Math.min(this.totals.size, 1) + this.sweeps.size;
    return [...this.splits.values()].reduce((sum, inner) => sum + inner.statements, own);
  }

  add({ totals = [], sweeps = [] }: { totals?: readonly Total[]; sweeps?: readonly Sweep[] }): this {
    for (const total of totals) this.totals.set(total.name, total);
    for (const sweep of sweeps) this.sweeps.set(sweep.name, sweep);
    return this;
  }

  inGroups({ by, attribute, first, skip, keys }: GroupChoice): Plan {
    return this.split([by, attribute, first, skip, keys], () => {
      const grouping = checkGrouping({ by, attribute });
      if (skip < 0) throw badInput(`skip is ${skip}. It cannot be negative.`, "skip");
      if (keys && skip > 0) throw badInput("keys lists every group to show, so it takes no skip.", "skip");
      const shape = { ...this.shape, groupings: nested(this.shape.groupings, grouping) };
      if (keys)
        return new Plan(shape, { ...grouping, first: keys.length, skip, keys: checkKeys(keys, grouping) });
      // Groups are ranked by their sums.
      return new Plan(shape, { ...grouping, first: checkPageSize(first), skip }).add({
        totals: [COUNT, SUM],
      });
    });
  }

  /** `periods` are those of another plan in the same report, where they have been worked out already. */
  inPeriods(choice: PeriodChoice, periods?: Shape["periods"]): Plan {
    const { by, step, byStart } = choice;
    return this.split([by, step, byStart], () => {
      const report = byStart ? this.report.byStart() : this.report;
      return new Plan({ ...this.shape, report, periods: periods ?? this.divided(choice) });
    });
  }

  where(filter: IntervalFilter): Plan {
    return this.split([filter], () => {
      this.report.meter.spend(COSTS.scan);
      return new Plan({ ...this.shape, report: this.report.where(filter) });
    });
  }

  private split(args: unknown[], make: () => Plan): Plan {
    const name = JSON.stringify(args);
    if (!this.splits.has(name)) this.splits.set(name, make());
    return this.splits.get(name)!;
  }

  private divided(choice: PeriodChoice): ReportPeriod[][] {
    const { during, zone, reader } = this.report.subject;
    if (!during) throw badInput("periods needs during: the range to divide.", "during");
    const { by, step } = choice;
    const count = estimatePeriods(by, during, checkStep(by, step));
    reader.meter.spend(COSTS.scan + count * (COSTS.period + (by === "HOUR" ? step - 1 : 0)));
    return periodsIn(this.shape.periods?.flat() ?? [during], choice, zone, reader.conventions.weekStart);
  }
}
