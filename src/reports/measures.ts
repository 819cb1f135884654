/** The SQL of each measure, for all the groups of one level at once. */
import { type Sql, join, raw, sql } from "../database/sql";
import type { RoundingMode } from "../diff/options";
import { type Report, number } from "./report";
import type { NanosType } from "./snapshot";

/** One value for each group. Several share one pass over the rows. */
export type Aggregate = (type: NanosType) => Sql;

/** The groups' keys, as `k0, k1,` and in the clauses that name them. Each is empty where there are no groups. */
export interface Keys {
  readonly columns: Sql;
  readonly groupBy: Sql;
  readonly partition: Sql;
}

export function keysOf(depth: number): Keys {
  const names = Array.from({ length: depth }, (_, index) => `k${index}`).join(", ");
  return {
    columns: raw(names ? `${names},` : ""),
    groupBy: raw(`GROUP BY ${names || "()"}`),
    partition: raw(names && `PARTITION BY ${names}`),
  };
}

/** A statement of its own, with the keys and then its own columns, all as text. */
export type Sweep = (rows: Sql, keys: Keys, type: NanosType) => Sql;

export const COUNT: Aggregate = () => sql`count(*)`;
export const SUM: Aggregate = () => sql`COALESCE(sum(length), 0)`;

export function roundedSum(step: bigint, mode: RoundingMode): Aggregate {
  const lead = { TRUNC: 0n, HALF_EXPAND: step / 2n, EXPAND: step - 1n }[mode];
  return (type) => {
    const raised = sql`length + ${number(lead, type)}`;
    const steps =
      type === "bigint" && step < 2n ** 61n
        ? sql`(${raised}) / ${number(step, type)}`
        : sql`div(${raised}, ${number(step, "numeric")})`;
    return sql`COALESCE(sum(${steps}), 0) * ${number(step, "numeric")}`;
  };
}

export function percentile(p: number): Aggregate {
  // Postgres finds the rank in floats, where 0.07 * 100 is just over 7, and would take the 8th.
  return () =>
    sql`percentile_disc(${((p / 100) * (1 - 1e-15)).toFixed(30)}::text::float8) WITHIN GROUP (ORDER BY length)`;
}

/** In order of start, each row also gets `reached`: the latest of the ends before it. */
export function withReached(rows: Sql, { columns, partition }: Keys, [start, end]: [string, string]): Sql {
  return sql`(SELECT *, max(finish) OVER (${partition} ORDER BY origin ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
    FROM (SELECT ${columns} ${raw(start)} AS origin, ${raw(end)} AS finish FROM ${rows} OFFSET 0) AS ends) AS swept`;
}

/** Each interval adds what lies past every end before it. */
export const COVERED: Sweep = (rows, keys) => sql`
  SELECT ${keys.columns} COALESCE(sum(GREATEST(0, finish - GREATEST(origin, reached))), 0)::text AS covered
  FROM ${withReached(rows, keys, ["cs", "ce"])} ${keys.groupBy}`;

/** An end and a start at one instant cancel out, so intervals that touch do not overlap. */
export const PEAK: Sweep = (rows, { columns, partition }) => sql`
  SELECT ${columns} running::text AS count, at::text FROM (
    SELECT *, row_number() OVER (${partition} ORDER BY running DESC, at) AS rank FROM (
      SELECT ${columns} at, sum(sum(step)) OVER (${partition} ORDER BY at) AS running
      FROM ${rows}, LATERAL (VALUES (s, 1), (e, -1)) AS edges (at, step) GROUP BY ${columns} at) AS counted) AS ranked
  WHERE rank = 1 AND running > 0`;

export function attributeKeys(most: number): Sweep {
  return (rows, { columns, partition }) => sql`SELECT * FROM (
    SELECT *, row_number() OVER (${partition} ORDER BY key)::int AS rank FROM (
      SELECT DISTINCT ${columns} key COLLATE "C" AS key FROM ${rows}, jsonb_object_keys(attributes) AS key) AS found) AS ranked
    WHERE rank <= ${most}::int ORDER BY rank`;
}

export function gaps(report: Report, atLeast: bigint, first: number): Sweep {
  return (rows, keys, type) => {
    const { during } = report;
    const [from, to] = during
      ? [during.start, during.end].map((end) => number(report.timeOf(end), type))
      : [sql`min(s)`, sql`max(e)`];
    // Two rows of no length mark where gaps may begin and end. Other such rows would cut a gap in two.
    const marked = sql`(WITH kept AS MATERIALIZED (SELECT ${keys.columns} s, e FROM ${rows})
      SELECT * FROM kept WHERE e > s
      UNION ALL SELECT ${keys.columns} edge, edge FROM (SELECT ${keys.columns} ARRAY[${join([from!, to!])}] AS edges FROM kept ${keys.groupBy}) AS bounds, unnest(edges) AS edge) AS marked`;
    const whole = sql`SELECT ${keys.columns} reached AS s, origin AS e FROM ${withReached(marked, keys, ["s", "e"])} WHERE origin > reached`;
    const schedule = report.schedule(type);
    const pieces = schedule
      ? sql`SELECT ${keys.columns} GREATEST(s, (${schedule.starts})[period]) AS s, LEAST(e, (${schedule.ends})[period]) AS e
          FROM (${whole}) AS whole, generate_series(width_bucket(s, ${schedule.starts}), width_bucket(e, ${schedule.starts})) AS period`
      : whole;
    return sql`SELECT ${keys.columns} s::text AS start, e::text AS "end" FROM (
        SELECT *, row_number() OVER (${keys.partition} ORDER BY s) AS rank FROM (${pieces}) AS pieces
        WHERE e > s AND e - s >= ${number(atLeast, type)}) AS ranked
      WHERE rank <= ${first}::int ORDER BY rank`;
  };
}
