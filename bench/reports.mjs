// A month's grouped report, beside a hand-written statement that gives the same answer.
import assert from "node:assert/strict";
import pg from "pg";
import { psql, withStoredIntervals } from "./support/database.mjs";
import { loadEntries } from "./support/entries.mjs";
import { rate } from "./support/load.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";

const REPORT = `query ($month: RangeInput) { intervalStats(during: $month) {
  groups(by: ATTRIBUTE, attribute: "client") { key stats { count sum { nanoseconds } } } } }`;

/** Exact to the nanosecond. It knows that the month is over, so an open interval fills the rest of it. */
const byHandWith = (fence) => `
  SELECT key, count(*)::int, trunc(extract(epoch FROM sum(length)) * 1000000000 + sum(nanos)) AS nanoseconds
  FROM (
    SELECT attributes ->> 'client' AS key, least(end_at, $2) - greatest(start_at, $1) AS length,
      CASE WHEN end_at < $2 THEN end_nanos ELSE 0 END - CASE WHEN start_at >= $1 THEN start_nanos ELSE 0 END AS nanos
    FROM intervals
    WHERE tstzrange(start_at, end_at, '[]') && tstzrange($1, $2) AND (end_at IS NULL OR (end_at, end_nanos) > ($1, 0))
    ${fence}) AS month
  GROUP BY 1 ORDER BY 3 DESC, 1 LIMIT 20`;

/** The second keeps Postgres from sorting a large month. The faster one counts. */
const BY_HAND = [byHandWith(""), byHandWith("OFFSET 0")];

const monthsOf = (count) => Array.from({ length: count }, (_, index) => 1 + (index % 12));
const edgesOf = (month) => [month - 1, month].map((index) => new Date(Date.UTC(2024, index)).toISOString());

async function compare({ url, database }, connections, count) {
  const pool = new pg.Pool({ connectionString: database, max: connections });
  const byHand = (statement) => async (month) => (await pool.query(statement, edgesOf(month))).rows;
  const expected = await Promise.all(monthsOf(12).map(byHand(BY_HAND[0])));
  const requests = monthsOf(count).map((month) => ({
    query: REPORT,
    variables: { month: `2024-${String(month).padStart(2, "0")}` },
  }));
  const check = ({ groups }, index) =>
    assert.deepEqual(
      groups.map(({ key, stats }) => ({ key, count: stats.count, nanoseconds: stats.sum.nanoseconds })),
      expected[index % 12],
    );
  const contenders = [
    async () => 1000 / (await rate(url, requests, check, connections)),
    ...BY_HAND.map(
      (statement) => async () =>
        (await timed(() => Promise.all(monthsOf(count).map(byHand(statement))))) / count,
    ),
  ];
  const [ours, ...theirs] = await inTurns(5, contenders).finally(() => pool.end());
  return [ours, Math.min(...theirs)];
}

export default async function reports() {
  const table = [];
  for (const [rows, count] of [
    [100_000, 240],
    [1_000_000, 36],
  ]) {
    await withStoredIntervals(0, async (service) => {
      loadEntries(service.database, rows, rows);
      psql(
        service.database,
        "UPDATE intervals SET end_at = NULL WHERE name LIKE '%0000'",
        "UPDATE intervals SET start_nanos = 123456, end_nanos = 654321 WHERE name LIKE '%001'",
        "VACUUM ANALYZE",
      );
      for (const connections of [1, 16]) {
        const [ours, byHand] = await compare(service, connections, count);
        table.push([rows, connections, ours, byHand, `${figure(ours / byHand)}x as long`]);
      }
    });
  }
  printTable(
    "A month's report by an attribute, in ms a report",
    ["Rows in the year", "Connections", "timediff", "SQL by hand", "Ratio"],
    table,
  );
}
