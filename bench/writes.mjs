import { scriptFor } from "../test/released/format-script.cjs";
import { besideReader, fill, psql, withDatabase } from "./support/database.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask, withReleased, withTimediff } from "./support/servers.mjs";

const CREATE =
  'mutation ($name: String!) { createInterval(input: { name: $name, start: "now", tags: ["a"] }) { id } }';
const UPDATE = 'mutation ($id: ID!) { updateInterval(id: $id, input: { end: "start+1h" }) { id } }';

async function singleWrites(place, ours, released) {
  let count = 0;
  const ids = new Map([
    [ours, []],
    [released, []],
  ]);
  const creating = (service) => () =>
    timed(async () => ids.get(service).push(await ask(service.url, CREATE, { name: `n${count++}` })));
  const updating = (service) => () => timed(() => ask(service.url, UPDATE, ids.get(service).pop()));
  const rows = [];
  for (const [name, write] of Object.entries({ Create: creating, Update: updating })) {
    const [now, before] = await inTurns(500, [write(ours), write(released)], 300);
    rows.push([`${name}, ${place}`, now, before, `${figure(now / before)}x`]);
  }
  return rows;
}

const bothReleases = (place, ourSettings, releasedSettings) =>
  withTimediff(ourSettings, (ours) =>
    withReleased(releasedSettings, (released) => singleWrites(place, ours, released)),
  );

/** Seconds in all, and the longest that a reader waited meanwhile. */
function migration() {
  return withDatabase(async (database) => {
    psql(database, scriptFor(1, fill(1_000_000)));
    const [migrated, longest] = await besideReader(
      database,
      "SELECT id FROM intervals WHERE name = 'interval 7'",
      () => withTimediff({ DATABASE_URL: database }, () => undefined),
    );
    return [
      `Migrating 1,000,000 rows of release 1 (a reader waited ${figure(longest)} ms at most)`,
      migrated / 1000,
    ];
  });
}

export default async function writes() {
  if (process.env.BENCH_RELEASED) {
    const onServer = await withDatabase((first) =>
      withDatabase((second) => bothReleases("server", { DATABASE_URL: first }, { DATABASE_URL: second })),
    );
    printTable(
      "One write over HTTP, in ms",
      ["Write", "Now", "Last release", "Ratio"],
      [...onServer, ...(await bothReleases("embedded", {}, {}))],
    );
  }
  printTable("A migration", ["Work", "Seconds"], [await migration()]);
}
