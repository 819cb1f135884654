import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { figure, median, printTable } from "./support/report.mjs";
import { withReleased, withTimediff } from "./support/servers.mjs";

/** Seconds until it serves, and its MB ten seconds later. The first start makes the folder, and is left out. */
async function starts(withService) {
  const DATA_DIR = mkdtempSync(join(tmpdir(), "timediff-bench-"));
  const seconds = [];
  let idle;
  for (let round = 0; round <= 5; round++) {
    const began = performance.now();
    await withService({ DATA_DIR }, async ({ megabytes }) => {
      seconds.push((performance.now() - began) / 1000);
      if (round === 5) idle = await sleep(10_000).then(megabytes);
    });
  }
  rmSync(DATA_DIR, { recursive: true });
  return [median(seconds.slice(1)), idle];
}

export default async function startUp() {
  const ours = await starts(withTimediff);
  const released = process.env.BENCH_RELEASED && (await starts(withReleased));
  const rows = ["Start-up after the first, s", "Idle memory, MB"].map((name, index) =>
    released
      ? [name, ours[index], released[index], `${figure(ours[index] / released[index])}x`]
      : [name, ours[index], "", ""],
  );
  printTable("The embedded database", ["Measure", "Now", "Last release", "Ratio"], rows);
}
