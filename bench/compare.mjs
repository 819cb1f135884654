// node bench/compare.mjs prints the table in docs/comparison.md.
import { PGlite } from "@electric-sql/pglite";
import { diff } from "../dist/index.js";
import { PEERS } from "./support/peers.mjs";
import { printTable } from "./support/report.mjs";

// Some of the peers' answers depend on the host's zone.
process.env.TZ = "UTC";

const CASES = [
  ["2023-01-31T00:00Z", "2023-02-28T00:00Z", "UTC"],
  ["2023-01-31T00:00Z", "2023-03-01T00:00Z", "UTC"],
  ["2020-02-29T00:00Z", "2021-02-28T00:00Z", "UTC"],
  ["2023-01-15T00:00Z", "2023-03-10T00:00Z", "UTC"],
  ["2024-03-10T01:00-05:00", "2024-03-10T04:00-04:00", "America/New_York"],
  ["2024-11-03T01:40-04:00", "2024-11-03T01:10-05:00", "America/New_York"],
  ["2008-10-26T02:00+01:00", "2008-10-27T01:00+01:00", "Europe/Rome"],
  ["2024-01-01T00:00Z", "2024-01-01T00:00:01.123456789Z", "UTC"],
];

const LETTERS = {
  years: "y",
  months: "mo",
  days: "d",
  hours: "h",
  minutes: "m",
  seconds: "s",
  milliseconds: "ms",
  microseconds: "µs",
  nanoseconds: "ns",
};

function short(duration) {
  const parts = Object.entries(LETTERS).flatMap(([unit, letter]) =>
    duration[unit] ? [`${duration[unit]}${letter}`] : [],
  );
  return parts.join(" ") || "0";
}

const postgres = await PGlite.create();

async function age({ start, end, timeZone }) {
  await postgres.query("SELECT set_config('timezone', $1, false)", [timeZone]);
  const fields = ["years", "months", "days", "hours", "minutes", "microseconds"].map(
    (unit) => `date_part('${unit}', age) AS ${unit}`,
  );
  const [row] = (
    await postgres.query(`SELECT ${fields} FROM age($2::text::timestamptz, $1::text::timestamptz)`, [
      start,
      end,
    ])
  ).rows;
  const micros = row.microseconds;
  return {
    ...row,
    seconds: Math.trunc(micros / 1e6),
    milliseconds: Math.trunc(micros / 1000) % 1000,
    microseconds: micros % 1000,
  };
}

const CONTENDERS = {
  timediff: (pair) =>
    diff({ ...pair, running: true, units: Object.keys(LETTERS).map((unit) => unit.toUpperCase()) }),
  Temporal: PEERS["temporal-polyfill"],
  Luxon: PEERS.Luxon,
  "date-fns": PEERS["date-fns with date-fns-tz"],
  "Postgres `age()`": age,
};

const rows = [];
for (const [index, [start, end, timeZone]] of CASES.entries()) {
  const row = [String(index + 1), `${start} to ${end}${timeZone === "UTC" ? "" : `, ${timeZone}`}`];
  for (const measure of Object.values(CONTENDERS)) row.push(short(await measure({ start, end, timeZone })));
  rows.push(row);
}
await postgres.close();
printTable("", ["", "Span", ...Object.keys(CONTENDERS)], rows);
