import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { withStoredIntervals } from "./support/database.mjs";
import { pairs } from "./support/inputs.mjs";
import { MANY_DIFFS, ONE_DIFF, PAGE } from "./support/queries.mjs";
import { printTable } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const SECONDS = Number(process.env.BENCH_MEMORY_SECONDS ?? 60);
const PARTS = 6;

const SAVE = "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }";
const somePair = () => pairs(1, { from: "2016-01-01", to: "2024-01-01" })[0];

/** Two connections run each of these. Some carry their times in the text, so that each is a new document. */
const KINDS = [
  () => [ONE_DIFF, somePair()],
  () => [MANY_DIFFS, { pairs: pairs(1000) }],
  () => [`{ diff(start: "${somePair().start}", end: "next monday at 10pm") { text } }`],
  () => [PAGE, { filter: { overlaps: `${somePair().start}/P4D` } }],
  () => [`{ intervalStats(filter: { overlaps: "${somePair().start}/P1M" }) { count sum { text } } }`],
  () => [`{ intervalBuckets(during: "${somePair().start}/P1M", by: DAY) { key sum { iso } } }`],
  (turn) => [SAVE, { inputs: [{ name: `load ${turn % 1000}`, ...somePair() }] }],
];

export default function memory() {
  return withStoredIntervals(100_000, async ({ url, megabytes }) => {
    const idle = megabytes();
    const socket = createClient({ url: `${url.replace("http", "ws")}/graphql`, webSocketImpl: WebSocket });
    let [requests, events] = [0, 0];
    socket.subscribe(
      { query: "subscription { intervalChanged { interval { elapsed { text } } } }" },
      { next: () => events++, error: console.error, complete() {} },
    );

    const peaks = Array(PARTS).fill(0);
    const started = performance.now();
    const part = () => Math.floor(((performance.now() - started) / 1000 / SECONDS) * PARTS);
    const sample = (index = Math.min(part(), PARTS - 1)) =>
      (peaks[index] = Math.max(peaks[index], megabytes()));
    const watching = setInterval(sample, 500);
    await Promise.all(
      [...KINDS, ...KINDS].map(async (kind) => {
        while (part() < PARTS) await ask(url, ...kind(requests++));
      }),
    ).finally(() => clearInterval(watching));
    await socket.dispose();

    const ends = peaks.map((_peak, index) => `To ${((index + 1) * SECONDS) / PARTS} s`);
    printTable(
      `Peak resident memory in MB under mixed load (${requests} requests, ${events} events)`,
      ["Idle", ...ends],
      [[idle, ...peaks]],
    );
  });
}
