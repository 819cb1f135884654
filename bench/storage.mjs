import assert from "node:assert/strict";
import { Ordering } from "../dist/intervals/ordering.js";
import { Instant } from "../dist/time/instant.js";
import { psql, withStoredIntervals } from "./support/database.mjs";
import { assertRight, pairs, random } from "./support/inputs.mjs";
import { PAGE } from "./support/queries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const someTime = (from) => pairs(1, { from, to: "2024-12-01" })[0].end;
const cursorAt = (time) =>
  new Ordering("START", "ASC", new Instant(0, 0)).cursorOf({
    start: Instant.fromEpochMillis(Date.parse(time)),
    id: "00000000-0000-0000-0000-000000000000",
  });

const PAGES = {
  "First page": () => ({}),
  "Deep page": () => ({ after: cursorAt(someTime("2023-01-01")) }),
  "By a tag on 10% of rows": () => ({ filter: { tags: [`team-${Math.floor(random() * 10)}`] } }),
  "By a tag on 0.1% of rows": () => ({ filter: { tags: [`customer-${Math.floor(random() * 1000)}`] } }),
  "Overlapping one hour": () => ({ filter: { overlaps: `${someTime("2016-01-01")}/PT1H` } }),
  "Overlapping four days": () => ({ filter: { overlaps: `${someTime("2016-01-01")}/P4D` } }),
  "Overlapping a month": () => ({ filter: { overlaps: `${someTime("2016-01-01")}/P1M` } }),
};

async function timePage(url, variables) {
  let page;
  const elapsed = await timed(async () => (page = await ask(url, PAGE, variables)));
  assertRight(page.nodes[0], page.nodes[0].diff);
  return elapsed;
}

const nanosIn = (time, nanos) => `((date_part('epoch', ${time}) * 1000)::bigint * 1000000 + ${nanos})`;
const LENGTH = nanosIn("end_at - start_at", "end_nanos - start_nanos");

/** Written by hand for this table, knowing that no interval is open and that every value fits a bigint. */
const TOTALS = {
  "count, sum, min and max": [
    "{ intervalStats { count sum { nanoseconds } min { nanoseconds } max { nanoseconds } } }",
    `SELECT count(*), sum(${LENGTH}), min(${LENGTH}), max(${LENGTH}) FROM intervals`,
  ],
  "sum for a tag": [
    '{ intervalStats(filter: { tags: ["team-3"] }) { sum { nanoseconds } } }',
    `SELECT sum(${LENGTH}) FROM intervals WHERE tags @> '{team-3}'`,
  ],
  median: [
    "{ intervalStats { percentile(p: 50) { nanoseconds } } }",
    `SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY ${LENGTH}) FROM intervals`,
  ],
  covered: [
    "{ intervalStats { covered { nanoseconds } } }",
    `SELECT sum(greatest(0, e - greatest(s, reached))) FROM (
      SELECT s, e, max(e) OVER (ORDER BY s ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
      FROM (SELECT ${nanosIn("start_at", "start_nanos")} AS s, ${nanosIn("end_at", "end_nanos")} AS e FROM intervals) AS ends) AS swept`,
  ],
  "a year's buckets by day": [
    '{ intervalBuckets(during: "2020", by: DAY) { count sum { nanoseconds } } }',
    `SELECT count(*), trunc(extract(epoch FROM sum(least(end_at, day + '1 day') - greatest(start_at, day))) * 1000000000
        + sum(CASE WHEN end_at < day + '1 day' THEN end_nanos ELSE 0 END - CASE WHEN start_at >= day THEN start_nanos ELSE 0 END))
      FROM generate_series(timestamptz '2020-01-01', '2020-12-31', '1 day') AS day
      JOIN intervals ON tstzrange(start_at, end_at, '[]') && tstzrange(day, day + '1 day') GROUP BY day ORDER BY day`,
  ],
};

const leavesOf = (value) =>
  typeof value === "object" ? Object.values(value).flatMap(leavesOf) : [String(value)];

async function timeTotal({ url, database }, query, statement) {
  assert.deepEqual(leavesOf(await ask(url, query)), psql(database, statement).split(/[|\n]/));
  // psql's own timer, on the second run, leaves out its start-up and its connection's.
  const inPsql = () =>
    Number([...psql(database, "\\timing on", statement, statement).matchAll(/Time: ([\d.]+) ms/g)][1][1]);
  return inTurns(5, [() => timed(() => ask(url, query)), inPsql], 0);
}

export default function storage() {
  return withStoredIntervals(100_000, (small) =>
    withStoredIntervals(1_000_000, async (large) => {
      const row = (name, first, second, ratio) => [name, first, second, `${figure(ratio)}x`];
      const pages = [];
      for (const [name, variables] of Object.entries(PAGES)) {
        const [few, many] = await inTurns(
          101,
          [small, large].map(
            ({ url }) =>
              () =>
                timePage(url, variables()),
          ),
          50,
        );
        pages.push(row(name, few, many, many / few));
      }
      printTable(
        "A page of up to 100 intervals with their diffs, in ms",
        ["Page", "100,000 rows", "1,000,000 rows", "Ratio"],
        pages,
      );

      const totals = [];
      for (const [name, [query, statement]] of Object.entries(TOTALS)) {
        const [ours, byHand] = await timeTotal(large, query, statement);
        totals.push(row(name, ours, byHand, ours / byHand));
      }
      printTable("Totals over 1,000,000 rows, in ms", ["Total", "timediff", "SQL in psql", "Ratio"], totals);
    }),
  );
}
