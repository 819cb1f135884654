import type { IntervalFilter } from "../intervals/filters/filter";
import { type Bounds, dateKey } from "../time/period";
import type { ZonedRange } from "../time/zoned-range";
import { ZonedTime } from "../time/zoned-time";
import { type Findings, LARGEST, type Path, type Row, TOTALS } from "./findings";
import { type GroupKey, keyColumn } from "./grouping";
import type { Sweep, Total } from "./measures";
import type { PeriodChoice, ReportPeriod } from "./periods";
import type { GroupChoice, Plan } from "./plan";
import type { Ask, Found } from "./questions";
import type { Report } from "./report";

export interface IntervalGroup {
  readonly key: GroupKey;
  readonly stats: IntervalStats;
}

export class IntervalPeriod {
  constructor(
    private readonly period: ReportPeriod,
    readonly stats: IntervalStats,
  ) {}

  get key(): string {
    const [{ whole }, { zone }] = [this.period, this.stats.report.subject];
    return dateKey(whole, zone) ?? new ZonedTime(whole.start, zone).local;
  }

  get range(): ZonedRange {
    return this.stats.report.viewOf(this.period);
  }
}

/** The answers for a report, or for one of its parts. Only what is in its plan can be asked. */
export class IntervalStats implements Found {
  readonly report: Report;

  constructor(
    private readonly plan: Plan,
    private readonly findings: Findings,
    private readonly path: Path = { keys: [] },
  ) {
    this.report = plan.report;
  }

  get range(): Bounds | undefined {
    return this.report.range && (this.path.period ?? this.report.range);
  }

  total({ name }: Total): bigint | null {
    const value = this.findings.rows(this.plan, TOTALS, this.path)[0]?.[name];
    return value == null ? null : BigInt(value);
  }

  rows({ name }: Sweep): Row[] {
    return this.findings.rows(this.plan, name, this.path);
  }

  answer<Answer>(ask: Ask<void, Answer>): Answer;
  answer<Args, Answer>(ask: Ask<Args, Answer>, args: Args): Answer;
  answer<Args, Answer>(ask: Ask<Args, Answer>, args?: Args): Answer {
    return ask(this.report, args!).answer(this);
  }

  /** In the order of their keys where those are given, and else by largest sum and then by key. */
  groups(choice: GroupChoice): IntervalGroup[] {
    const { findings, path } = this;
    const inner = this.plan.inGroups(choice);
    const column = keyColumn(path.keys.length);
    const keys = inner.groups!.keys ?? findings.rows(inner, LARGEST, path).map((row) => row[column] ?? null);
    return keys.map((key) => ({
      key,
      stats: new IntervalStats(inner, findings, { ...path, keys: [...path.keys, key] }),
    }));
  }

  periods(choice: PeriodChoice): IntervalPeriod[] {
    const periods = this.plan.inPeriods(choice).shape.periods![(this.path.period?.number ?? 1) - 1]!;
    return periods.map((period) => new IntervalPeriod(period, this.in(period, choice)));
  }

  /** One of those periods. */
  in(period: ReportPeriod, choice: PeriodChoice): IntervalStats {
    return new IntervalStats(this.plan.inPeriods(choice), this.findings, { ...this.path, period });
  }

  where(filter: IntervalFilter): IntervalStats {
    return new IntervalStats(this.plan.where(filter), this.findings, this.path);
  }
}
