import { isDeepStrictEqual } from "node:util";
import DataLoader from "dataloader";
import type { Client, Database } from "../database/database";
import { divertedByTrigger, violates } from "../database/errors";
import { EVERY_INTERVAL } from "../database/scoped-client";
import { SharedReads } from "../database/shared-reads";
import { PREPARED, sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../base/errors";
import { Instant, later } from "../time/instant";
import { Creator } from "./creating";
import type { IntervalDraft, SavedInterval } from "./interval";
import { UNDER_RULES } from "./overlaps/clashes";
import { ALL_COLUMNS, type IntervalRow, PACKED_ROW, columnList, intervalOf, isId, tableOf } from "./rows";
import { type IntervalPatch, normalised, patched } from "./rules";
import { nameTaken } from "./saving";
import { endOnStopping } from "./stopping";

const MOST_LOOKUPS_AT_ONCE = 100;

export function notFound(id: string): TimediffError {
  return new TimediffError("NOT_FOUND", `No interval has the id ${quote(id)}. It may have been deleted.`);
}

export interface IntervalKey {
  readonly id?: string | null;
  readonly name?: string | null;
}

function checkOneKey({ id, name }: IntervalKey): void {
  if ((id == null) === (name == null)) throw badInput("Give exactly one of id and name.");
}

/** Locks the row until the transaction ends, so that changes to it take turns. */
async function lockCurrent(
  client: Client,
  { id, name }: IntervalKey,
  expectedVersion?: number | null,
): Promise<SavedInterval> {
  if (id != null && !isId(id)) throw notFound(id);
  const isIt = id == null ? sql`name = ${normalised(name!, "name")}::text` : sql`id = ${id}::uuid`;
  const [row] = await client.$queryRaw<IntervalRow[]>(
    sql`SELECT ${PACKED_ROW} FROM ${EVERY_INTERVAL} WHERE ${isIt} AND ${client.scope.readable()} FOR UPDATE OF intervals`,
  );
  if (!row)
    throw id == null
      ? new TimediffError("NOT_FOUND", `No interval has the name ${quote(name)}.`)
      : notFound(id);
  const current = intervalOf(row);
  client.scope.checkMayChange(current);
  if (expectedVersion != null && expectedVersion !== current.version) {
    const message = `${quote(current.name)} is at version ${current.version}, not ${expectedVersion}. Read it again and retry.`;
    throw new TimediffError("VERSION_CONFLICT", message);
  }
  return current;
}

/** Reads and writes single intervals, for one caller. `now` is the real clock's, whatever `parse.now` says. */
export class IntervalStore {
  /** Lookups that arrive together share a statement, which is sent after the last of them came. Nothing is remembered. */
  private readonly byId = new DataLoader((ids: readonly string[]) => this.findAll(ids), {
    cache: false,
    maxBatchSize: MOST_LOOKUPS_AT_ONCE,
    batchScheduleFn: setImmediate,
  });

  readonly creator: Creator;
  readonly sharedReads: SharedReads;

  constructor(readonly database: Database) {
    this.creator = new Creator(database);
    this.sharedReads = new SharedReads(database);
  }

  async find({ id, name }: IntervalKey): Promise<SavedInterval | null> {
    checkOneKey({ id, name });
    if (id != null) return isId(id) ? this.byId.load(id.toLowerCase()) : null;
    const [row] = await this.database.read<IntervalRow>(
      sql`${PREPARED} SELECT ${PACKED_ROW} FROM intervals WHERE name = ${normalised(name!, "name")}::text`,
    );
    return row ? intervalOf(row) : null;
  }

  update(
    { id, input, expectedVersion }: { id: string; input: IntervalPatch; expectedVersion?: number | null },
    reader: TimeReader,
    now: Instant,
  ): Promise<SavedInterval> {
    return this.change({ id }, expectedVersion, now, (current) =>
      patched(current, input, reader, this.database.scope),
    );
  }

  stop(
    { at, ...key }: IntervalKey & { at?: TimeInput | null },
    reader: TimeReader,
    now: Instant,
  ): Promise<SavedInterval> {
    checkOneKey(key);
    return this.change(key, undefined, now, (current) => ({
      ...current,
      end: endOnStopping(current, at, reader, now),
    }));
  }

  delete(id: string, expectedVersion: number | null | undefined): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const current = await lockCurrent(client, { id }, expectedVersion);
      if ((await client.$executeRaw(sql`DELETE FROM intervals WHERE id = ${id}::uuid`)) === 0)
        throw divertedByTrigger();
      return current;
    });
  }

  private async findAll(ids: readonly string[]): Promise<(SavedInterval | null)[]> {
    // The subquery hides the list's length, or Postgres would plan each time for the length that it has.
    const rows = await this.database.read<IntervalRow>(sql`${PREPARED}
      SELECT ${PACKED_ROW} FROM intervals WHERE id = ANY ((SELECT ${`{${ids.join()}}`}::text::uuid[])::uuid[])`);
    const found = new Map(rows.map(intervalOf).map((interval) => [interval.id, interval]));
    return ids.map((id) => found.get(id) ?? null);
  }

  private change(
    key: IntervalKey,
    expectedVersion: number | null | undefined,
    now: Instant,
    revise: (current: SavedInterval) => IntervalDraft,
  ): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const current = await lockCurrent(client, key, expectedVersion);
      const revised = { ...current, ...revise(current) };
      if (isDeepStrictEqual(revised, current)) return current;
      const updatedAt = later(Instant.fromEpochMillis(now.epochMillis), current.updatedAt);
      const next = { ...revised, version: current.version + 1, updatedAt };
      const [row] = await client
        .$queryRaw<IntervalRow[]>(
          sql`UPDATE intervals SET (${columnList(ALL_COLUMNS)}) = (SELECT * FROM ${tableOf([next], "given")})
          WHERE id = ${current.id}::uuid RETURNING ${PACKED_ROW}`,
        )
        .catch((error: unknown) => {
          throw violates(error, "intervals_name_key") ? nameTaken(next.name) : error;
        });
      if (!row) throw divertedByTrigger();
      return intervalOf(row);
    }, UNDER_RULES);
  }
}
