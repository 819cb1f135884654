/** The SQL of each measure. It serves all the groups and periods of one level at once. */
import { createHash } from "node:crypto";
import { COSTS } from "../base/costs";
import { type Sql, join, raw, sql } from "../database/sql";
import type { RoundingMode } from "../diff/options";
import { withCounted } from "../intervals/counted/holes";
import { withLengths } from "../intervals/counted/lengths";
import { type NanosType, number, numbers } from "../intervals/counted/nanos";
import { flattened, periodEdges, withReached } from "../intervals/counted/times";
import { type Grouping, nested } from "./grouping";
import { type Level, cutIntoPeriods, groupKeysOf, keysIn, timesOf, wholeTimesOf } from "./level";
import { FLATTEN, STACK, lessOwnHoles, remainderOf } from "./remainders";

/** One whole number for each group. All totals share one pass over the rows. */
export interface Total {
  /** Also its column, so it holds no user's text. */
  readonly name: string;
  /** Beyond that pass. */
  readonly cost?: number;
  aggregate(type: NanosType): Sql;
}

/** A statement of its own. It gives the keys and then its own columns, as text. An empty group may have no row. */
export interface Sweep {
  readonly name: string;
  readonly costPerGroup?: number;
  statement(level: Level): Sql;
}

export const COUNT: Total = { name: "count", aggregate: () => sql`count(*)` };
export const SUM: Total = { name: "sum", aggregate: () => sql`sum(length)` };
export const SHORTEST: Total = { name: "shortest", aggregate: () => sql`min(length)` };
export const LONGEST: Total = { name: "longest", aggregate: () => sql`max(length)` };
export const FIRST_START: Total = { name: "first start", aggregate: () => sql`min(start_time)` };
export const LAST_END: Total = { name: "last end", aggregate: () => sql`max(end_time)` };

export interface Rounding {
  readonly step: bigint;
  readonly mode: RoundingMode;
}

/** How many whole steps a row's length rounds to. */
function stepsIn({ step, mode }: Rounding, type: NanosType): Sql {
  const raised = sql`length + ${number({ TRUNC: 0n, HALF_EXPAND: step / 2n, EXPAND: step - 1n }[mode], type)}`;
  return type === "bigint" && step < 2n ** 61n
    ? sql`((${raised}) / ${number(step, type)})`
    : sql`div(${raised}, ${number(step, "numeric")})`;
}

export function roundedSum(rounding: Rounding): Total {
  return {
    name: `sum ${rounding.mode} ${rounding.step}`,
    aggregate: (type) => sql`sum(${stepsIn(rounding, type)}) * ${number(rounding.step, "numeric")}`,
  };
}

const NANOS_PER_HOUR = raw("3600000000000");
const PLAIN_DECIMAL = "^-?[0-9]{1,100}([.][0-9]{1,100})?$";

/** Hours times the rate in an attribute, as a count of the last decimal place. And how many rows have no rate. */
export function priced(
  key: string,
  rounding: Rounding,
  decimals: number,
): { amount: Total; unpriced: Total } {
  const mark = createHash("sha256")
    .update(`${rounding.mode} ${rounding.step} ${decimals} ${key}`)
    .digest("hex")
    .slice(0, 32);
  const rate = sql`CASE WHEN attributes ->> ${key}::text ~ ${PLAIN_DECIMAL}::text THEN (attributes ->> ${key}::text)::numeric END`;
  return {
    unpriced: { name: `unpriced ${mark}`, aggregate: () => sql`count(*) - count(${rate})` },
    amount: {
      name: `amount ${mark}`,
      cost: COSTS.statement,
      aggregate(type) {
        const exact = sql`sum(${rate} * ${stepsIn(rounding, type)}) * ${number(rounding.step * 10n ** BigInt(decimals), "numeric")}`;
        // `div` is exact and cuts toward zero, where `/` would round first.
        return sql`div(${exact} + sign(${exact}) * ${NANOS_PER_HOUR} / 2, ${NANOS_PER_HOUR})`;
      },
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
function onOneClock(level: Level): Sql {
  const [keys, attributes] = [keysIn(level), [...(level.except?.own.keys() ?? [])]];
  const isGroupedBy = (key: string): boolean => level.groupings.some(({ attribute }) => attribute === key);
  if (attributes.length > 0 && attributes.every(isGroupedBy))
    return sql`(SELECT ${keys.columns} counted_start - lost_before AS counted_start,
      counted_start - lost_before + length AS counted_end FROM ${withLengths(timesOf(level), level)}) AS counted`;
  // Shared holes need no cuts, since no time counts in them.
  return sql`(${withCounted(sql`SELECT * FROM (${lessOwnHoles(timesOf(level), keys, level, FLATTEN)}) AS parts`, level)}) AS counted`;
}

/** Intervals are merged before they are cut, so that a thousand long ones cost each period one row. */
function coveredInPeriods(level: Level): Sql {
  const [groupKeys, keys] = [groupKeysOf(level), keysIn(level)];
  const parts = flattened(
    sql`(${lessOwnHoles(wholeTimesOf(level), groupKeys, level, FLATTEN)}) AS parts`,
    groupKeys,
  );
  return sql`SELECT ${keys.columns} sum(counted_end - counted_start)::text AS covered
    FROM (${withCounted(cutIntoPeriods(parts, groupKeys.columns, level), level)}) AS counted ${keys.groupBy}`;
}

/** Each interval adds what lies past every end before it. */
export const COVERED: Sweep = {
  name: "covered",
  statement(level) {
    if (level.edges && !level.isByStart) return coveredInPeriods(level);
    const keys = keysIn(level);
    return sql`SELECT ${keys.columns} sum(GREATEST(0, until - GREATEST(since, reached)))::text AS covered
      FROM ${withReached(onOneClock(level), keys, "counted_start", "counted_end")} ${keys.groupBy}`;
  },
};

/** An end and a start at one instant cancel out, so intervals that touch do not overlap. */
export const PEAK: Sweep = {
  name: "peak",
  statement(level) {
    const keys = keysIn(level);
    const { columns, partition } = keys;
    return sql`SELECT ${columns} running::text AS count, at::text FROM (
      SELECT *, row_number() OVER (${partition} ORDER BY running DESC, at) AS rank FROM (
        SELECT ${columns} at, sum(sum(step)) OVER (${partition} ORDER BY at) AS running
        FROM ${remainderOf(timesOf(level), keys, level, STACK)}, LATERAL (VALUES (start_time, weight), (end_time, -weight)) AS edges (at, step)
        GROUP BY ${columns} at) AS counted) AS ranked
    WHERE rank = 1 AND running > 0`;
  },
};

export function attributeKeys(most: number): Sweep {
  return {
    name: `attribute keys ${most}`,
    statement(level) {
      const { columns, partition } = keysIn(level);
      return sql`SELECT * FROM (
        SELECT *, row_number() OVER (${partition} ORDER BY key)::int AS rank FROM (
          SELECT DISTINCT ${columns} key COLLATE "C" AS key
          FROM (${timesOf(level)}) AS timed, jsonb_object_keys(attributes) AS key) AS found) AS ranked
        WHERE rank <= ${most}::int ORDER BY rank`;
    },
  };
}

export function groupCount(grouping: Grouping): Sweep {
  return {
    name: `groups ${JSON.stringify(grouping)}`,
    statement(level) {
      const inner = { ...level, groupings: nested(level.groupings, grouping) };
      const [keys, allKeys] = [keysIn(level), keysIn(inner)];
      return sql`SELECT ${keys.columns} count(*)::text AS count
        FROM (SELECT ${allKeys.columns} TRUE FROM (${timesOf(inner)} OFFSET 0) AS timed ${allKeys.groupBy}) AS found ${keys.groupBy}`;
    },
  };
}

/** Where a group's gaps may begin and end: its period, or the range, or else its first start and its last end. */
function gapLimits({ during, origin, edges, isByStart, type }: Level): Sql[] {
  if (!during || isByStart) return [sql`min(start_time)`, sql`max(end_time)`];
  if (edges) return [sql`period`, sql`period + 1`].map((place) => sql`(${numbers(edges, type)})[${place}]`);
  return [during.start, during.end].map((end) => number(end.epochNanos - origin, type));
}

/** Where no interval runs. */
function wholeGaps(level: Level): Sql {
  const keys = keysIn(level);
  const remainder = remainderOf(timesOf(level), keys, level, FLATTEN);
  // Two rows of no length mark where gaps may begin and end. Other such rows would cut a gap in two.
  const marked = sql`(WITH kept AS MATERIALIZED (SELECT ${keys.columns} start_time, end_time FROM ${remainder})
    SELECT * FROM kept WHERE end_time > start_time
    UNION ALL SELECT ${keys.columns} edge, edge
    FROM (SELECT ${keys.columns} ARRAY[${join(gapLimits(level))}] AS edges FROM kept ${keys.groupBy}) AS limits, unnest(edges) AS edge) AS marked`;
  return sql`SELECT ${keys.columns} reached AS gap_start, since AS gap_end
    FROM ${withReached(marked, keys, "start_time", "end_time")} WHERE since > reached`;
}

/** With a schedule, each gap is cut into its parts inside working periods. */
function workingGaps(level: Level): Sql {
  const whole = wholeGaps(level);
  if (!level.periods) return whole;
  const { starts, ends } = periodEdges(level.periods, level.type);
  return sql`SELECT ${keysIn(level).columns} GREATEST(gap_start, (${starts})[working]) AS gap_start, LEAST(gap_end, (${ends})[working]) AS gap_end
    FROM (${whole}) AS whole, generate_series(width_bucket(gap_start, ${starts}), width_bucket(gap_end, ${starts})) AS working`;
}

export function gaps(atLeast: bigint, first: number): Sweep {
  return {
    name: `gaps ${atLeast} ${first}`,
    costPerGroup: first,
    statement(level) {
      const { columns, partition } = keysIn(level);
      return sql`SELECT ${columns} gap_start::text, gap_end::text FROM (
        SELECT *, row_number() OVER (${partition} ORDER BY gap_start) AS rank
        FROM (${workingGaps(level)}) AS gaps
        WHERE gap_end > gap_start AND gap_end - gap_start >= ${number(atLeast, level.type)}) AS ranked
      WHERE rank <= ${first}::int ORDER BY rank`;
    },
  };
}
