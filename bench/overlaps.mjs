// Writes under an overlap rule beside the same writes with none, and what adding the rule costs.
import { besideReader, psql, withDatabase } from "./support/database.mjs";
import { load } from "./support/entries.mjs";
import { rate } from "./support/load.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask, withTimediff } from "./support/servers.mjs";

const ROOMS = 200;
const CREATE = "mutation ($input: IntervalInput!) { createInterval(input: $input) { id } }";
const MOVE = 'mutation ($id: ID!) { updateInterval(id: $id, input: { end: "start+2m" }) { id } }';
const SAVE = "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }";

/** Each room is booked for the first half of each hour. */
const bookings = (rows) => `
  INSERT INTO intervals (name, title, start_at, end_at, attributes)
  SELECT 'booking ' || n, 'Meeting ' || n % 50, start, start + interval '30 min', jsonb_build_object('room', 'r' || n % ${ROOMS})
  FROM (SELECT n, timestamptz '2024-01-01Z' + n / ${ROOMS} * interval '1 hour' AS start FROM generate_series(0, ${rows - 1}) AS n) AS seeds`;

/** Free minutes in the second half of the stored hours, scattered over them all. */
function freePlaces(rows) {
  let count = 0;
  return () => {
    const [place, lap] = [(count * 7919) % rows, Math.floor(count++ / rows)];
    const start = Date.UTC(2024, 0, 1, Math.floor(place / ROOMS), 30 + lap * 3);
    const attributes = [{ key: "room", value: `r${place % ROOMS}` }];
    return { name: `new ${count}`, start: new Date(start), end: "start+1m", attributes };
  };
}

function writesOn({ url }, rows) {
  const [next, made] = [freePlaces(rows), []];
  const several = (length, make) => Array.from({ length }, make);
  const creations = () => several(200, () => ({ query: CREATE, variables: { input: next() } }));
  return {
    "One creation": [500, () => timed(async () => made.push(await ask(url, CREATE, { input: next() })))],
    "One change of an end": [500, () => timed(() => ask(url, MOVE, made.pop()))],
    "A creation, on 16 connections": [15, async () => 1000 / (await rate(url, creations()))],
    "Saving 1,000": [15, () => timed(() => ask(url, SAVE, { inputs: several(1000, next) }))],
  };
}

/** Seconds in all, and the longest that a reader waited meanwhile. */
async function addRule({ url }, database) {
  const times = await besideReader(database, "SELECT FROM intervals WHERE name = 'booking 7'", () =>
    ask(url, 'mutation { addOverlapRule(attribute: "room") { tag } }'),
  );
  return times.map((ms) => ms / 1000);
}

async function compare(rows, free, ruled) {
  const [without, within] = [writesOn(free, rows), writesOn(ruled, rows)];
  const table = [];
  for (const [name, [rounds, write]] of Object.entries(without)) {
    const [plain, underRule] = await inTurns(rounds, [write, within[name][1]], rounds / 5);
    table.push([name, rows, plain, underRule, `${figure(underRule / plain)}x`]);
  }
  return table;
}

export default async function overlaps() {
  const [writes, additions] = [[], []];
  for (const rows of [10_000, 1_000_000]) {
    await withDatabase(async (first) => {
      await withTimediff({ DATABASE_URL: first }, () => load(first, bookings(rows)));
      const measure = (second) =>
        withTimediff({ DATABASE_URL: first }, (free) =>
          withTimediff({ DATABASE_URL: second }, async (ruled) => {
            additions.push([rows, ...(await addRule(ruled, second))]);
            psql(second, "CHECKPOINT");
            writes.push(...(await compare(rows, free, ruled)));
          }),
        );
      await withDatabase(measure, first);
    });
  }
  printTable("A write over HTTP, in ms", ["Write", "Rows", "No rule", "Under a rule", "Ratio"], writes);
  printTable("Adding a rule, in seconds", ["Rows", "In all", "A reader's longest wait"], additions);
}
