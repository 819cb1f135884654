/**
 * What is left of the intervals between their holes, for the measures that need to know where it lies. Intervals are
 * first merged, so that a hole cuts once however many run through it.
 */
import { type Sql, sql } from "../database/sql";
import { type Keys, keysOf } from "../intervals/counted/keys";
import { type Holes, OWN, SHARED, besideOwnHoles, endsMet } from "../intervals/counted/holes";
import { type NanosType, packed, unpacked } from "../intervals/counted/nanos";
import type { Frame } from "../intervals/counted/frame";
import { flattened } from "../intervals/counted/times";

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

/** Rows that have these keys and an `owner`, less their own holes. */
export function lessOwnHoles(rows: Sql, keys: Keys, { except, type }: Frame, merge: Merge): Sql {
  if (!except?.own.size) return rows;
  const merged = merge(sql`(${rows}) AS whole`, keysOf(...keys.names, "owner"));
  return besideOwnHoles(partsBetween(OWN, keys, type), merged);
}

/** A table of the keys, `start_time`, `end_time` and `weight`, less all holes. */
export function remainderOf(times: Sql, keys: Keys, frame: Frame, merge: Merge): Sql {
  const rows = lessOwnHoles(sql`SELECT *, 1 AS weight FROM (${times}) AS timed`, keys, frame, merge);
  if (!frame.except?.shared) return sql`(${rows}) AS remainder`;
  return sql`(SELECT ${partsBetween(SHARED, keys, frame.type)}
    FROM (${merge(sql`(${rows}) AS whole`, keys)} OFFSET 0) AS merged) AS remainder`;
}
