import assert from "node:assert/strict";
import { request } from "node:http";
import { once } from "node:events";
import { json } from "node:stream/consumers";
import { withStoredIntervals } from "./support/database.mjs";
import { pairs } from "./support/inputs.mjs";
import { figure, median, printTable, timed } from "./support/report.mjs";
import { withTimediff } from "./support/servers.mjs";

function fileOf(rows) {
  const lines = pairs(rows).map(({ start, timeZone }, index) => {
    const end = new Date(Date.parse(start) + 3_600_000 * (1 + (index % 48))).toISOString();
    return `row ${index},${start},${end},${timeZone},team-${index % 10}`;
  });
  return `name,start,end,time zone,tags\n${lines.join("\n")}\n`;
}

/** The time, and the most memory that the service held. */
async function watched({ megabytes }, work) {
  let peak = megabytes();
  const watching = setInterval(() => (peak = Math.max(peak, megabytes())), 200);
  const seconds = (await timed(work).finally(() => clearInterval(watching))) / 1000;
  return [seconds, Math.max(peak, megabytes())];
}

function importAndExport(rows) {
  const file = fileOf(rows);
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

export default async function csv() {
  const runs = { 50_000: [], 500_000: [] };
  for (let round = 0; round < 3; round++)
    for (const rows of [50_000, 500_000]) runs[rows].push(await importAndExport(rows));
  const rows = ["Import, s", "Import, peak MB", "Export, s", "Export, peak MB"].map((name, index) => {
    const [few, many] = Object.values(runs).map((results) => median(results.map((result) => result[index])));
    return [name, few, many, `${figure(many / few)}x`];
  });
  printTable("CSV", ["Work", "50,000 rows", "500,000 rows", "Ratio"], rows);
}
