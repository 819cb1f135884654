import { assertRight, pairs } from "./support/inputs.mjs";
import { rate } from "./support/load.mjs";
import { MANY_DIFFS, ONE_DIFF, writtenDiff } from "./support/queries.mjs";
import { figure, inTurns, printTable } from "./support/report.mjs";
import { withServer, withTimediff } from "./support/servers.mjs";

/** Each makes a request, and the check of our answer to it. `counts` are our requests in a round, and the peer's. */
const WORK = {
  "One diff, with variables": {
    counts: [25_000, 8000],
    make: ([pair] = pairs(1)) => [{ query: ONE_DIFF, variables: pair }, (diff) => assertRight(pair, diff)],
  },
  "One diff, its times written in the query": {
    counts: [10_000, 4000],
    make: ([pair] = pairs(1)) => [{ query: writtenDiff(pair) }, (diff) => assertRight(pair, diff)],
  },
  "1,000 pairs, six fields": {
    counts: [480, 16],
    make: (many = pairs(1000)) => [
      { query: MANY_DIFFS, variables: { pairs: many } },
      (diffs) => assertRight(many[999], diffs[999]),
    ],
  },
};

const round = (url, count, make, isChecked) => () => {
  const made = Array.from({ length: count }, () => make());
  const check = (answer, index) => isChecked && made[index][1](answer);
  return rate(
    url,
    made.map(([request]) => request),
    check,
  );
};

export default function http() {
  return withTimediff({}, (ours) =>
    withServer("bench/support/luxon-server.mjs", {}, async (peer) => {
      const rows = [];
      for (const [name, { counts, make }] of Object.entries(WORK)) {
        const contenders = [round(ours.url, counts[0], make, true), round(peer.url, counts[1], make, false)];
        const [us, them] = await inTurns(7, contenders, 2);
        rows.push([name, us, them, `${figure(us / them)}x`]);
      }
      printTable(
        "HTTP, 16 connections, in requests a second",
        ["Work", "timediff", "Apollo standalone with Luxon", "Ratio"],
        rows,
      );
    }),
  );
}
