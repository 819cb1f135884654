/**
 * Creates single intervals. Commits take turns, and each waits for the disk. So creations that arrive together share a
 * transaction, in which each is still an edit of its own.
 */
import DataLoader from "dataloader";
import type { Client, Database } from "../database/database";
import { PREPARED, sql } from "../database/sql";
import { BEGIN_EDIT } from "./history/edits";
import type { SavedInterval } from "./interval";
import { underRules } from "./overlaps/clashes";
import { type IntervalRow, ROW_COLUMNS, insertion, intervalOf } from "./rows";
import { nameTaken } from "./saving";

/** An interval under each name that it may have, the preferred one first. */
export type Candidates = readonly SavedInterval[];
type Outcome = SavedInterval | "taken";

const MOST_AT_ONCE = 8;

async function insertFirstFree(client: Client, candidates: Candidates): Promise<Outcome> {
  for (const candidate of candidates) {
    const [row] = await client.$queryRaw<
      IntervalRow[]
    >(sql`${PREPARED} ${insertion([candidate])} WHERE ${BEGIN_EDIT}
      ON CONFLICT (name) DO NOTHING RETURNING ${ROW_COLUMNS}`);
    if (row) return intervalOf(row);
  }
  return "taken";
}

async function insertEach(client: Client, all: readonly Candidates[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const candidates of all) outcomes.push(await insertFirstFree(client, candidates));
  return outcomes;
}

export class Creator {
  private readonly together = new DataLoader((all: readonly Candidates[]) => this.tryAll(all), {
    cache: false,
    maxBatchSize: MOST_AT_ONCE,
    batchScheduleFn: setImmediate,
  });

  constructor(private readonly database: Database) {}

  async create(candidates: Candidates): Promise<SavedInterval> {
    const outcome =
      (await this.together.load(candidates)) ??
      (await underRules(this.database, "write", (client) => insertFirstFree(client, candidates)));
    if (outcome === "taken") throw nameTaken(candidates[0]!.name);
    return outcome;
  }

  /** Where one meets a lock, or a rule refuses it, none has an outcome. Each then goes alone, and waits for no other. */
  private async tryAll(all: readonly Candidates[]): Promise<(Outcome | undefined)[]> {
    const outcomes = all.length > 1 && (await this.database.tryWrite((client) => insertEach(client, all)));
    return outcomes || all.map(() => undefined);
  }
}
