/** Every interval, whole, as lines of JSON: a header with the overlap rules, a line for each, and their count, which shows that none is missing. */
import { z } from "zod";
import type { Database } from "../database/database";
import { sql } from "../database/sql";
import type { SavedInterval } from "../intervals/interval";
import type { OverlapRule } from "../intervals/overlaps/claims";
import { refuseClash } from "../intervals/overlaps/clashes";
import { addConstraint } from "../intervals/overlaps/constraints";
import { checkRule, rulesIn } from "../intervals/overlaps/overlap-rules";
import { insertion } from "../intervals/rows";
import { scanIntervals } from "../intervals/scan";
import { TimeReader } from "../parse/time-reader";
import { systemClock } from "../time/clock";
import { badInput } from "../base/errors";
import { Instant } from "../time/instant";
import { UNMETERED } from "../base/limits";
import { UTC } from "../time/zones/zone";

const BATCH_SIZE = 1000;

const reader = new TimeReader(undefined, systemClock, UNMETERED);
const instant = z.iso.datetime().transform((text) => reader.instant(text, UTC, "time"));

/** A dump with no rules is of the first kind, which older releases read too. */
const HEADER = z.union([
  z.strictObject({ timediffDump: z.literal(1) }),
  z.strictObject({
    timediffDump: z.literal(2),
    overlapRules: z.array(z.strictObject({ attribute: z.string(), tag: z.string().nullable() })),
  }),
]);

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
  return database.read(async (client) => {
    let count = 0;
    const overlapRules = await rulesIn(client);
    await write(lineOf(overlapRules.length > 0 ? { timediffDump: 2, overlapRules } : { timediffDump: 1 }));
    for await (const intervals of scanIntervals(client, sql`TRUE`)) {
      count += intervals.length;
      await write(intervals.map(lineOf).join(""));
    }
    await write(lineOf({ count }));
    return count;
  });
}

function rulesInHeader(text: string): OverlapRule[] {
  try {
    const header = HEADER.parse(JSON.parse(text.trim()));
    return "overlapRules" in header ? header.overlapRules.map(checkRule) : [];
  } catch {
    throw badInput("This is not a dump that this release of timediff can read. Nothing was restored.");
  }
}

async function* partsOf(
  lines: AsyncIterable<string>,
): AsyncGenerator<{ rule: OverlapRule } | { batch: SavedInterval[] }> {
  let [number, count, isWhole] = [0, 0, false];
  let batch: SavedInterval[] = [];
  for await (const text of lines) {
    if (++number === 1) {
      for (const rule of rulesInHeader(text)) yield { rule };
      continue;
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
    yield { batch };
    batch = [];
  }
  if (!isWhole) throw badInput("The dump is cut short. Nothing was restored.");
  yield { batch };
}

/** All or nothing, into a database that has no intervals. Gives their number. */
export function restore(database: Database, openLines: () => AsyncIterable<string>): Promise<number> {
  return database.write(
    async (client) => {
      await client.$executeRaw(sql`LOCK TABLE intervals IN EXCLUSIVE MODE`);
      if ((await client.$queryRaw<unknown[]>(sql`SELECT id FROM intervals LIMIT 1`)).length > 0)
        throw badInput(
          "This database already has intervals. Nothing was restored. Restore into an empty one.",
        );
      let count = 0;
      for await (const part of partsOf(openLines())) {
        if ("rule" in part) await addConstraint(client, part.rule);
        else count += await client.$executeRaw(insertion(part.batch));
      }
      // The lines cannot be read twice, so this cannot wait for the commit to fail.
      await refuseClash(client);
      return count;
    },
    { isBulk: true, waits: "at once" },
  );
}
