import { isDeepStrictEqual } from "node:util";
import DataLoader from "dataloader";
import type { Client, Database } from "../database/database";
import { divertedByTrigger, violates } from "../database/errors";
import { PREPARED, sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../time/errors";
import { Instant, later } from "../time/instant";
import { zoneNamed } from "../time/zones/lookup";
import { Creator } from "./creating";
import type { IntervalDraft, SavedInterval } from "./interval";
import { underRules } from "./overlaps/clashes";
import {
  ALL_COLUMNS,
  type IntervalRow,
  ROW_COLUMNS,
  columnList,
  firstVersionOf,
  intervalOf,
  isId,
  tableOf,
} from "./rows";
import { type IntervalInput, type IntervalPatch, checkOrder, draftOf, normalised, patched } from "./rules";
import { nameTaken } from "./saving";

const MOST_LOOKUPS_AT_ONCE = 100;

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
  /** Lookups that arrive together share a statement, which is sent after the last of them came. Nothing is remembered. */
  private readonly byId = new DataLoader((ids: readonly string[]) => this.findAll(ids), {
    cache: false,
    maxBatchSize: MOST_LOOKUPS_AT_ONCE,
    batchScheduleFn: setImmediate,
  });

  private readonly creator: Creator;

  constructor(readonly database: Database) {
    this.creator = new Creator(database);
  }

  async find({ id, name }: { id?: string | null; name?: string | null }): Promise<SavedInterval | null> {
    if ((id == null) === (name == null)) throw badInput("Give exactly one of id and name.");
    if (id != null) return isId(id) ? this.byId.load(id.toLowerCase()) : null;
    const [row] = await this.database.query<IntervalRow>(
      sql`${PREPARED} SELECT ${ROW_COLUMNS} FROM intervals WHERE name = ${normalised(name!, "name")}::text`,
    );
    return row ? intervalOf(row) : null;
  }

  async create(input: IntervalInput, reader: TimeReader, now: Instant): Promise<SavedInterval> {
    const draft = draftOf(input, reader);
    const interval = firstVersionOf(draft, Instant.fromEpochMillis(now.epochMillis));
    // A made name that is taken gets the random end of the id.
    const spares =
      input.name == null ? [{ ...interval, name: `${draft.name} #${interval.id.slice(-12)}` }] : [];
    return this.creator.create([interval, ...spares]);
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

  private async findAll(ids: readonly string[]): Promise<(SavedInterval | null)[]> {
    // The subquery hides the list's length, or Postgres would plan each time for the length that it has.
    const rows = await this.database.query<IntervalRow>(sql`${PREPARED}
      SELECT ${ROW_COLUMNS} FROM intervals WHERE id = ANY ((SELECT ${`{${ids.join()}}`}::text::uuid[])::uuid[])`);
    const found = new Map(rows.map((row) => [row.id, intervalOf(row)]));
    return ids.map((id) => found.get(id) ?? null);
  }

  private change(
    id: string,
    expectedVersion: number | null | undefined,
    now: Instant,
    revise: (current: SavedInterval) => IntervalDraft,
  ): Promise<SavedInterval> {
    return underRules(this.database, "write", async (client) => {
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
