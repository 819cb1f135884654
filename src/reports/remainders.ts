/**
 * What is left of the intervals between their holes, for the measures that need to know where it lies. Intervals are
 * first merged, so that a hole cuts once however many run through it.
 */
import { type Sql, sql } from "../database/sql";
import { type Keys, keysOf } from "./grouping";
import { type Holes, OWN, SHARED, besideOwnHoles, endsMet, withCounted } from "./holes";
import { type NanosType, packed, unpacked } from "./nanos";
import type { Report } from "./report";
import { flattened } from "./times";

/** Makes rows with a `weight`, the number of intervals that each stands for, into rows that do not overlap. */
type Merge = (table: Sql, keys: Keys) => Sql;

/** For a measure that asks only whether any interval runs. */
export const FLATTEN: Merge = (table, keys) =>
  sql`SELECT *, 1 AS weight FROM (${flattened(table, keys)}) AS flat`;

/** For one that asks how many do. */
export const STACK: Merge = (table, { columns, partition }) => sql`SELECT * FROM (
    SELECT ${columns} at AS start_time, lead(at) OVER in_order AS end_time, (sum(sum(step)) OVER in_order)::int AS weight
    FROM ${table}, LATERAL (VALUES (start_time, weight), (end_time, -weight)) AS edges (at, step)
    GROUP BY ${columns} at WINDOW in_order AS (${partition} ORDER BY at)) AS stacked
  WHERE weight > 0`;

/**
 * A part for each stretch between two holes. An end that lies in a hole leaves a part of no length, to mark it.
 * It unnests slices, since Postgres expects a thousand rows of `generate_series`, and would stop to compile the statement.
 */
function partsBetween(holes: Holes, { columns }: Keys, type: NanosType): Sql {
  const { starts, ends } = endsMet(holes, type);
  const start = unpacked(sql`unnest(${packed(sql`start_time`, type)} || ${ends})`, type);
  const end = unpacked(sql`unnest(${starts} || ${packed(sql`end_time`, type)})`, type);
  return sql`${columns} weight, LEAST(${start}, end_time) AS start_time, GREATEST(${end}, start_time) AS end_time`;
}

function lessOwnHoles(rows: Sql, depth: number, merge: Merge, type: NanosType): Sql {
  return besideOwnHoles(
    partsBetween(OWN, keysOf(depth), type),
    merge(sql`(${rows}) AS whole`, keysOf(depth, "owner")),
  );
}

function lessSharedHoles(rows: Sql, depth: number, merge: Merge, type: NanosType): Sql {
  const keys = keysOf(depth);
  return sql`SELECT ${partsBetween(SHARED, keys, type)} FROM (${merge(sql`(${rows}) AS whole`, keys)} OFFSET 0) AS merged`;
}

/** A table of the keys, `start_time`, `end_time` and `weight`. `times` has keys to that depth. */
export function remainderOf(
  times: Sql,
  depth: number,
  { except }: Report,
  merge: Merge,
  type: NanosType,
): Sql {
  let rows = sql`SELECT *, 1 AS weight FROM (${times}) AS timed`;
  if (except?.own.size) rows = lessOwnHoles(rows, depth, merge, type);
  if (except?.shared) rows = lessSharedHoles(rows, depth, merge, type);
  return sql`(${rows}) AS remainder`;
}

/** A table of the keys, `counted_start` and `counted_end`. Shared holes need no cuts here, since no time counts in them. */
export function countedRemainderOf(times: Sql, depth: number, report: Report, type: NanosType): Sql {
  const rows = report.except?.own.size ? lessOwnHoles(times, depth, FLATTEN, type) : times;
  return sql`(${withCounted(sql`SELECT * FROM (${rows}) AS parts`, report, type)}) AS remainder`;
}
