import { execFileSync } from "node:child_process";
import { figure, inTurns, printTable } from "./support/report.mjs";

const numberFrom =
  (node, ...args) =>
  () =>
    Number(execFileSync(node, args));
const importing = (name) =>
  numberFrom(
    process.execPath,
    "--input-type=module",
    "-e",
    `const began = performance.now(); await import("${name}"); console.log(performance.now() - began)`,
  );

/** BENCH_NODE is a Node with Temporal built in, such as an official build of Node 26. */
export default async function native() {
  const rows = [];
  const node = process.env.BENCH_NODE ?? (globalThis.Temporal && process.execPath);
  if (node) {
    const [ours, theirs] = await inTurns(
      3,
      ["timediff", "Temporal"].map((name) => numberFrom(node, "bench/support/library-loop.mjs", name)),
      0,
    );
    rows.push(["A diff beside native Temporal, µs", ours, theirs, `${figure(theirs / ours)}x as fast`]);
  } else console.log("\nSkipping native Temporal: BENCH_NODE is not set.");
  const [ours, luxon] = await inTurns(15, [importing("timediff-api"), importing("luxon")]);
  rows.push(["Importing it beside Luxon, ms", ours, luxon, `${figure(ours / luxon)}x as long`]);
  printTable("The library, each in a process of its own", ["Work", "timediff", "Peer", "Ratio"], rows);
}
