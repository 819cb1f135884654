export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Milliseconds. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The median of each contender's rounds. They take turns, so that a slow spell of the machine hits all alike. */
export async function inTurns(rounds, contenders, warmUps = 1) {
  const results = contenders.map(() => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [index, measure] of contenders.entries()) {
      const result = await measure();
      if (round >= 0) results[index].push(result);
    }
  }
  return results.map(median);
}

export function figure(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function printTable(title, header, rows) {
  const line = (cells) =>
    `| ${cells.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`;
  console.log(["", title, "", line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n"));
}

export function microsecondsEach(measure, pairs) {
  // Through JSON, so that every string is a fresh one, as from a request. They are all held at once.
  const inputs = JSON.parse(JSON.stringify(pairs));
  let checksum = 0;
  const started = performance.now();
  for (const pair of inputs) {
    const { years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0 } = measure(pair);
    checksum += years + months + days + hours + minutes + seconds;
  }
  const elapsed = performance.now() - started;
  if (!(checksum > 0)) throw new Error("The fields were not read.");
  return (elapsed * 1000) / pairs.length;
}
