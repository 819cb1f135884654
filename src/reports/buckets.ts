/** Saved time per period. */
import { ExactDuration } from "../diff/exact-duration";
import { ratio } from "../diff/total";
import { byKey } from "../intervals/rules";
import type { Bounds } from "../time/period";
import { ZonedRange } from "../time/zoned-range";
import { ZonedTime } from "../time/zoned-time";
import type { Zone } from "../time/zones/zone";
import { planned } from "./findings";
import type { GroupKey } from "./grouping";
import type { Report, Snapshot } from "./report";
import { type Boundaries, type Edges, type GroupSeries, type Series, lessSharedHoles } from "./series";

export interface BucketTotal {
  readonly key: GroupKey;
  readonly count: number;
  readonly sum: ExactDuration;
}

const NONE = { count: 0, total: "0" };

function bySumThenKey(a: BucketTotal, b: BucketTotal): number {
  if (a.sum.nanoseconds !== b.sum.nanoseconds) return a.sum.nanoseconds > b.sum.nanoseconds ? -1 : 1;
  return a.key === null
    ? 1
    : b.key === null
      ? -1
      : byKey({ key: a.key, value: "" }, { key: b.key, value: "" });
}

/** The plan for periods that follow each other with no gap. Each series is one statement for all of them. */
export class Buckets {
  private readonly boundaries: Boundaries;
  private readonly wanted = new Map<string, Series>();
  private readonly found = new Map<string, Map<GroupKey, BucketTotal>[]>();
  private failure: unknown;

  constructor(
    private readonly report: Report,
    private readonly periods: readonly Bounds[],
    isByStart: boolean,
  ) {
    const times = [periods[0]!.start, ...periods.map(({ end }) => end)].map((edge) => report.timeOf(edge));
    this.boundaries = { times, counted: report.countedBy(times), isByStart };
  }

  add(series: Series): void {
    if (!this.wanted.has(series.name)) this.report.meter.spend(series.cost(this.periods.length));
    this.wanted.set(series.name, series);
  }

  async run(zone: Zone): Promise<Bucket[]> {
    const statements = this.wanted.size + Number(this.hasSharedHoles);
    if (this.wanted.size > 0)
      await this.report
        .inSnapshot(statements, (snapshot) => this.find(snapshot))
        .catch((error: unknown) => (this.failure = error));
    return this.periods.map((period, index) => new Bucket(this, index, period, zone));
  }

  /** The totals of the keys that have an interval in one period. */
  totalsIn(index: number, { name }: Series): ReadonlyMap<GroupKey, BucketTotal> {
    return planned(this.found.get(name), this.failure)[index]!;
  }

  /** A length as a share of a period's working time. What only starts in a period is no share of it. */
  shareOf(index: number, { nanoseconds }: ExactDuration): number | null {
    const { counted, isByStart } = this.boundaries;
    const whole = counted[index + 1]! - counted[index]!;
    return isByStart || whole === 0n ? null : ratio(nanoseconds, whole);
  }

  private get hasSharedHoles(): boolean {
    return this.report.except?.shared !== undefined && !this.boundaries.isByStart;
  }

  private async find(snapshot: Snapshot): Promise<void> {
    let { boundaries } = this;
    if (this.hasSharedHoles) {
      const rows = await snapshot.query<{ counted: string }>(lessSharedHoles(boundaries, snapshot.type));
      boundaries = { ...boundaries, counted: rows.map(({ counted }) => BigInt(counted)) };
    }
    const keysIn = new Map<string, GroupKey[]>();
    for (const series of this.wanted.values()) {
      const keys = series.within ? keysIn.get(series.within.name)! : [null];
      const edges = await snapshot.query<Edges>(
        series.statement(this.report, boundaries, snapshot.type, keys),
      );
      keysIn.set(series.name, [...new Set(edges.map(({ key }) => key))]);
      this.found.set(series.name, this.spread(edges, boundaries.counted));
    }
  }

  private spread(all: Edges[], counted: readonly bigint[]): Map<GroupKey, BucketTotal>[] {
    const byKeys = new Map<GroupKey, [starting: Edges[], ending: Edges[]]>(
      all.map(({ key }) => [key, [[], []]]),
    );
    for (const edges of all) byKeys.get(edges.key)![edges.isStart ? 0 : 1][edges.period] = edges;
    const totals = this.periods.map(() => new Map<GroupKey, BucketTotal>());
    for (const [key, [starting, ending]] of byKeys) {
      let running = (starting[0] ?? NONE).count - (ending[0] ?? NONE).count;
      totals.forEach((inPeriod, index) => {
        const [started, ended] = [starting[index + 1] ?? NONE, ending[index + 1] ?? NONE];
        if (running === 0 && started === NONE && ended === NONE) return;
        const end = counted[index + 1]!;
        const untilEnd = (edges: typeof NONE): bigint => BigInt(edges.count) * end - BigInt(edges.total);
        const sum = BigInt(running) * (end - counted[index]!) + untilEnd(started) - untilEnd(ended);
        inPeriod.set(key, { key, count: running + started.count, sum: new ExactDuration(sum) });
        running += started.count - ended.count;
      });
    }
    return totals;
  }
}

const EMPTY: BucketTotal = { key: null, count: 0, sum: new ExactDuration(0n) };

export class Bucket extends ZonedRange {
  constructor(
    private readonly all: Buckets,
    private readonly index: number,
    period: Bounds,
    zone: Zone,
  ) {
    super(period, zone);
  }

  override get key(): string {
    return super.key ?? new ZonedTime(this.start, this.zone).local;
  }

  total(series: Series, key: GroupKey = null): BucketTotal {
    return this.all.totalsIn(this.index, series).get(key) ?? EMPTY;
  }

  coverage(union: Series, key: GroupKey = null): number | null {
    return this.all.shareOf(this.index, this.total(union, key).sum);
  }

  groups({ sums, unions }: GroupSeries): BucketGroup[] {
    return [...this.all.totalsIn(this.index, sums).values()]
      .filter(({ sum }) => sum.nanoseconds > 0n)
      .sort(bySumThenKey)
      .map((total) => ({ ...total, bucket: this, unions }));
  }
}

export interface BucketGroup extends BucketTotal {
  readonly bucket: Bucket;
  readonly unions: Series;
}
