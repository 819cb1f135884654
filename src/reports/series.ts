/**
 * The SQL of saved time per period. Joining intervals to periods costs their product. So Postgres only groups the
 * intervals by the period of their start and of their end, in one pass, and an interval fills every period in between.
 */
import { type Sql, raw, sql } from "../database/sql";
import { checkPageSize } from "../intervals/page";
import { COSTS } from "../time/costs";
import { type GroupKey, type Grouping, checkGrouping, keyColumn, keysOf } from "./grouping";
import { withReached } from "./measures";
import { type NanosType, numbers } from "./nanos";
import type { Report } from "./report";
import { spansOf } from "./spans";

/** Where the periods meet, with the first start and the last end. */
export interface Boundaries {
  readonly times: readonly bigint[];
  /** How much time has counted by each. */
  readonly counted: readonly bigint[];
}

/** The intervals of one key that start, or that end, in one period. Period 0 is all time before the first. */
export interface Edges {
  key: GroupKey;
  isStart: boolean;
  period: number;
  count: number;
  /** The sum of their counted starts or ends. */
  total: string;
}

/** One kind of total, for all periods. Its statement gives `Edges`. */
export interface Series {
  readonly name: string;
  cost(periods: number): number;
  statement(report: Report, boundaries: Boundaries, type: NanosType): Sql;
}

const ENDS = sql`start_time, end_time, counted_start, counted_end`;

/** `spans` selects a `key` and the ENDS. */
function edgesOf(spans: Sql, boundaries: readonly bigint[], mostKeys: number, type: NanosType): Sql {
  const thresholds = numbers(boundaries, type);
  // An end that is exactly on a boundary belongs to the period before it.
  return sql`WITH pairs AS MATERIALIZED (
      SELECT key, width_bucket(start_time, ${thresholds}) AS first_period, width_bucket(end_time - 1, ${thresholds}) AS last_period,
        count(*), sum(counted_start) AS starts, sum(counted_end) AS ends
      FROM (${spans} OFFSET 0) AS spans GROUP BY 1, 2, 3),
    largest AS (SELECT ARRAY[key] FROM pairs GROUP BY key ORDER BY sum(ends - starts) DESC, key LIMIT ${mostKeys}::int)
    SELECT key, "isStart", period, sum(count)::int AS count, sum(total)::text AS total
    FROM pairs, LATERAL (VALUES (TRUE, first_period, starts), (FALSE, last_period, ends)) AS edge ("isStart", period, total)
    WHERE (ARRAY[key] IN (SELECT * FROM largest)) IS TRUE GROUP BY 1, 2, 3`;
}

export const TOTALS: Series = {
  name: "totals",
  // The report has paid for one pass.
  cost: () => 0,
  statement(report, { times }, type) {
    const spans = sql`SELECT NULL::text AS key, ${ENDS} FROM ${spansOf(report, [], type)} WHERE has_begun`;
    return edgesOf(spans, times, 1, type);
  },
};

/** The parts that each interval adds to those before it do not overlap, so their sum is the union. */
export const UNION: Series = {
  name: "union",
  cost: () => COSTS.scan,
  statement(report, { counted }, type) {
    const added = sql`SELECT NULL::text AS key, GREATEST(since, reached) AS start_time, until AS end_time,
        GREATEST(since, reached) AS counted_start, until AS counted_end
      FROM ${withReached(spansOf(report, [], type), keysOf(0), "counted_start", "counted_end")}
      WHERE until > GREATEST(since, reached)`;
    return edgesOf(added, counted, 1, type);
  },
};

export function groupsBy(given: Grouping & { readonly first: number }): Series {
  const [grouping, first] = [checkGrouping(given), checkPageSize(given.first)];
  return {
    name: JSON.stringify([grouping, first]),
    cost: (periods) => COSTS.scan + (first * periods) / 2,
    statement(report, { times }, type) {
      const spans = sql`SELECT ${raw(keyColumn(0))} AS key, ${ENDS} FROM ${spansOf(report, [grouping], type)} WHERE has_begun`;
      return edgesOf(spans, times, first, type);
    },
  };
}
