import { isDeepStrictEqual } from "node:util";
import type { Client, Database } from "../database/database";
import { divertedByTrigger, violates } from "../database/errors";
import { PREPARED, sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../time/errors";
import { Instant, later } from "../time/instant";
import { zoneNamed } from "../time/zones/lookup";
import type { IntervalDraft, SavedInterval } from "./interval";
import {
  ALL_COLUMNS,
  type IntervalRow,
  ROW_COLUMNS,
  columnList,
  firstVersionOf,
  insertion,
  intervalOf,
  isId,
  tableOf,
} from "./rows";
import { type IntervalInput, type IntervalPatch, checkOrder, draftOf, normalised, patched } from "./rules";
import { nameTaken } from "./saving";

export function notFound(id: string): TimediffError {
  return new TimediffError("NOT_FOUND", `No interval has the id ${quote(id)}. It may have been deleted.`);
}

/** Locks the row until the transaction ends, so that changes to it take turns. */
async function lockCurrent(
  client: Client,
  id: string,
  expectedVersion?: number | null,
): Promise<SavedInterval> {
  const [row] = isId(id)
    ? await client.$queryRaw<IntervalRow[]>(
        sql`SELECT ${ROW_COLUMNS} FROM intervals WHERE id = ${id}::uuid FOR UPDATE`,
      )
    : [];
  if (!row) throw notFound(id);
  if (expectedVersion != null && expectedVersion !== row.version) {
    const message = `${quote(row.name)} is at version ${row.version}, not ${expectedVersion}. Read it again and retry.`;
    throw new TimediffError("VERSION_CONFLICT", message);
  }
  return intervalOf(row);
}

/** Reads and writes single intervals. `now` is the real clock's, whatever `parse.now` says. */
export class IntervalStore {
  constructor(readonly database: Database) {}

  async find({ id, name }: { id?: string | null; name?: string | null }): Promise<SavedInterval | null> {
    if ((id == null) === (name == null)) throw badInput("Give exactly one of id and name.");
    if (id != null && !isId(id)) return null;
    const where = id != null ? sql`id = ${id}::uuid` : sql`name = ${normalised(name!, "name")}::text`;
    const [row] = await this.database.query<IntervalRow>(
      sql`${PREPARED} SELECT ${ROW_COLUMNS} FROM intervals WHERE ${where}`,
    );
    return row ? intervalOf(row) : null;
  }

  async create(input: IntervalInput, reader: TimeReader, now: Instant): Promise<SavedInterval> {
    const draft = draftOf(input, reader);
    const interval = firstVersionOf(draft, Instant.fromEpochMillis(now.epochMillis));
    // A made name that is taken gets the random end of the id.
    const spares =
      input.name == null ? [{ ...interval, name: `${draft.name} #${interval.id.slice(-12)}` }] : [];
    return this.database.write(async (client) => {
      for (const candidate of [interval, ...spares]) {
        const [row] = await client.$queryRaw<IntervalRow[]>(
          sql`${PREPARED} ${insertion([candidate])} ON CONFLICT (name) DO NOTHING RETURNING ${ROW_COLUMNS}`,
        );
        if (row) return intervalOf(row);
      }
      throw nameTaken(draft.name);
    });
  }

  update(
    { id, input, expectedVersion }: { id: string; input: IntervalPatch; expectedVersion?: number | null },
    reader: TimeReader,
    now: Instant,
  ): Promise<SavedInterval> {
    return this.change(id, expectedVersion, now, (current) => patched(current, input, reader));
  }

  stop(
    id: string,
    at: TimeInput | null | undefined,
    reader: TimeReader,
    now: Instant,
  ): Promise<SavedInterval> {
    return this.change(id, undefined, now, (current) => {
      const { name, start, timeZone } = current;
      if (current.end) {
        throw badInput(
          `${quote(name)} already ends at ${current.end.toString()}. Use updateInterval to move its end.`,
        );
      }
      // The clock may have stepped back since the start.
      const end =
        at == null
          ? later(start, now)
          : reader.oneEnd(reader.input(at, "end"), "end", zoneNamed(timeZone), start);
      checkOrder(start, end);
      return { ...current, end };
    });
  }

  delete(id: string, expectedVersion: number | null | undefined): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const current = await lockCurrent(client, id, expectedVersion);
      if ((await client.interval.deleteMany({ where: { id } })).count === 0) throw divertedByTrigger();
      return current;
    });
  }

  private change(
    id: string,
    expectedVersion: number | null | undefined,
    now: Instant,
    revise: (current: SavedInterval) => IntervalDraft,
  ): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const current = await lockCurrent(client, id, expectedVersion);
      const revised = { ...current, ...revise(current) };
      if (isDeepStrictEqual(revised, current)) return current;
      const updatedAt = later(Instant.fromEpochMillis(now.epochMillis), current.updatedAt);
      const next = { ...revised, version: current.version + 1, updatedAt };
      const [row] = await client
        .$queryRaw<IntervalRow[]>(
          sql`UPDATE intervals SET (${columnList(ALL_COLUMNS)}) = (SELECT * FROM ${tableOf([next], "given")})
          WHERE id = ${id}::uuid RETURNING ${ROW_COLUMNS}`,
        )
        .catch((error: unknown) => {
          throw violates(error, "intervals_name_key") ? nameTaken(next.name) : error;
        });
      if (!row) throw divertedByTrigger();
      return intervalOf(row);
    });
  }
}
