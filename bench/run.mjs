// npm run bench [part...]. The parts that store intervals need BENCH_DATABASE_URL and psql.
import { availableParallelism, cpus } from "node:os";

const PARTS = {
  library: false,
  native: false,
  fairness: false,
  "start-up": false,
  working: false,
  cold: false,
  http: false,
  refusals: false,
  generated: true,
  reports: true,
  exclusions: true,
  targets: true,
  scopes: true,
  calendar: true,
  bulk: true,
  storage: true,
  growth: true,
  writes: true,
  replays: true,
  overlaps: true,
  csv: true,
  memory: true,
};

const asked = process.argv.slice(2);
const unknown = asked.find((part) => !(part in PARTS));
if (unknown) {
  console.error(`There is no part "${unknown}". They are: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(1);
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores, ${cpus()[0].model}`);
for (const part of asked.length > 0 ? asked : Object.keys(PARTS)) {
  if (PARTS[part] && !process.env.BENCH_DATABASE_URL)
    console.log(`\nSkipping ${part}: BENCH_DATABASE_URL is not set.`);
  else await (await import(`./${part}.mjs`)).default();
}
