/** Every interval, whole, as lines of JSON: a header, a line for each, and their count, which shows that none is missing. */
import { z } from "zod";
import type { Database } from "../database/database";
import { sql } from "../database/sql";
import type { SavedInterval } from "../intervals/interval";
import { insertion } from "../intervals/rows";
import { scanIntervals } from "../intervals/scan";
import { TimeReader } from "../parse/time-reader";
import { systemClock } from "../time/clock";
import { badInput } from "../time/errors";
import { Instant } from "../time/instant";
import { UNMETERED } from "../time/limits";
import { UTC } from "../time/zones/zone";

const HEADER = JSON.stringify({ timediffDump: 1 });
const BATCH_SIZE = 1000;

const reader = new TimeReader(undefined, systemClock, UNMETERED);
const instant = z.iso.datetime().transform((text) => reader.instant(text, UTC, "time"));

const LINE = z.union([
  z.strictObject({
    id: z.guid(),
    name: z.string(),
    title: z.string().nullable(),
    attributes: z.array(z.object({ key: z.string(), value: z.string() })),
    description: z.string().nullable(),
    // Dumps of format 2 can have the nulls and the inner lists that an SQL client stored.
    tags: z.preprocess(
      (tags) => (Array.isArray(tags) ? tags.flat(5).filter((tag) => tag !== null) : tags),
      z.array(z.string()),
    ),
    start: instant,
    end: instant.nullable(),
    timeZone: z.string(),
    version: z.int32(),
    createdAt: instant,
    updatedAt: instant,
  }),
  z.strictObject({ count: z.int() }),
]);

function lineOf(value: object): string {
  return `${JSON.stringify(value, (_key, part: unknown) => (part instanceof Instant ? part.toString() : part))}\n`;
}

/** From one snapshot. Gives the number of intervals. */
export function dump(database: Database, write: (text: string) => Promise<unknown>): Promise<number> {
  return database.snapshot(async (client) => {
    let count = 0;
    await write(`${HEADER}\n`);
    for await (const intervals of scanIntervals(client, sql`TRUE`)) {
      count += intervals.length;
      await write(intervals.map(lineOf).join(""));
    }
    await write(lineOf({ count }));
    return count;
  });
}

async function* batchesIn(lines: AsyncIterable<string>): AsyncGenerator<SavedInterval[]> {
  let [number, count, isWhole] = [0, 0, false];
  let batch: SavedInterval[] = [];
  for await (const text of lines) {
    if (++number === 1) {
      if (text.trim() === HEADER) continue;
      throw badInput("This is not a dump that this release of timediff can read. Nothing was restored.");
    }
    if (text.trim() === "") continue;
    let line;
    try {
      line = LINE.parse(JSON.parse(text));
    } catch {
      throw badInput(`Line ${number} of the dump is damaged. Nothing was restored.`);
    }
    isWhole = "count" in line && line.count === count;
    if ("count" in line) continue;
    count++;
    if (batch.push(line) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (!isWhole) throw badInput("The dump is cut short. Nothing was restored.");
  yield batch;
}

/** All or nothing, into a database that has no intervals. Gives their number. */
export function restore(database: Database, openLines: () => AsyncIterable<string>): Promise<number> {
  return database.bulkWriteInTurn(async (client) => {
    await client.$executeRaw(sql`LOCK TABLE intervals IN EXCLUSIVE MODE`);
    if (await client.interval.findFirst({ select: { id: true } }))
      throw badInput("This database already has intervals. Nothing was restored. Restore into an empty one.");
    let count = 0;
    for await (const batch of batchesIn(openLines())) count += await client.$executeRaw(insertion(batch));
    return count;
  });
}
