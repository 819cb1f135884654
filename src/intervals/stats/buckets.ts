/** Saved time per period. */
import type { Database } from "../../database/database";
import { sql } from "../../database/sql";
import { ExactDuration } from "../../diff/exact-duration";
import type { Bounds } from "../../time/period";
import type { Zone } from "../../time/zones/zone";
import { ZonedRange } from "../../time/zoned-range";
import { ZonedTime } from "../../time/zoned-time";
import { type Selection, overlapping } from "../filter";
import { START, dateOfInstant, exactly } from "../rows";
import { countedRows, sumOfNanos } from "./counted";

export interface BucketTotal {
  readonly count: number;
  readonly sum: ExactDuration;
}

/** The intervals that start, or that end, in one period. Period 0 is all time before the first. */
interface EdgeGroup {
  isStart: boolean;
  period: number;
  count: number;
  /** The sum of their starts or ends, in nanoseconds since 1970. */
  total: string;
}

/**
 * Joining intervals to periods costs their product. So Postgres only groups the intervals by the period of their
 * start and of their end, in one pass; an interval fills every period in between.
 */
function edgeGroups(
  database: Database,
  selection: Selection,
  periods: readonly Bounds[],
): Promise<EdgeGroup[]> {
  const whole = { start: periods[0]!.start, end: periods.at(-1)!.end };
  const edges = [whole.start, ...periods.map(({ end }) => end)].map((edge) =>
    dateOfInstant(edge).toISOString(),
  );
  const thresholds = sql`(SELECT ${`{${edges.join(",")}}`}::text::timestamptz[])`;
  const hasBegun = sql`(end_at IS NOT NULL OR (${START}) <= (${exactly(selection.now)}))`;
  const rows = countedRows({
    ...selection,
    where: sql`${selection.where} AND ${overlapping(whole)} AND ${hasBegun}`,
  });
  return database.query<EdgeGroup>(sql`
    WITH pairs AS MATERIALIZED (
      SELECT width_bucket(start_at, ${thresholds}) AS first,
        -- An end that is exactly on an edge belongs to the period before it.
        width_bucket(CASE WHEN end_nanos = 0 THEN end_at - interval '1 ms' ELSE end_at END, ${thresholds}) AS last,
        count(*) AS count,
        ${sumOfNanos("start_at", "start_nanos")} AS starts,
        ${sumOfNanos("end_at", "end_nanos")} AS ends
      FROM ${rows} AS counted GROUP BY 1, 2)
    SELECT TRUE AS "isStart", first AS period, sum(count)::int AS count, sum(starts)::text AS total FROM pairs GROUP BY 2
    UNION ALL
    SELECT FALSE, last, sum(count)::int, sum(ends)::text FROM pairs GROUP BY 2`);
}

const NONE = { count: 0, total: "0" };

async function bucketTotals(
  database: Database,
  selection: Selection,
  periods: readonly Bounds[],
): Promise<BucketTotal[]> {
  const groups = await edgeGroups(database, selection, periods);
  const byPeriod = (isStart: boolean): Map<number, EdgeGroup> =>
    new Map(groups.filter((group) => group.isStart === isStart).map((group) => [group.period, group]));
  const [starting, ending] = [byPeriod(true), byPeriod(false)];

  let running = (starting.get(0) ?? NONE).count - (ending.get(0) ?? NONE).count;
  return periods.map(({ start, end }, index) => {
    const started = starting.get(index + 1) ?? NONE;
    const ended = ending.get(index + 1) ?? NONE;
    const untilEnd = (group: typeof NONE): bigint =>
      BigInt(group.count) * end.epochNanos - BigInt(group.total);
    const sum = BigInt(running) * end.nanosSince(start) + untilEnd(started) - untilEnd(ended);
    const count = running + started.count;
    running = count - ended.count;
    return { count, sum: new ExactDuration(sum) };
  });
}

export interface Bucket extends Bounds {
  readonly key: string;
  total(): Promise<BucketTotal>;
}

/** The periods must follow each other with no gap. Postgres is asked once, when a total is first wanted. */
export function bucketsOf(
  database: Database,
  selection: Selection,
  periods: readonly Bounds[],
  zone: Zone,
): Bucket[] {
  let totals: Promise<BucketTotal[]> | undefined;
  return periods.map((period, index) => ({
    ...period,
    key: new ZonedRange(period, zone).key ?? new ZonedTime(period.start, zone).local,
    total: async () => (await (totals ??= bucketTotals(database, selection, periods)))[index]!,
  }));
}
