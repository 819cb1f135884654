// Saved intervals beside PostGraphile, which generates an API for the same table in the same database.
import assert from "node:assert/strict";
import { psql, withStoredIntervals } from "./support/database.mjs";
import { pairs, random } from "./support/inputs.mjs";
import { rate } from "./support/load.mjs";
import { withPostGraphile } from "./support/postgraphile.mjs";
import { figure, inTurns, printTable } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const OURS = {
  six: "id name start end timeZone tags",
  lookup: (six) => `query ($id: ID!) { interval(id: $id) { ${six} } }`,
  page: (fields) =>
    `query ($first: Int, $after: String) { intervals(first: $first, sort: NAME, after: $after) { ${fields} } }`,
  create: (six) => `mutation ($input: IntervalInput!) { createInterval(input: $input) { ${six} } }`,
  input: ({ name, start, end, timeZone }) => ({ name, start, end, timeZone, tags: ["new"] }),
};

const THEIRS = {
  six: "id: rowId name start: startAt end: endAt timeZone tags",
  lookup: (six) => `query ($id: UUID!) { entryByRowId(rowId: $id) { ${six} } }`,
  page: (fields) =>
    `query ($first: Int, $after: Cursor) { allEntries(first: $first, orderBy: NAME_ASC, after: $after) { ${fields} } }`,
  create: (six) =>
    `mutation ($input: EntryInput!) { createEntry(input: { entry: $input }) { entry { ${six} } } }`,
  input: ({ name, start, end, timeZone }) => ({ name, startAt: start, endAt: end, timeZone, tags: ["new"] }),
};

const oneOf = (items) => items[Math.floor(random() * items.length)];
let created = 0;

function lookUp(api, rows) {
  const { id, name } = oneOf(rows);
  return [{ query: api.lookup(api.six), variables: { id } }, (found) => assert.equal(found.name, name)];
}

/** Each makes a request for one API, and the check of its answer. */
const WORK = {
  "One interval by id": { count: 12_000, make: lookUp },
  "The same from one client": { count: 3000, connections: 1, make: lookUp },
  "A page of 50, six fields": {
    count: 3000,
    make(api, rows) {
      const { cursor, next } = oneOf(api.places);
      return [
        { query: api.page(`nodes { ${api.six} }`), variables: { first: 50, after: cursor } },
        ({ nodes }) =>
          assert.deepEqual(
            nodes.map(({ id }) => id),
            rows.slice(next, next + 50).map(({ id }) => id),
          ),
      ];
    },
  },
  createInterval: {
    count: 2000,
    make(api) {
      const name = `new ${created++}`;
      return [
        { query: api.create(api.six), variables: { input: api.input({ ...pairs(1)[0], name }) } },
        (answer) => assert.equal((answer.entry ?? answer).name, name),
      ];
    },
  },
};

/** A cursor after every hundredth row. */
async function placesIn(url, api, rows) {
  const places = [];
  for (let next = 100; next < rows.length; next += 100) {
    const variables = { first: 100, after: places.at(-1)?.cursor };
    const { pageInfo } = await ask(url, api.page("pageInfo { endCursor }"), variables);
    places.push({ cursor: pageInfo.endCursor, next });
  }
  return places;
}

async function compare(database, ourUrl, theirUrl) {
  const rows = JSON.parse(
    psql(database, "SELECT json_agg(json_build_object('id', id, 'name', name) ORDER BY name) FROM intervals"),
  );
  const apis = [
    { ...OURS, url: ourUrl, places: await placesIn(ourUrl, OURS, rows) },
    { ...THEIRS, url: theirUrl, places: await placesIn(theirUrl, THEIRS, rows) },
  ];
  const table = [];
  for (const [name, { count, connections, make }] of Object.entries(WORK)) {
    const round = (api) => () => {
      const made = Array.from({ length: count }, () => make(api, rows));
      return rate(
        api.url,
        made.map(([request]) => request),
        (answer, index) => made[index][1](answer),
        connections,
      );
    };
    const [us, them] = await inTurns(5, apis.map(round), 2);
    table.push([name, us, them, `${figure(us / them)}x`]);
  }
  printTable(
    "100,000 rows, 16 connections unless it says otherwise, both on BENCH_NODE, in requests a second",
    ["Work", "timediff", "PostGraphile", "Ratio"],
    table,
  );
}

export default function generated() {
  const node = process.env.BENCH_NODE;
  if (!node) return console.log("\nSkipping PostGraphile: BENCH_NODE is not set.");
  return withStoredIntervals(
    100_000,
    ({ url, database }) => withPostGraphile(database, (peer) => compare(database, url, peer.url), { node }),
    { node },
  );
}
