/**
 * When a write runs again. A deadlock needs two writes that wait while they hold rows. So a write first tries without
 * waiting for locks, and one that meets a lock begins again, in turn with the others that must wait, across replicas.
 */
import type { RawWork } from "./backend";
import { LostRace, isCancelled, isDeadlock, isOverlap, metLock } from "./errors";
import { sql } from "./sql";

export interface WriteOptions {
  /** Its statements may take long, and it may lock any number of rows. */
  readonly isBulk?: boolean;
  /** `at once` skips the first try, for work that would lose much by starting again. `never` stops after it. */
  readonly waits?: "at once" | "never";
}

/** Runs the write once. With a turn it takes that first, and waits for locks. */
type Attempt<T> = (awaitTurn?: RawWork<void>) => Promise<T>;

const MAX_DEADLOCKS = 10;
/** Each time, another writer got in between this one's check and its commit. */
const MAX_LOST_RACES = 5;

/** Any number will do that no other lock uses beside the table's. */
const TURN = sql`7270001, 'intervals'::regclass::oid::int`;

/** Short writes lock their rows in one order, so they can wait side by side. */
const shareTurn: RawWork<void> = async (client) => {
  await client.$executeRaw(sql`SELECT pg_advisory_xact_lock_shared(${TURN})`);
};

/** It waits for as long as the writes before it take. */
const takeTurn: RawWork<void> = async (client) => {
  await client.$executeRaw(sql`SELECT set_config('lock_timeout', previous, true) FROM (
    SELECT previous, pg_advisory_xact_lock(${TURN}) FROM (
      SELECT previous, set_config('lock_timeout', '0', true) FROM current_setting('lock_timeout') AS previous OFFSET 0) AS lifted
    OFFSET 0) AS locked`);
};

/** A deadlock can still come, with an SQL client or a rival for a booking. This side then goes again, by itself. */
async function waiting<T>(attempt: Attempt<T>, turn: RawWork<void>): Promise<T> {
  for (let deadlocks = 0; ; deadlocks++) {
    try {
      return await attempt(deadlocks === 0 ? turn : takeTurn);
    } catch (error) {
      if (!isDeadlock(error) || deadlocks === MAX_DEADLOCKS) throw error;
    }
  }
}

async function pastLocks<T>(attempt: Attempt<T>, { isBulk, waits }: WriteOptions): Promise<T> {
  if (waits === "at once") return waiting(attempt, takeTurn);
  try {
    return await attempt();
  } catch (error) {
    if (!metLock(error) || waits === "never") throw error;
    return waiting(attempt, isBulk ? takeTurn : shareTurn).catch((second: unknown) => {
      // Behind other waiters a short write takes several locks in turn, and can reach the statement's limit first.
      throw !isBulk && isCancelled(second) ? error : second;
    });
  }
}

/** `explainsOverlaps` says that a further run would name the clash that Postgres refused, or find it gone. */
export async function retrying<T>(
  attempt: Attempt<T>,
  options: WriteOptions,
  explainsOverlaps: boolean,
): Promise<T> {
  for (let races = 1; ; races++) {
    try {
      return await pastLocks(attempt, options);
    } catch (error) {
      const mayGoAgain = error instanceof LostRace || (explainsOverlaps && isOverlap(error));
      if (!mayGoAgain || races === MAX_LOST_RACES) throw error;
    }
  }
}
