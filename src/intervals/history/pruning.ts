/** Deletes old edits, in steps small enough that other writes go on between them. */
import { sql } from "../../database/sql";
import { TimediffError } from "../../time/errors";
import type { History } from "./history";

const ROWS_A_STEP = 5000;
/** Subscriptions are served from the history, so even with no days an edit stays this long. */
const SHORTEST_LIFE_SECONDS = 3;

/** Whether there was anything to do. */
async function pruneStep({ database, days }: History): Promise<boolean> {
  const [oldest] = await database.query<{ through: string | null }>(sql`
    SELECT max(position)::text AS through FROM (SELECT * FROM interval_edits ORDER BY position LIMIT 500) AS oldest
    WHERE committed_at <= now() - make_interval(secs => ${Math.max(days * 86_400, SHORTEST_LIFE_SECONDS)}::int)`);
  if (oldest!.through === null) return false;
  const through = sql`${oldest!.through}::text::bigint`;
  await database.write(async (client) => {
    // From here on readers take these edits as gone, so none sees half of one.
    await client.$executeRaw(
      sql`UPDATE interval_history SET pruned_through = GREATEST(pruned_through, ${through})`,
    );
    const deleted = await client.$executeRaw(sql`DELETE FROM interval_revisions WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM interval_revisions WHERE edit_id = ANY (ARRAY(SELECT id FROM interval_edits WHERE position <= ${through}))
      LIMIT ${ROWS_A_STEP}))`);
    if (deleted < ROWS_A_STEP)
      await client.$executeRaw(sql`DELETE FROM interval_edits WHERE position <= ${through}`);
  });
  return true;
}

/** Prunes now and then, until the returned function is called. */
export function keepPruning(history: History): () => Promise<void> {
  let isStopped = false;
  let running: Promise<void> | undefined;
  const prune = async (): Promise<void> => {
    try {
      while (!isStopped && (await pruneStep(history)));
    } catch (error) {
      // An outage is reported where it is noticed.
      if (error instanceof TimediffError && error.code === "UNAVAILABLE") return;
      history.database.warn(`Old edits could not be pruned: ${(error as Error).message}`);
    }
  };
  const start = (): void => void (running ??= prune().finally(() => (running = undefined)));
  const timer = setInterval(start, history.days === 0 ? 1000 : 60_000).unref();
  start();
  return async () => {
    isStopped = true;
    clearInterval(timer);
    await running;
  };
}
