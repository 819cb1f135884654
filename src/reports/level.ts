/** One level of a report as rows of plain numbers, which every measure is worked out from. */
import { type Sql, join, raw, sql, withinLimit } from "../database/sql";
import type { Frame } from "../intervals/counted/frame";
import { ownerColumn } from "../intervals/counted/holes";
import { type Keys, keysOf } from "../intervals/counted/keys";
import { numbers } from "../intervals/counted/nanos";
import { timed } from "../intervals/counted/times";
import { type Grouping, keyColumn, keyOf } from "./grouping";

/** All the groups at one depth, in all their periods. A row's keys are `key_0`, `key_1`… and `period`, from 1. */
export interface Level extends Frame {
  /** From the outermost in. */
  readonly groupings: readonly Grouping[];
  /** Where its periods meet, with the first start and the last end. */
  readonly edges: readonly bigint[] | undefined;
  /** Whether an interval counts whole in the period of its start, and is not cut at those edges. */
  readonly isByStart: boolean;
  /** Holds for the rows of each group that is shown, in any period. */
  readonly isShown: Sql;
}

const MAX_CUTS = 2_000_000;
const TOO_MANY_CUTS =
  "These intervals cross over 2,000,000 edges of periods. Use longer periods, a shorter range or a narrower filter.";

export function groupKeysOf({ groupings }: Pick<Level, "groupings">): Keys {
  return keysOf(...groupings.map((_, depth) => keyColumn(depth)));
}

export function keysIn(level: Pick<Level, "groupings" | "edges">): Keys {
  return keysOf(...groupKeysOf(level).names, ...(level.edges ? ["period"] : []));
}

/** A row for each interval and group, with its keys, `attributes`, `owner` and times, before any cut into periods. */
export function wholeTimesOf(level: Level): Sql {
  const keys = level.groupings.map((grouping, depth) => keyOf(grouping, depth, level.now));
  const columns = keys.map(({ key }, depth) => sql`${key} AS ${raw(keyColumn(depth))}`);
  const table = join([level.table, ...keys.map((key) => key.join)], " ");
  return timed({ ...level, table }, ...columns, sql`attributes`, ownerColumn(level.except));
}

/** The first and last period that a row is in. An end on an edge is in the period before it, so the last may come first. */
export function periodsOfRow({ edges, type }: Level): Sql {
  const times = numbers(edges!, type);
  return sql`width_bucket(start_time, ${times}) AS first_period, width_bucket(end_time - 1, ${times}) AS last_period`;
}

/** Repeats each row with every `period` from its `first_period` to its `last_period`. */
export function inEachPeriod(rows: Sql, { edges, isShown }: Level): Sql {
  // It unnests a slice, since Postgres expects a thousand rows of `generate_series`, and would stop to compile the statement.
  return sql`SELECT *, unnest((SELECT ARRAY(SELECT generate_series(1, ${edges!.length - 1}::int)))[first_period : last_period]) AS period
    FROM (SELECT *, sum(last_period - first_period) OVER () AS cuts FROM (${rows} OFFSET 0) AS placed WHERE ${isShown}) AS placed
    WHERE ${withinLimit(sql`cuts`, MAX_CUTS, TOO_MANY_CUTS)}`;
}

/** A row for each part that lies in one period. It keeps these columns, whose list ends in a comma. */
export function cutIntoPeriods(rows: Sql, columns: Sql, level: Level): Sql {
  const edges = numbers(level.edges!, level.type);
  return sql`SELECT ${columns} period,
      GREATEST(start_time, (${edges})[period]) AS start_time, LEAST(end_time, (${edges})[period + 1]) AS end_time
    FROM (${inEachPeriod(sql`SELECT *, ${periodsOfRow(level)} FROM (${rows} OFFSET 0) AS whole`, level)}) AS whole`;
}

/** A row for each interval, group and period. An open interval is in no period that begins after now. */
export function timesOf(level: Level): Sql {
  const { edges, type } = level;
  const whole = wholeTimesOf(level);
  if (!edges) return whole;
  if (level.isByStart)
    return sql`SELECT *, width_bucket(start_time, ${numbers(edges, type)}) AS period FROM (${whole}) AS whole`;
  const columns = sql`${groupKeysOf(level).columns} attributes, owner,`;
  return cutIntoPeriods(sql`SELECT * FROM (${whole}) AS whole WHERE has_begun`, columns, level);
}
