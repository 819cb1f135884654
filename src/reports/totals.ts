/** The one statement that gives all the totals of a level. */
import { type Sql, join, raw, sql } from "../database/sql";
import { OWN, besideOwnHoles, lostBy, withCounted } from "../intervals/counted/holes";
import { withLengths } from "../intervals/counted/lengths";
import { numbers } from "../intervals/counted/nanos";
import { type Level, groupKeysOf, inEachPeriod, keysIn, periodsOfRow, timesOf, wholeTimesOf } from "./level";
import { COUNT, SUM, type Total } from "./measures";

/** Intervals with the same keys, first period and last period, as one row: their `count`, and the sums of their counted ends. */
function alike(level: Level): Sql {
  const { columns } = groupKeysOf(level);
  const spans = sql`SELECT *, ${periodsOfRow(level)} FROM (SELECT * FROM ${withLengths(wholeTimesOf(level), level)} WHERE has_begun OFFSET 0) AS spans`;
  const hasOwnHoles = !!level.except?.own.size;
  // Where an interval's own holes lie matters only if it is in several periods.
  const onOwnClock = sql`SELECT ${columns} first_period, last_period, owner, start AS counted_start, start + length AS counted_end
    FROM (SELECT ${columns} first_period, last_period, length, CASE WHEN first_period < last_period THEN its_owner END AS owner,
      counted_start - CASE WHEN first_period < last_period THEN lost_before ELSE 0 END AS start FROM (${spans} OFFSET 0) AS spans) AS spans`;
  const keys = sql`${columns} ${raw(hasOwnHoles ? "owner," : "")} first_period, last_period`;
  return sql`SELECT * FROM (SELECT ${keys}, count(*), sum(counted_start) AS starts, sum(counted_end) AS ends
      FROM (${hasOwnHoles ? onOwnClock : spans}) AS spans GROUP BY ${keys} OFFSET 0) AS alike
    WHERE first_period <= last_period AND ${level.isShown}`;
}

/** An interval's own holes put its clock behind at each edge that it crosses. That time moves to the period after the edge. */
function ownHolesAtEdges(level: Level): Sql {
  const { columns } = groupKeysOf(level);
  const { edges, type } = level;
  const crossed = sql`SELECT *, (${numbers(edges!, type)})[period] AS at, (SELECT counted FROM edges)[period] AS counted
    FROM (${inEachPeriod(sql`SELECT * FROM alike WHERE owner IS NOT NULL`, level)}) AS each WHERE period > first_period`;
  const behind = sql`${columns} period AS after, count::numeric * ${lostBy(OWN, sql`at`, sql`counted`, type)} AS behind`;
  return sql`UNION ALL SELECT ${columns} side.* FROM (${besideOwnHoles(behind, crossed)}) AS crossed,
    LATERAL (VALUES (after, 0, 0, behind), (after - 1, 0, 0, -behind)) AS side`;
}

/**
 * Cutting every interval costs a row for each period that it is in. A count and a sum need only what starts and what ends
 * in each period, since an interval fills all those in between.
 */
function countsAndSums(level: Level): Sql {
  const { columns, partition } = groupKeysOf(level);
  const edges = sql`SELECT at AS start_time, at AS end_time FROM unnest(${numbers(level.edges!, level.type)}) AS at`;
  const changes = sql`SELECT ${columns} side.* FROM alike,
      LATERAL (VALUES (first_period, count, 0, -starts), (last_period, 0, count, ends)) AS side (changed, started, ended, time)
    ${level.except?.own.size ? ownHolesAtEdges(level) : sql``}`;
  const summed = sql`SELECT ${columns} changed AS first_period, lead(changed) OVER in_order AS next,
      sum(started) AS started, sum(ended) AS ended, sum(time) AS time, sum(sum(started - ended)) OVER in_order AS running
    FROM (${changes}) AS changes GROUP BY ${columns} changed WINDOW in_order AS (${partition} ORDER BY changed)`;
  const runs = sql`SELECT *, CASE WHEN running > 0 THEN next - 1 ELSE first_period END AS last_period FROM (${summed}) AS summed`;
  const [start, end] = [sql`period`, sql`period + 1`].map(
    (edge) => sql`(SELECT counted FROM edges)[${edge}]`,
  );
  // `running` is how many go on past the period. `time` is the ends in it less the starts, so the rest is measured from its edges.
  const ifChanged = (value: Sql): Sql => sql`CASE WHEN period = first_period THEN ${value} ELSE 0 END`;
  return sql`WITH alike AS MATERIALIZED (${alike(level)}),
      edges AS (SELECT array_agg(counted_start ORDER BY start_time) AS counted FROM (${withCounted(edges, level)}) AS counted)
    SELECT ${columns} period, (running + ${ifChanged(sql`ended`)})::text AS count,
      (running * (${end} - ${start}) + ${ifChanged(sql`time + (started - ended) * ${start}`)})::text AS sum
    FROM (${inEachPeriod(runs, level)}) AS each`;
}

/** It gives the keys, and each total as text. */
export function totalsOf(level: Level, totals: readonly Total[]): Sql {
  const { edges, isByStart, groupings, type } = level;
  if (edges && !isByStart && totals.every((total) => total === COUNT || total === SUM))
    return countsAndSums(level);
  const { columns, groupBy } = keysIn(level);
  const values = totals.map((total) => sql`(${total.aggregate(type)})::text AS ${raw(`"${total.name}"`)}`);
  const spans = withLengths(timesOf(level), level);
  // Postgres takes an attribute to have as many values as there are rows, and would sort them all. Behind OFFSET 0 it hashes.
  const isHashed = edges || groupings.some(({ by }) => by === "ATTRIBUTE");
  return sql`SELECT ${columns} ${join(values)} FROM ${isHashed ? sql`(SELECT * FROM ${spans} OFFSET 0) AS spans` : spans} ${groupBy}`;
}
