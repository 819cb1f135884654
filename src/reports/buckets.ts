/**
 * Saved time per period. Joining intervals to periods costs their product. So Postgres only groups the intervals by the
 * period of their start and of their end, in one pass, and an interval fills every period in between.
 */
import { type Sql, sql } from "../database/sql";
import { ExactDuration } from "../diff/exact-duration";
import { checkPageSize } from "../intervals/page";
import { byKey } from "../intervals/rules";
import { COSTS } from "../time/costs";

import type { Bounds } from "../time/period";
import { ZonedRange } from "../time/zoned-range";
import { ZonedTime } from "../time/zoned-time";
import type { Zone } from "../time/zones/zone";
import { type GroupKey, type Grouping, checkGrouping } from "./grouping";
import { keysOf, withReached } from "./measures";
import { type Report, numbers } from "./report";
import type { NanosType } from "./snapshot";

export interface BucketTotal {
  readonly key: GroupKey;
  readonly count: number;
  readonly sum: ExactDuration;
}

/** The intervals of one key that start, or that end, in one period. Period 0 is all time before the first. */
interface Edges {
  key: GroupKey;
  isStart: boolean;
  period: number;
  count: number;
  /** The sum of their starts or of their ends. */
  total: string;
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

/** The periods of a report, which follow each other with no gap. Each kind of total is one statement for all of them. */
export class Buckets {
  private readonly times: bigint[];
  private readonly counted: bigint[];
  private readonly loaded = new Map<string, Promise<BucketTotal[][]>>();

  constructor(
    private readonly report: Report,
    private readonly periods: readonly Bounds[],
  ) {
    this.times = [periods[0]!.start, ...periods.map(({ end }) => end)].map((edge) => report.timeOf(edge));
    this.counted = report.countedBy(this.times);
  }

  list(zone: Zone): Bucket[] {
    return this.periods.map((period, index) => new Bucket(this, index, period, zone));
  }

  totals(): Promise<BucketTotal[][]> {
    return this.load("totals", 0, (type) =>
      this.edges(
        sql`SELECT NULL::text AS key, s, e, cs, ce FROM ${this.report.rows([], type)} WHERE has_begun`,
        this.times,
        1,
        type,
      ),
    );
  }

  /** The parts that each interval adds to those before it do not overlap, so their sum is the union. */
  covered(): Promise<BucketTotal[][]> {
    return this.load("covered", COSTS.scan, (type) => {
      const parts = sql`SELECT NULL::text AS key, GREATEST(origin, reached) AS s, finish AS e, GREATEST(origin, reached) AS cs, finish AS ce
        FROM ${withReached(this.report.rows([], type), keysOf(0), ["cs", "ce"])} WHERE finish > GREATEST(origin, reached)`;
      return this.edges(parts, this.counted, 1, type);
    });
  }

  groups(given: Grouping, first: number): Promise<BucketTotal[][]> {
    const grouping = checkGrouping(given);
    return this.load(
      JSON.stringify([grouping, first]),
      COSTS.scan + (checkPageSize(first) * this.periods.length) / 2,
      (type) =>
        this.edges(
          sql`SELECT k0 AS key, s, e, cs, ce FROM ${this.report.rows([grouping], type)} WHERE has_begun`,
          this.times,
          first,
          type,
        ),
    );
  }

  private edges(rows: Sql, edges: bigint[], mostKeys: number, type: NanosType): Sql {
    const thresholds = numbers(edges, type);
    // An end that is exactly on an edge belongs to the period before it.
    return sql`WITH pairs AS MATERIALIZED (
        SELECT key, width_bucket(s, ${thresholds}) AS first, width_bucket(e - 1, ${thresholds}) AS last, count(*), sum(cs) AS starts, sum(ce) AS ends
        FROM (${rows} OFFSET 0) AS rows GROUP BY 1, 2, 3),
      top AS (SELECT ARRAY[key] FROM pairs GROUP BY key ORDER BY sum(ends - starts) DESC, key LIMIT ${mostKeys}::int)
      SELECT key, "isStart", period, sum(count)::int AS count, sum(total)::text AS total
      FROM pairs, LATERAL (VALUES (TRUE, first, starts), (FALSE, last, ends)) AS edge ("isStart", period, total)
      WHERE (ARRAY[key] IN (SELECT * FROM top)) IS TRUE GROUP BY 1, 2, 3`;
  }

  /** For each period, the totals of the keys that have an interval in it. */
  private load(name: string, cost: number, statement: (type: NanosType) => Sql): Promise<BucketTotal[][]> {
    if (!this.loaded.has(name)) {
      this.report.meter.spend(cost);
      this.loaded.set(
        name,
        this.report.snapshot.query<Edges>(statement).then((edges) => this.spread(edges)),
      );
    }
    return this.loaded.get(name)!;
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
        const end = this.counted[index + 1]!;
        const untilEnd = (edges: typeof NONE): bigint => BigInt(edges.count) * end - BigInt(edges.total);
        const sum = BigInt(running) * (end - this.counted[index]!) + untilEnd(started) - untilEnd(ended);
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

  async total(): Promise<BucketTotal> {
    return (await this.all.totals())[this.index]![0] ?? EMPTY;
  }

  async covered(): Promise<ExactDuration> {
    return ((await this.all.covered())[this.index]![0] ?? EMPTY).sum;
  }

  async groups(grouping: Grouping, first: number): Promise<BucketTotal[]> {
    const byBucket = await this.all.groups(grouping, first);
    return byBucket[this.index]!.filter(({ sum }) => sum.nanoseconds > 0n).sort(bySumThenKey);
  }
}
