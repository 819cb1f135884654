// Bulk changes beside the same statement in psql, which also pays for the table's indexes and triggers.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { fill, psql, withDatabase } from "./support/database.mjs";
import { figure, printTable, timed } from "./support/report.mjs";
import { ask, withTimediff } from "./support/servers.mjs";

const ROWS = Number(process.env.BENCH_ROWS ?? 500_000);
const EVERYTHING = `filter: {}, expectedCount: ${ROWS}`;
const retagging = (tags) => `UPDATE intervals SET tags = ${tags}, version = version + 1, updated_at = now()`;

/** Each step is the mutation, given the edit before it, and the same in SQL where there is a like of it. */
const STEPS = {
  Tagging: [() => `updateIntervals(${EVERYTHING}, input: { addTags: ["x"] })`, retagging("tags || '{x}'")],
  "Undoing the tagging": [(edit) => `undo(edit: "${edit}")`, retagging("array_remove(tags, 'x')")],
  Deleting: [() => `deleteIntervals(${EVERYTHING})`, "DELETE FROM intervals"],
  "Undoing the deletion": [(edit) => `undo(edit: "${edit}")`],
};

/** Seconds, from a table and a log with no work left over from the step before. */
async function seconds(database, work) {
  psql(database, "VACUUM ANALYZE", "CHECKPOINT");
  // psql blocks this process, which must then notice that its idle connection was closed meanwhile.
  await sleep(100);
  return (await timed(work)) / 1000;
}

async function compare(url, database, twin) {
  const table = [];
  let edit;
  for (const [name, [call, statement]] of Object.entries(STEPS)) {
    const ours = await seconds(database, async () => {
      edit = await ask(url, `mutation { ${call(edit?.id)} { id created updated deleted } }`);
    });
    assert.equal(edit.created + edit.updated + edit.deleted, ROWS);
    const inPsql = statement && (await seconds(twin, () => psql(twin, statement)));
    table.push([name, ours, inPsql ?? "", inPsql ? `${figure(ours / inPsql)}x as long` : ""]);
  }
  printTable(`${figure(ROWS)} rows, one run, in seconds`, ["Work", "timediff", "psql", "Ratio"], table);
}

export default function bulk() {
  return withDatabase(async (database) => {
    await withTimediff({ DATABASE_URL: database }, () => psql(database, "SELECT setseed(0.29)", fill(ROWS)));
    return withDatabase(
      (twin) => withTimediff({ DATABASE_URL: database }, ({ url }) => compare(url, database, twin)),
      database,
    );
  });
}
