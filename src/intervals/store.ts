import { v7 as timeOrderedId } from "uuid";
import type { Client, Database } from "../database/database";
import { isUniqueViolation } from "../database/errors";
import { sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../time/errors";
import { type Instant, later } from "../time/instant";
import { checkListLength } from "../time/limits";
import { zoneNamed } from "../time/zones/lookup";
import { saveByName } from "./bulk";
import type { IntervalDraft, SavedInterval } from "./interval";
import { type IntervalRow, ROW_COLUMNS, columnsOf, dateOfInstant, intervalOf, isId } from "./rows";
import { type IntervalInput, type IntervalPatch, checkOrder, draftOf, normalised, patched } from "./rules";

export function notFound(id: string): TimediffError {
  return new TimediffError("NOT_FOUND", `No interval has the id ${quote(id)}. It may have been deleted.`);
}

function refuseTakenName(error: unknown, name: string): never {
  if (!isUniqueViolation(error)) throw error;
  throw new TimediffError(
    "NAME_TAKEN",
    `The name ${quote(name)} is taken. Choose another, or update that interval.`,
    "name",
  );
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

function draftsOf(inputs: readonly IntervalInput[], reader: TimeReader): IntervalDraft[] {
  checkListLength(inputs.length, "inputs", "Send them in parts, or import a CSV file.");
  const names = new Set<string>();
  return inputs.map((input, index) => {
    try {
      const draft = draftOf(input, reader);
      if (names.has(draft.name))
        throw badInput(`The name ${quote(draft.name)} appears twice. Keep one.`, "name");
      names.add(draft.name);
      return draft;
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      throw new TimediffError(
        error.code,
        `inputs[${index}]: ${error.message} Nothing was saved.`,
        error.field,
      );
    }
  });
}

/** Reads and writes single intervals. `now` is the real clock's, whatever `parse.now` says. */
export class IntervalStore {
  constructor(readonly database: Database) {}

  async find({ id, name }: { id?: string | null; name?: string | null }): Promise<SavedInterval | null> {
    if ((id == null) === (name == null)) throw badInput("Give exactly one of id and name.");
    if (id != null && !isId(id)) return null;
    const where = id != null ? { id } : { name: normalised(name!, "name") };
    const row = await this.database.read((client) => client.interval.findFirst({ where }));
    return row && intervalOf(row);
  }

  async create(input: IntervalInput, reader: TimeReader, now: Instant): Promise<SavedInterval> {
    const draft = draftOf(input, reader);
    const createdAt = dateOfInstant(now);
    const data = { id: timeOrderedId(), ...columnsOf(draft), createdAt, updatedAt: createdAt };
    const row = await this.database.write((client) =>
      client.interval.create({ data }).catch((error: unknown) => refuseTakenName(error, draft.name)),
    );
    return intervalOf(row);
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
      const end = at == null ? later(start, now) : reader.oneEnd(at, "end", zoneNamed(timeZone), start);
      checkOrder(start, end);
      return { ...current, end };
    });
  }

  delete(id: string, expectedVersion: number | null | undefined): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      await lockCurrent(client, id, expectedVersion);
      return intervalOf(await client.interval.delete({ where: { id } }));
    });
  }

  /** All or nothing. The result is in the order of the inputs. */
  async saveAll(
    inputs: readonly IntervalInput[],
    reader: TimeReader,
    now: Instant,
  ): Promise<SavedInterval[]> {
    const drafts = draftsOf(inputs, reader);
    const names = JSON.stringify(drafts.map(({ name }) => name));
    const rows = await this.database.write(async (client) => {
      await saveByName(client, drafts, now);
      return client.$queryRaw<IntervalRow[]>(sql`
        SELECT ${ROW_COLUMNS} FROM json_array_elements_text(${names}::text::json) WITH ORDINALITY AS given (name, place)
        JOIN intervals USING (name) ORDER BY place`);
    });
    return rows.map(intervalOf);
  }

  private change(
    id: string,
    expectedVersion: number | null | undefined,
    now: Instant,
    revise: (current: SavedInterval) => IntervalDraft,
  ): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const current = await lockCurrent(client, id, expectedVersion);
      const draft = revise(current);
      const updatedAt = dateOfInstant(later(now, current.updatedAt));
      const row = await client.interval
        .update({ where: { id }, data: { ...columnsOf(draft), version: current.version + 1, updatedAt } })
        .catch((error: unknown) => refuseTakenName(error, draft.name));
      return intervalOf(row);
    });
  }
}
