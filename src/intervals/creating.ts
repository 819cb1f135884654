/**
 * Creates single intervals. Commits take turns, and each waits for the disk. So creations that arrive together share a
 * transaction, in which each is still an edit of its own.
 */
import DataLoader from "dataloader";
import type { Client, Database } from "../database/database";
import { Locked, isDatabaseFailure } from "../database/errors";
import { PREPARED, sql } from "../database/sql";
import { Instant } from "../time/instant";
import type { Selection } from "./filters/filter";
import { BEGIN_EDIT } from "./history/edits";
import type { IntervalDraft, SavedInterval } from "./interval";
import { UNDER_RULES } from "./overlaps/clashes";
import { type IntervalRow, PACKED_ROW, firstVersionOf, insertion, intervalOf } from "./rows";
import { nameTaken } from "./saving";
import { stopAll, takeTurnToSwitch } from "./stopping";

/** An interval under each name that it may have, the preferred one first. */
type Candidates = readonly SavedInterval[];
type Outcome = SavedInterval | "taken";

const MOST_AT_ONCE = 8;

/**
 * A condition that is always true. After one large edit, Postgres would plan the history's trigger anew for every small
 * one. A kept plan is as good, but is priced for the large edit, which would set off Postgres's compiler.
 */
const KEEP_PLANS = sql`set_config('plan_cache_mode', 'force_generic_plan', true) <> set_config('jit', 'off', true)`;

export interface Creation {
  readonly draft: IntervalDraft;
  readonly isNameMade: boolean;
}

/** A creation that first ends the open intervals of a selection. */
export interface Switch extends Creation {
  readonly stopping: Selection;
}

/** A made name that is taken gets the random end of the id. */
function candidatesOf({ draft, isNameMade }: Creation, now: Instant): Candidates {
  const interval = firstVersionOf(draft, Instant.fromEpochMillis(now.epochMillis));
  return isNameMade
    ? [interval, { ...interval, name: `${draft.name} #${interval.id.slice(-12)}` }]
    : [interval];
}

async function insertFirstFree(client: Client, candidates: Candidates, isOwnEdit = true): Promise<Outcome> {
  for (const candidate of candidates) {
    const [row] = await client.$queryRaw<
      IntervalRow[]
    >(sql`${PREPARED} ${insertion([candidate])} WHERE ${isOwnEdit ? sql`${BEGIN_EDIT} AND ${KEEP_PLANS}` : sql`TRUE`}
      ON CONFLICT (name) DO NOTHING RETURNING ${PACKED_ROW}`);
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

  async create(creation: Creation, now: Instant): Promise<SavedInterval> {
    const candidates = candidatesOf(creation, now);
    const outcome =
      (await this.together.load(candidates)) ??
      (await this.database.write((client) => insertFirstFree(client, candidates), UNDER_RULES));
    if (outcome === "taken") throw nameTaken(candidates[0]!.name);
    return outcome;
  }

  /** In one edit. Its times are read once its turn has come. */
  switchTo(readAt: (now: Instant) => Switch, requestedAt: Instant): Promise<SavedInterval> {
    return this.database.write(async (client) => {
      const now = await takeTurnToSwitch(client, requestedAt);
      const next = readAt(now);
      await stopAll(client, next.stopping, next.draft.start, now);
      const outcome = await insertFirstFree(client, candidatesOf(next, now), false);
      if (outcome === "taken") throw nameTaken(next.draft.name);
      return outcome;
    }, UNDER_RULES);
  }

  /** Where one meets a lock, or a rule refuses it, none has an outcome. Each then goes alone, and waits for no other. */
  private async tryAll(all: readonly Candidates[]): Promise<(Outcome | undefined)[]> {
    const none = all.map(() => undefined);
    if (all.length === 1) return none;
    return this.database
      .write((client) => insertEach(client, all), { waits: "never" })
      .catch((error: unknown) => {
        // After any other failure of the database, the commit may have gone through.
        if (isDatabaseFailure(error) && !(error instanceof Locked)) throw error;
        return none;
      });
  }
}
