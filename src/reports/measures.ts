/** The SQL of each measure. It reads a table of `spans.ts` or `remainders.ts`, and serves all the groups of one depth at once. */
import { type Sql, join, sql } from "../database/sql";
import type { RoundingMode } from "../diff/options";
import { COSTS } from "../base/costs";
import { type Grouping, keysOf, nested } from "./grouping";
import { type NanosType, number } from "./nanos";
import { FLATTEN, STACK, countedRemainderOf, remainderOf } from "./remainders";
import type { Report } from "./report";
import { keyedTimes, spansOf } from "./spans";
import { periodEdges, withReached } from "./times";

/** One whole number for each group. All totals share one pass over the rows. */
export interface Total {
  /** Also its column, so it holds no user's text. */
  readonly name: string;
  /** Beyond that pass. */
  readonly cost?: number;
  aggregate(type: NanosType): Sql;
}

/** A statement of its own. It gives the keys and then its own columns, as text. */
export interface Sweep {
  readonly name: string;
  readonly costPerGroup?: number;
  statement(report: Report, groupings: readonly Grouping[], type: NanosType): Sql;
}

export const COUNT: Total = { name: "count", aggregate: () => sql`count(*)` };
export const SUM: Total = { name: "sum", aggregate: () => sql`COALESCE(sum(length), 0)` };
export const SHORTEST: Total = { name: "shortest", aggregate: () => sql`min(length)` };
export const LONGEST: Total = { name: "longest", aggregate: () => sql`max(length)` };
export const FIRST_START: Total = { name: "first start", aggregate: () => sql`min(start_time)` };
export const LAST_END: Total = { name: "last end", aggregate: () => sql`max(end_time)` };

export function roundedSum(step: bigint, mode: RoundingMode): Total {
  const lead = { TRUNC: 0n, HALF_EXPAND: step / 2n, EXPAND: step - 1n }[mode];
  return {
    name: `sum ${mode} ${step}`,
    aggregate(type) {
      const raised = sql`length + ${number(lead, type)}`;
      const steps =
        type === "bigint" && step < 2n ** 61n
          ? sql`(${raised}) / ${number(step, type)}`
          : sql`div(${raised}, ${number(step, "numeric")})`;
      return sql`COALESCE(sum(${steps}), 0) * ${number(step, "numeric")}`;
    },
  };
}

export function percentile(p: number): Total {
  // Postgres finds the rank in floats, where 0.07 * 100 is just over 7, and would take the 8th.
  const fraction = ((p / 100) * (1 - 1e-15)).toFixed(30);
  return {
    name: `percentile ${p}`,
    // Each one sorts the rows.
    cost: COSTS.scan,
    aggregate: () => sql`percentile_disc(${fraction}::text::float8) WITHIN GROUP (ORDER BY length)`,
  };
}

/** Counted ends that can be compared within a group. One whose intervals all have the same holes needs no cuts for that. */
function onOneClock(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const attributes = [...(report.except?.own.keys() ?? [])];
  if (
    attributes.length === 0 ||
    !attributes.every((key) => groupings.some(({ attribute }) => attribute === key))
  )
    return countedRemainderOf(keyedTimes(report, groupings, type), groupings.length, report, type);
  return sql`(SELECT ${keysOf(groupings.length).columns} counted_start - lost_before AS counted_start,
    counted_start - lost_before + length AS counted_end FROM ${spansOf(report, groupings, type)}) AS counted`;
}

/** Each interval adds what lies past every end before it. */
export const COVERED: Sweep = {
  name: "covered",
  statement(report, groupings, type) {
    const keys = keysOf(groupings.length);
    const counted = onOneClock(report, groupings, type);
    return sql`SELECT ${keys.columns} COALESCE(sum(GREATEST(0, until - GREATEST(since, reached))), 0)::text AS covered
      FROM ${withReached(counted, keys, "counted_start", "counted_end")} ${keys.groupBy}`;
  },
};

/** An end and a start at one instant cancel out, so intervals that touch do not overlap. */
export const PEAK: Sweep = {
  name: "peak",
  statement(report, groupings, type) {
    const { columns, partition } = keysOf(groupings.length);
    const remainder = remainderOf(keyedTimes(report, groupings, type), groupings.length, report, STACK, type);
    return sql`SELECT ${columns} running::text AS count, at::text FROM (
      SELECT *, row_number() OVER (${partition} ORDER BY running DESC, at) AS rank FROM (
        SELECT ${columns} at, sum(sum(step)) OVER (${partition} ORDER BY at) AS running
        FROM ${remainder}, LATERAL (VALUES (start_time, weight), (end_time, -weight)) AS edges (at, step)
        GROUP BY ${columns} at) AS counted) AS ranked
    WHERE rank = 1 AND running > 0`;
  },
};

export function attributeKeys(most: number): Sweep {
  return {
    name: `attribute keys ${most}`,
    statement(report, groupings, type) {
      const { columns, partition } = keysOf(groupings.length);
      return sql`SELECT * FROM (
        SELECT *, row_number() OVER (${partition} ORDER BY key)::int AS rank FROM (
          SELECT DISTINCT ${columns} key COLLATE "C" AS key
          FROM (${keyedTimes(report, groupings, type)}) AS timed, jsonb_object_keys(attributes) AS key) AS found) AS ranked
        WHERE rank <= ${most}::int ORDER BY rank`;
    },
  };
}

export function groupCount(inner: Grouping): Sweep {
  return {
    name: `groups ${JSON.stringify(inner)}`,
    statement(report, groupings, type) {
      const [keys, allKeys] = [keysOf(groupings.length), keysOf(groupings.length + 1)];
      const times = keyedTimes(report, nested(groupings, inner), type);
      return sql`SELECT ${keys.columns} count(*)::text AS count
        FROM (SELECT ${allKeys.columns} TRUE FROM (${times} OFFSET 0) AS timed ${allKeys.groupBy}) AS found ${keys.groupBy}`;
    },
  };
}

/** Where no interval runs, inside the range or else between the first start and the last end. */
function wholeGaps(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const { during } = report;
  const keys = keysOf(groupings.length);
  const remainder = remainderOf(keyedTimes(report, groupings, type), groupings.length, report, FLATTEN, type);
  const limits = during
    ? [during.start, during.end].map((end) => number(report.timeOf(end), type))
    : [sql`min(start_time)`, sql`max(end_time)`];
  // Two rows of no length mark where gaps may begin and end. Other such rows would cut a gap in two.
  const marked = sql`(WITH kept AS MATERIALIZED (SELECT ${keys.columns} start_time, end_time FROM ${remainder})
    SELECT * FROM kept WHERE end_time > start_time
    UNION ALL SELECT ${keys.columns} edge, edge
    FROM (SELECT ${keys.columns} ARRAY[${join(limits)}] AS edges FROM kept ${keys.groupBy}) AS limits, unnest(edges) AS edge) AS marked`;
  return sql`SELECT ${keys.columns} reached AS gap_start, since AS gap_end
    FROM ${withReached(marked, keys, "start_time", "end_time")} WHERE since > reached`;
}

/** With a schedule, each gap is cut into its parts inside working periods. */
function workingGaps(report: Report, groupings: readonly Grouping[], type: NanosType): Sql {
  const whole = wholeGaps(report, groupings, type);
  if (!report.periods) return whole;
  const { starts, ends } = periodEdges(report.periods, type);
  return sql`SELECT ${keysOf(groupings.length).columns} GREATEST(gap_start, (${starts})[period]) AS gap_start, LEAST(gap_end, (${ends})[period]) AS gap_end
    FROM (${whole}) AS whole, generate_series(width_bucket(gap_start, ${starts}), width_bucket(gap_end, ${starts})) AS period`;
}

export function gaps(atLeast: bigint, first: number): Sweep {
  return {
    name: `gaps ${atLeast} ${first}`,
    costPerGroup: first,
    statement(report, groupings, type) {
      const { columns, partition } = keysOf(groupings.length);
      return sql`SELECT ${columns} gap_start::text, gap_end::text FROM (
        SELECT *, row_number() OVER (${partition} ORDER BY gap_start) AS rank
        FROM (${workingGaps(report, groupings, type)}) AS gaps
        WHERE gap_end > gap_start AND gap_end - gap_start >= ${number(atLeast, type)}) AS ranked
      WHERE rank <= ${first}::int ORDER BY rank`;
    },
  };
}
