import { diff } from "../dist/index.js";
import { assertRight, isRight, pairs } from "./support/inputs.mjs";
import { PEERS } from "./support/peers.mjs";
import { figure, inTurns, printTable } from "./support/report.mjs";

const ours = ({ start, end, timeZone }) => diff({ start, end, timeZone, running: true });

function microsecondsEach(measure, count) {
  // Through JSON, so that every string is a fresh one, as from a request.
  const inputs = JSON.parse(JSON.stringify(pairs(count)));
  let checksum = 0;
  const started = performance.now();
  for (const pair of inputs) {
    const { years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0 } = measure(pair);
    checksum += years + months + days + hours + minutes + seconds;
  }
  const elapsed = performance.now() - started;
  if (!(checksum > 0)) throw new Error("The fields were not read.");
  return (elapsed * 1000) / count;
}

export default async function library() {
  const sample = pairs(5000);
  for (const pair of sample) assertRight(pair, ours(pair));
  const contenders = Object.entries({ timediff: ours, ...PEERS });
  const times = await inTurns(
    7,
    contenders.map(
      ([, measure]) =>
        () =>
          microsecondsEach(measure, measure === ours ? 100_000 : 5000),
    ),
  );
  printTable(
    "Library: two ISO strings and a zone in, running years to seconds out",
    ["Library", "µs a diff", "Against timediff", "Same as Temporal"],
    contenders.map(([name, measure], index) => [
      name,
      times[index],
      `${figure(times[index] / times[0])}x`,
      `${figure(sample.filter((pair) => isRight(pair, measure(pair))).length / 50)}%`,
    ]),
  );
}
