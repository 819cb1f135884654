// A help desk's questions by time left, and a year by week and client, each beside the way that it was asked before.
import assert from "node:assert/strict";
import { withStoredIntervals } from "./support/database.mjs";
import { load } from "./support/entries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask, withReleased } from "./support/servers.mjs";

const NOW = "2025-01-01T00:00:00Z";
const A_YEAR = 100_000;

/** Of the last year's tickets, every 20th is open, however old it is. A fifth of all tickets wait once. */
const tickets = (years) => `
  CREATE TEMP TABLE seeds AS SELECT n, timestamptz '${NOW}' - n * (31536000.0 / ${A_YEAR}) * interval '1 s' AS start,
    jsonb_build_object('ticket', 't' || n) AS ticket FROM generate_series(${years * A_YEAR}, 1, -1) AS n;
  INSERT INTO intervals (name, start_at, end_at, time_zone, tags, attributes) SELECT name, start, until, 'Europe/Berlin', tags, attributes FROM (
    SELECT 'ticket ' || n AS name, start, '{ticket}'::text[] AS tags,
      CASE WHEN n % 20 > 0 OR n > ${A_YEAR} THEN LEAST('${NOW}', start + (600 + n::bigint * 7919 % 90000) * interval '1 s') END AS until,
      ticket || jsonb_build_object('client', 'c' || n / 20 % 20, 'priority', CASE WHEN n % 7 = 0 THEN 'high' ELSE 'low' END) AS attributes FROM seeds
    UNION ALL SELECT 'wait ' || n, start + interval '5 min', '{waiting}', start + (600 + n::bigint * 104729 % 20000) * interval '1 s', ticket
    FROM seeds WHERE n / 20 % 5 = 0) AS rows ORDER BY start`;

const schedule = { hours: "mon-fri 9-17" };
const except = [{ filter: { tags: ["waiting"] }, sameAttribute: "ticket" }];
const high = { attributes: [{ key: "priority", value: "high" }] };
const target = { limits: [{ filter: high, duration: "4h" }, { duration: "8h" }], schedule, except };
const HOUR = 3_600_000_000_000n;

const OPEN = `filter: { tags: "ticket", open: true, parse: { now: "${NOW}" } }`;

async function nearest(url) {
  const query = `query ($target: Target!) { intervals(${OPEN}, sort: TIME_LEFT, target: $target, first: 20) {
    nodes { name timeLeft(target: $target, asOf: "${NOW}") { nanoseconds } } } }`;
  return (await ask(url, query, { target })).nodes.map(({ timeLeft }) => BigInt(timeLeft.nanoseconds));
}

async function nearestInClient(url) {
  const query = `query ($after: String, $schedule: WorkSchedule, $except: [Exclusion!]) { intervals(${OPEN}, first: 1000, after: $after) {
    pageInfo { endCursor hasNextPage }
    nodes { name priority: attribute(key: "priority") counted(schedule: $schedule, except: $except, asOf: "${NOW}") { nanoseconds } } } }`;
  const left = [];
  for (let page = { hasNextPage: true }; page.hasNextPage;) {
    const { nodes, pageInfo } = await ask(url, query, { after: page.endCursor, schedule, except });
    for (const { priority, counted } of nodes)
      left.push((priority === "high" ? 4n : 8n) * HOUR - BigInt(counted.nanoseconds));
    page = pageInfo;
  }
  return left.sort((a, b) => Number(a - b)).slice(0, 20);
}

const SETTING = `timeZone: "Europe/Berlin", parse: { now: "${NOW}" }`;
const inMonth = (url, picks, field, variables) =>
  ask(
    url,
    `query ($filter: IntervalFilter, $schedule: WorkSchedule, $except: [Exclusion!]) {
      intervalStats(during: "2024-10", ${SETTING}, filter: $filter, schedule: $schedule, except: $except) { ${field} } }`,
    { ...variables, filter: { tags: "ticket", ...picks, ...variables.filter } },
  );
const breaches = (url, picks) =>
  inMonth(url, picks, "count", { filter: { timeLeft: { target, under: "0s" } } });
const sum = (url, picks) => inMonth(url, picks, "sum { nanoseconds }", { schedule, except });
const STARTED = { startsIn: "2024-10" };

// Whole weeks, so that buckets and periods cover the same time.
const YEAR = `during: "2024-01-01/P52W", ${SETTING}, filter: { tags: "ticket" }`;
const BY_CLIENT = 'groups(by: ATTRIBUTE, attribute: "client")';
const TOTALS = "count sum { nanoseconds }";

async function tree(url) {
  const query = `{ intervalStats(${YEAR}) { periods(by: WEEK) { key stats { ${BY_CLIENT} { key stats { ${TOTALS} } } } } } }`;
  const { periods } = await ask(url, query);
  return periods.map(({ key, stats }) => ({
    key,
    groups: stats.groups.map((group) => ({ key: group.key, ...group.stats })),
  }));
}

const buckets = (url) =>
  ask(url, `{ intervalBuckets(${YEAR}, by: WEEK) { key ${BY_CLIENT} { key ${TOTALS} } } }`);

/** Each is the new way, and the old. */
const WORK = {
  "The 20 open ones with least time left": [nearest, nearestInClient],
  "Breaches among those that start in a month": [(url) => breaches(url, STARTED), (url) => sum(url, STARTED)],
  "Breaches among those that overlap a month": [(url) => breaches(url), (url) => sum(url)],
  "A year by week and client": [tree, (_url, released) => buckets(released)],
  "The same from `intervalBuckets`": [buckets, (_url, released) => buckets(released)],
};

function withTickets(years, use) {
  return withStoredIntervals(0, (service) => {
    load(service.database, tickets(years));
    return use(service);
  });
}

export default function targets() {
  if (!process.env.BENCH_RELEASED) return console.log("\nSkipping targets: BENCH_RELEASED is not set.");
  return withTickets(10, (long) =>
    withTickets(1, ({ url, database }) =>
      withReleased({ DATABASE_URL: database }, async (released) => {
        assert.deepEqual(await nearest(url), await nearestInClient(url));
        assert.deepEqual(await tree(url), await buckets(released.url));
        const rows = [];
        for (const [name, [ours, before]] of Object.entries(WORK)) {
          const turns = [() => ours(url), () => before(url, released.url), () => ours(long.url)];
          const [ms, old, longer] = await inTurns(
            15,
            turns.map((turn) => () => timed(turn)),
            3,
          );
          rows.push([name, ms, old, `${figure(ms / old)}x`, `${figure(longer / ms)}x`]);
        }
        printTable(
          "100,000 tickets, of which 5,000 are open, and 20,000 pauses",
          ["Work", "ms", "Its rival, ms", "As long as the rival", "With ten times the closed history"],
          rows,
        );
      }),
    ),
  );
}
