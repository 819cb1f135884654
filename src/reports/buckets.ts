/** Saved time per period. */
import { ExactDuration } from "../diff/exact-duration";
import { byKey } from "../intervals/rules";
import type { Bounds } from "../time/period";
import { ZonedRange } from "../time/zoned-range";
import { ZonedTime } from "../time/zoned-time";
import type { Zone } from "../time/zones/zone";
import { planned } from "./findings";
import type { GroupKey } from "./grouping";
import type { Report } from "./report";
import type { Boundaries, Edges, Series } from "./series";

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
  private readonly found = new Map<string, BucketTotal[][]>();
  private failure: unknown;

  constructor(
    private readonly report: Report,
    private readonly periods: readonly Bounds[],
  ) {
    const times = [periods[0]!.start, ...periods.map(({ end }) => end)].map((edge) => report.timeOf(edge));
    this.boundaries = { times, counted: report.countedBy(times) };
  }

  add(series: Series): void {
    if (!this.wanted.has(series.name)) this.report.meter.spend(series.cost(this.periods.length));
    this.wanted.set(series.name, series);
  }

  async run(zone: Zone): Promise<Bucket[]> {
    const { report, boundaries, wanted, found } = this;
    if (wanted.size > 0) {
      await report
        .inSnapshot(wanted.size, async (snapshot) => {
          for (const series of wanted.values())
            found.set(
              series.name,
              this.spread(await snapshot.query(series.statement(report, boundaries, snapshot.type))),
            );
        })
        .catch((error: unknown) => (this.failure = error));
    }
    return this.periods.map((period, index) => new Bucket(this, index, period, zone));
  }

  /** The totals of the keys that have an interval in one period. */
  totalsIn(index: number, { name }: Series): BucketTotal[] {
    return planned(this.found.get(name), this.failure)[index]!;
  }

  private spread(all: Edges[]): BucketTotal[][] {
    const byKeys = new Map<GroupKey, [starting: Edges[], ending: Edges[]]>(
      all.map(({ key }) => [key, [[], []]]),
    );
    for (const edges of all) byKeys.get(edges.key)![edges.isStart ? 0 : 1][edges.period] = edges;
    const totals = this.periods.map((): BucketTotal[] => []);
    for (const [key, [starting, ending]] of byKeys) {
      let running = (starting[0] ?? NONE).count - (ending[0] ?? NONE).count;
      totals.forEach((inPeriod, index) => {
        const [started, ended] = [starting[index + 1] ?? NONE, ending[index + 1] ?? NONE];
        if (running === 0 && started === NONE && ended === NONE) return;
        const end = this.boundaries.counted[index + 1]!;
        const untilEnd = (edges: typeof NONE): bigint => BigInt(edges.count) * end - BigInt(edges.total);
        const sum =
          BigInt(running) * (end - this.boundaries.counted[index]!) + untilEnd(started) - untilEnd(ended);
        inPeriod.push({ key, count: running + started.count, sum: new ExactDuration(sum) });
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

  total(series: Series): BucketTotal {
    return this.all.totalsIn(this.index, series)[0] ?? EMPTY;
  }

  groups(series: Series): BucketTotal[] {
    return this.all
      .totalsIn(this.index, series)
      .filter(({ sum }) => sum.nanoseconds > 0n)
      .sort(bySumThenKey);
  }
}
