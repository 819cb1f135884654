import { sql } from "../database/sql";
import { ExactDuration } from "../diff/exact-duration";
import type { RoundingMode } from "../diff/options";
import { ratio } from "../diff/total";
import { checkPageSize } from "../intervals/page";
import { readExactLength } from "../parse/lengths/length";
import { COSTS } from "../time/costs";
import { badInput } from "../time/errors";
import type { Instant } from "../time/instant";
import { type Meter, checkListLength } from "../time/limits";
import type { Bounds } from "../time/period";
import { type GroupKey, type Grouping, checkGrouping } from "./grouping";
import type { Level, Path } from "./level";
import {
  type Aggregate,
  COUNT,
  COVERED,
  PEAK,
  SUM,
  attributeKeys,
  gaps,
  percentile,
  roundedSum,
} from "./measures";
import type { Report } from "./report";

export interface SumOptions {
  roundEach?: string | null;
  mode?: RoundingMode;
}

export interface IntervalGroup {
  readonly key: GroupKey;
  readonly stats: IntervalStats;
}

type Measured = Promise<ExactDuration | null>;

function sumOf({ roundEach, mode = "EXPAND" }: SumOptions, meter: Meter): [name: string, Aggregate] {
  if (roundEach == null) return ["sum", SUM];
  const step = readExactLength(roundEach, meter, "roundEach");
  if (step === 0n) throw badInput("roundEach must be above zero.", "roundEach");
  return [`sum ${mode} ${step}`, roundedSum(step, mode)];
}

/** Totals over a report, or over one of its groups. Postgres works out only those that are asked for. */
export class IntervalStats {
  readonly report: Report;

  constructor(
    private readonly level: Level,
    private readonly path: Path = [],
  ) {
    this.report = level.report;
  }

  async count(): Promise<number> {
    return Number(await this.level.aggregate(this.path, "count", COUNT));
  }

  sum(options: SumOptions = {}): Measured {
    return this.duration(...sumOf(options, this.report.meter));
  }

  min(): Measured {
    return this.duration("min", () => sql`min(length)`);
  }

  max(): Measured {
    return this.duration("max", () => sql`max(length)`);
  }

  /** Cut to the nanosecond. */
  async mean(): Measured {
    const [count, sum] = await Promise.all([this.count(), this.sum()]);
    return count === 0 ? null : new ExactDuration(sum!.nanoseconds / BigInt(count));
  }

  percentile(p: number): Measured {
    if (!(p >= 0 && p <= 100)) throw badInput(`p is ${p}. It runs from 0 to 100.`, "p");
    // Each one sorts the rows.
    if (this.level.lacks(`p${p}`)) this.report.meter.spend(COSTS.scan);
    return this.duration(`p${p}`, percentile(p));
  }

  async span(): Promise<Bounds | null> {
    const [first, last] = await Promise.all([
      this.level.aggregate(this.path, "first", () => sql`min(s)`),
      this.level.aggregate(this.path, "last", () => sql`max(e)`),
    ]);
    return first === null
      ? null
      : { start: this.report.instantOf(`${first}`), end: this.report.instantOf(`${last}`) };
  }

  async covered(): Promise<ExactDuration> {
    const [row] = await this.level.sweep(this.path, "covered", COVERED);
    return new ExactDuration(BigInt(row!.covered!));
  }

  async uncovered(): Measured {
    const { length } = this.report;
    return length === undefined ? null : new ExactDuration(length - (await this.covered()).nanoseconds);
  }

  async coverage(): Promise<number | null> {
    const { length } = this.report;
    return length ? ratio((await this.covered()).nanoseconds, length) : null;
  }

  async peak(): Promise<{ count: number; at: Instant } | null> {
    const [row] = await this.level.sweep(this.path, "peak", PEAK);
    return row ? { count: Number(row.count), at: this.report.instantOf(row.at!) } : null;
  }

  async gaps(atLeast: string | null | undefined, first: number): Promise<Bounds[]> {
    const { report } = this;
    const shortest = atLeast == null ? 0n : readExactLength(atLeast, report.meter, "atLeast");
    if (first < 0) checkPageSize(first);
    checkListLength(first, "gaps", "Lower first.");
    report.meter.spend(first);
    const rows = await this.level.sweep(
      this.path,
      `gaps ${shortest} ${first}`,
      gaps(report, shortest, first),
    );
    return rows.map(({ start, end }) => ({ start: report.instantOf(start!), end: report.instantOf(end!) }));
  }

  async attributeKeys(): Promise<string[]> {
    const rows = await this.level.sweep(this.path, "keys", attributeKeys(10_001));
    checkListLength(rows.length, "attribute keys", "Narrow the filter.");
    return rows.map(({ key }) => key!);
  }

  /** By largest sum, then by key. Naming the `sums` that will be asked of them saves a pass over the rows. */
  async groups(
    grouping: Grouping,
    first: number,
    sums: readonly SumOptions[] = [],
  ): Promise<IntervalGroup[]> {
    const named = new Map(sums.map((options) => sumOf(options, this.report.meter)));
    const { level, keys } = await this.level.groups(
      this.path,
      checkGrouping(grouping),
      checkPageSize(first),
      named,
    );
    return keys.map((key) => ({ key, stats: new IntervalStats(level, [...this.path, key]) }));
  }

  private async duration(name: string, aggregate: Aggregate): Measured {
    const nanoseconds = await this.level.aggregate(this.path, name, aggregate);
    return nanoseconds === null ? null : new ExactDuration(nanoseconds);
  }
}
