import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { psql, withStoredIntervals } from "./support/database.mjs";
import { random } from "./support/inputs.mjs";
import { PAGE } from "./support/queries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const ROWS = Number(process.env.BENCH_ROWS ?? 1_000_000);
const ROWS_A_YEAR = ROWS / 10;

/** Entries of up to two hours, evenly up to 2025, so a month holds as many in a long history as in a short one. */
const fill = (rows) => `
  INSERT INTO intervals (name, title, start_at, end_at, tags, attributes)
  SELECT 'entry ' || n, 'Task ' || n % 50, start, start + (60 + random() * 7200) * interval '1 s', ARRAY['team-' || n % 10],
    jsonb_build_object('client', 'c' || n % 20, 'ticket', substr(md5((n / 20)::text), 1, 10))
  FROM (SELECT n, timestamptz '2025-01-01' - n * (31536000.0 / ${ROWS_A_YEAR}) * interval '1 s' AS start FROM generate_series(${rows}, 1, -1) AS n) AS seeds`;

/** Indexes are built afterwards and no history is kept, or ten million rows would take hours. */
function load(database, rows) {
  const indexes = psql(
    database,
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'intervals' AND indexname LIKE '%idx'",
  )
    .split("\n")
    .map((line) => line.split("|"));
  psql(
    database,
    "SET session_replication_role = replica; SET maintenance_work_mem = '1GB'; SELECT setseed(0.29)",
    ...indexes.map(([name]) => `DROP INDEX ${name}`),
    fill(rows),
    ...indexes.map(([, definition]) => definition),
    "VACUUM ANALYZE intervals",
  );
}

const below = (count) => Math.floor(random() * count);
const ticket = () =>
  createHash("md5")
    .update(String(1 + below(ROWS_A_YEAR / 20 - 1)))
    .digest("hex")
    .slice(0, 10);
const month = () => `2024-${String(2 + below(11)).padStart(2, "0")}`;
const page = (filter) => () => [PAGE, { filter: filter() }];

const WORK = {
  "First page": page(() => ({})),
  "Overlapping a month": page(() => ({ overlaps: month() })),
  "By a tag on 10% of rows": page(() => ({ tags: [`team-${below(10)}`] })),
  "By `text`, on 2% of rows": page(() => ({ text: `task ${10 + below(40)}` })),
  "By `text`, on 20 rows": page(() => ({ text: ticket() })),
  "By `search`, on a few rows": page(() => ({
    search: `entry ${ROWS_A_YEAR / 10 + below(ROWS_A_YEAR * 0.9)}`,
  })),
  "By an attribute on 5% of rows": page(() => ({ attributes: [{ key: "client", value: `c${below(20)}` }] })),
  "By an attribute on 20 rows": page(() => ({ attributes: [{ key: "ticket", value: ticket() }] })),
  "Longest first": () => ["{ intervals(first: 100, sort: LENGTH, direction: DESC) { nodes { name } } }"],
  "Longer than two hours": page(() => ({ longerThan: "2h" })),
  "A month's report by attribute": () => [
    `{ intervalStats(during: "${month()}") { nodes: groups(by: ATTRIBUTE, attribute: "client") { key stats { count sum { nanoseconds } } } } }`,
  ],
};

/** The same report, knowing that no interval is open and that none has nanoseconds. */
const reportByHand = `SELECT attributes ->> 'client', count(*), sum(least(end_at, '2024-07-01') - greatest(start_at, '2024-06-01'))
  FROM intervals WHERE tstzrange(start_at, end_at, '[]') && tstzrange('2024-06-01', '2024-07-01') GROUP BY 1 ORDER BY 3 DESC`;

const asking = (url, work) => () =>
  timed(async () => assert.ok((await ask(url, ...work())).nodes.length > 0));

export default function growth() {
  return withStoredIntervals(0, (short) =>
    withStoredIntervals(0, async (long) => {
      load(short.database, ROWS_A_YEAR);
      load(long.database, ROWS);
      const rows = [];
      for (const [name, work] of Object.entries(WORK)) {
        const [few, many] = await inTurns(21, [asking(short.url, work), asking(long.url, work)], 10);
        rows.push([name, few, many, `${figure(many / few)}x`]);
      }
      const inPsql =
        ({ database }) =>
        () =>
          Number(
            [
              ...psql(database, "\\timing on", reportByHand, reportByHand).matchAll(/Time: ([\d.]+) ms/g),
            ][1][1],
          );
      const [few, many] = await inTurns(5, [inPsql(short), inPsql(long)], 0);
      rows.push(["The same report, by hand in psql", few, many, `${figure(many / few)}x`]);
      printTable(
        "One year of history and ten, in ms",
        ["Work", `${figure(ROWS_A_YEAR)} rows`, `${figure(ROWS)} rows`, "Ratio"],
        rows,
      );
    }),
  );
}
