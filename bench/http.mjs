import { assertRight, pairs } from "./support/inputs.mjs";
import { load } from "./support/load.mjs";
import { MANY_DIFFS, ONE_DIFF } from "./support/queries.mjs";
import { figure, inTurns, printTable } from "./support/report.mjs";
import { withServer, withTimediff } from "./support/servers.mjs";

const CONNECTIONS = 16;
const CHECKED_PER_ROUND = 200;

async function rate(url, query, inputs, check) {
  const { perSecond, replies } = await load(
    url,
    inputs.map((variables) => JSON.stringify({ query, variables })),
    CONNECTIONS,
  );
  const failed = replies.find(({ errors }) => errors);
  if (failed) throw new Error(JSON.stringify(failed.errors[0]));
  inputs.slice(0, CHECKED_PER_ROUND).forEach((variables, index) => check?.(variables, replies[index].data));
  return perSecond;
}

const singles = (url, count, check) => () => rate(url, ONE_DIFF, pairs(count), check);
const batches = (url, count, check) => () =>
  rate(
    url,
    MANY_DIFFS,
    Array.from({ length: count }, () => ({ pairs: pairs(1000) })),
    check,
  );

export default function http() {
  return withTimediff({}, (ours) =>
    withServer("bench/support/luxon-server.mjs", {}, async (peer) => {
      const single = await inTurns(
        7,
        [singles(ours.url, 25_000, (pair, { diff }) => assertRight(pair, diff)), singles(peer.url, 8000)],
        2,
      );
      const batch = await inTurns(5, [
        batches(ours.url, 480, ({ pairs }, { diffs }) => assertRight(pairs[999], diffs[999])),
        batches(peer.url, 16),
      ]);
      const row = (work, [us, them]) => [work, us, them, `${figure(us / them)}x`];
      printTable(
        "HTTP, 16 connections, in requests a second",
        ["Work", "timediff", "Apollo standalone with Luxon", "Ratio"],
        [row("One diff", single), row("1,000 pairs, six fields", batch)],
      );
    }),
  );
}
