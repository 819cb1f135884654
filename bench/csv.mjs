import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { request } from "node:http";
import { once } from "node:events";
import { json } from "node:stream/consumers";
import { withStoredIntervals } from "./support/database.mjs";
import { csvOf } from "./support/inputs.mjs";
import { figure, printTable, timed } from "./support/report.mjs";
import { withTimediff } from "./support/servers.mjs";

/** The time, and the most memory that the service held. */
async function watched({ megabytes }, work) {
  let peak = megabytes();
  const watching = setInterval(() => (peak = Math.max(peak, megabytes())), 200);
  const seconds = (await timed(work).finally(() => clearInterval(watching))) / 1000;
  return [seconds, Math.max(peak, megabytes())];
}

function importAndExport(rows) {
  const file = csvOf(rows);
  return withStoredIntervals(0, async (service) => {
    const imported = await watched(service, async () => {
      const [response] = await once(
        request(`${service.url}/import`, { method: "POST", headers: { "content-type": "text/csv" } }).end(
          file,
        ),
        "response",
      );
      assert.equal((await json(response)).created, rows);
    });
    // A new process, so that the import's memory does not hide the export's.
    const exported = await withTimediff({ DATABASE_URL: service.database }, (fresh) =>
      watched(fresh, async () =>
        assert.equal((await (await fetch(`${fresh.url}/export.csv`)).text()).split("\n").length, rows + 2),
      ),
    );
    return [...imported, ...exported];
  });
}

function copy(rows) {
  const input = csvOf(rows).replace(/team-\d+/g, "{$&}");
  const command = "COPY intervals (name, start_at, end_at, time_zone, tags) FROM STDIN (FORMAT csv, HEADER)";
  return withStoredIntervals(
    0,
    async ({ database }) =>
      (await timed(() => execFileSync("psql", [database, "-Xqc", command], { input }))) / 1000,
  );
}

export default async function csv() {
  const runs = [await importAndExport(50_000), await importAndExport(500_000)];
  const rows = ["Import, s", "Import, peak MB", "Export, s", "Export, peak MB"].map((name, index) => {
    const [few, many] = runs.map((result) => result[index]);
    return [name, few, many, `${figure(many / few)}x`];
  });
  printTable("CSV", ["Work", "50,000 rows", "500,000 rows", "Ratio"], rows);
  const [[ours], plain] = [await importAndExport(200_000), await copy(200_000)];
  printTable(
    "200,000 rows, in s",
    ["Import", "COPY into the same table", "Ratio"],
    [[ours, plain, `${figure(ours / plain)}x`]],
  );
}
