import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { pairs } from "./support/inputs.mjs";
import { ONE_DIFF } from "./support/queries.mjs";
import { figure, printTable, timed } from "./support/report.mjs";
import { ask, withTimediff } from "./support/servers.mjs";

const SAMPLES = 1000;
const LOADS = {
  batches: "10,000-pair batches",
  findTimes: "findTimes in 90,000 characters",
  repeats: "A year of hourly repeats",
  import: "An import of 200,000 rows",
};

/** The median and the 99th percentile. The pause keeps a lucky moment from serving many samples at once. */
async function waits(url) {
  const times = [];
  for (const pair of pairs(SAMPLES)) {
    times.push(await timed(() => ask(url, ONE_DIFF, pair)));
    await sleep(5);
  }
  times.sort((a, b) => a - b);
  return [times[SAMPLES * 0.5], times[SAMPLES * 0.99]];
}

export default function fairness() {
  return withTimediff({}, async ({ url }) => {
    for (const pair of pairs(3000)) await ask(url, ONE_DIFF, pair);
    const alone = await waits(url);
    const rows = [["Nothing", ...alone]];
    for (const [kind, name] of Object.entries(LOADS)) {
      const client = spawn(process.execPath, ["bench/support/heavy-client.mjs", url, kind], {
        stdio: ["ignore", "pipe", "inherit"],
      });
      await once(client.stdout, "data");
      await sleep(1500);
      const loaded = await waits(url);
      assert.equal(client.exitCode, null);
      client.kill();
      await once(client, "exit");
      rows.push([name, ...loaded.map((ms, index) => `${figure(ms)} (${figure(ms / alone[index])}x)`)]);
    }
    printTable(
      "One diff's wait in ms, while another client sends long work",
      ["Meanwhile", "Median", "p99"],
      rows,
    );
  });
}
