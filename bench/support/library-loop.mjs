// Prints the µs that a diff takes, for "timediff" or the runtime's own "Temporal". Run by bench/native.mjs.
import { diff } from "../../dist/index.js";
import { assertRight, pairs, temporalDiff } from "./inputs.mjs";
import { median, microsecondsEach } from "./report.mjs";

const measure =
  process.argv[2] === "timediff"
    ? ({ start, end, timeZone }) => diff({ start, end, timeZone, running: true })
    : (pair) => temporalDiff(pair, globalThis.Temporal);

const rounds = Array.from({ length: 7 }, () => microsecondsEach(measure, pairs(40_000)));
for (const pair of pairs(1000)) assertRight(pair, measure(pair));
console.log(median(rounds.slice(2)));
