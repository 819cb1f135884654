// What a token with a scope gets, beside a key that asks for the same with a filter.
import { execFileSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { psql, withDatabase } from "./support/database.mjs";
import { loadEntries } from "./support/entries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask, withTimediff } from "./support/servers.mjs";

const ROWS = Number(process.env.BENCH_ROWS ?? 100_000);
const SETTINGS = { WRITE_KEYS: "k".repeat(32), TOKEN_SECRET: "s".repeat(32) };

const PAGE = "nodes { id title start end tags }";
const WORK = {
  "First page of 50": `intervals(filter: { attributes: $own }) { ${PAGE} }`,
  "A month's page, with its count": `intervals(filter: { attributes: $own, overlaps: "2024-06" }) { totalCount ${PAGE} }`,
  "Longest first": `intervals(filter: { attributes: $own }, sort: LENGTH, direction: DESC) { ${PAGE} }`,
  "A month's sums by title": `intervalStats(filter: { attributes: $own }, during: "2024-06") { groups(by: TITLE) { key stats { sum { iso } } } }`,
  "A year by week, with exclusions": `intervalBuckets(filter: { attributes: $own }, during: "2024", by: WEEK,
    except: { filter: { attributes: $own, title: "Task 7" } }) { count covered { iso } }`,
};

async function ratios(url, key, value) {
  const flags = ["dist/main.js", "token", "--subject", "bench", "--read", `${key}=${value}`];
  const token = execFileSync(process.execPath, flags, { env: SETTINGS, stdio: "pipe" }).toString().trim();
  const rows = [];
  for (const field of Object.values(WORK)) {
    const query = `query ($own: [AttributeInput!]) { ${field} }`;
    const ways = [
      () => ask(url, query, { own: [{ key, value }] }, SETTINGS.WRITE_KEYS),
      () => ask(url, query, {}, token),
    ];
    if (!isDeepStrictEqual(await ways[0](), await ways[1]())) throw new Error(`The answers differ: ${field}`);
    const [filtered, scoped] = await inTurns(
      101,
      ways.map((way) => () => timed(way)),
      20,
    );
    rows.push([filtered, `${figure(scoped / filtered)}x`]);
  }
  return rows;
}

export default function scopes() {
  return withDatabase((database) =>
    withTimediff({ DATABASE_URL: database, ...SETTINGS }, async ({ url }) => {
      loadEntries(database, ROWS, ROWS);
      const ticket = psql(
        database,
        `SELECT attributes ->> 'ticket' FROM intervals WHERE start_at > '2024-06-10Z' ORDER BY start_at LIMIT 1`,
      );
      const [many, few] = [await ratios(url, "client", "c7"), await ratios(url, "ticket", ticket)];
      printTable(
        `A scope beside its filter, at ${ROWS} rows`,
        ["Work", "Filter on 5% of rows, ms", "Scope", "Filter on 20 rows, ms", "Scope"],
        Object.keys(WORK).map((name, index) => [name, ...many[index], ...few[index]]),
      );
    }),
  );
}
