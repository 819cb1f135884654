import { diff } from "../dist/index.js";
import { assertRight, isRight, pairs } from "./support/inputs.mjs";
import { PEERS } from "./support/peers.mjs";
import { figure, inTurns, microsecondsEach, printTable } from "./support/report.mjs";

const ours = ({ start, end, timeZone }) => diff({ start, end, timeZone, running: true });

export default async function library() {
  const sample = pairs(5000);
  for (const pair of sample) assertRight(pair, ours(pair));
  const contenders = Object.entries({ timediff: ours, ...PEERS });
  const times = await inTurns(
    7,
    contenders.map(
      ([, measure]) =>
        () =>
          microsecondsEach(measure, pairs(measure === ours ? 100_000 : 5000)),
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
