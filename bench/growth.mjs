import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { withStoredIntervals } from "./support/database.mjs";
import { loadEntries } from "./support/entries.mjs";
import { random } from "./support/inputs.mjs";
import { PAGE } from "./support/queries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const ROWS = Number(process.env.BENCH_ROWS ?? 1_000_000);
const ROWS_A_YEAR = ROWS / 10;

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

const asking = (url, work) => () =>
  timed(async () => assert.ok((await ask(url, ...work())).nodes.length > 0));

export default function growth() {
  return withStoredIntervals(0, (short) =>
    withStoredIntervals(0, async (long) => {
      loadEntries(short.database, ROWS_A_YEAR, ROWS_A_YEAR);
      loadEntries(long.database, ROWS, ROWS_A_YEAR);
      const rows = [];
      for (const [name, work] of Object.entries(WORK)) {
        const [few, many] = await inTurns(21, [asking(short.url, work), asking(long.url, work)], 10);
        rows.push([name, few, many, `${figure(many / few)}x`]);
      }
      printTable(
        "One year of history and ten, in ms",
        ["Work", `${figure(ROWS_A_YEAR)} rows`, `${figure(ROWS)} rows`, "Ratio"],
        rows,
      );
    }),
  );
}
