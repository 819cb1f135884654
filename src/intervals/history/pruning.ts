/** Deletes old edits, in steps small enough that other writes go on between them. */
import { isUnavailable } from "../../database/errors";
import { sql } from "../../database/sql";
import type { History } from "./history";

const ROWS_A_STEP = 5000;
const EDITS_A_STEP = 500;
/** Subscriptions are served from the history, so even with no days an edit stays this long. */
const SHORTEST_LIFE_SECONDS = 3;

interface Backlog {
  /** The position of the newest edit. */
  readonly head: string | null;
  /** That of the last one to prune in this step. Null when none is due. */
  readonly through: string | null;
  readonly rows: number;
}

/** A step takes twice what was written since the one before, and then some, so no run of writes can outpace it. */
async function backlogOf({ database, days }: History, earlier: Backlog | undefined): Promise<Backlog> {
  const [backlog] = await database.read<Backlog>(sql`
    SELECT (SELECT max(position) FROM interval_edits)::text AS head, (${ROWS_A_STEP}::int + 2 * rows)::float8 AS rows,
      (SELECT max(position)::text
        FROM (SELECT * FROM interval_edits ORDER BY position LIMIT ${EDITS_A_STEP}::int + 2 * edits) AS oldest
        WHERE committed_at <= now() - make_interval(secs => ${Math.max(days * 86_400, SHORTEST_LIFE_SECONDS)}::int)) AS through
    FROM (SELECT count(*) AS edits, COALESCE(sum(created + updated + deleted), 0) AS rows
      FROM interval_edits WHERE position > ${earlier?.head ?? null}::text::bigint) AS written`);
  return backlog!;
}

async function pruneStep({ database }: History, backlog: Backlog): Promise<void> {
  const through = sql`${backlog.through}::text::bigint`;
  await database.write(async (client) => {
    // From here on readers take these edits as gone, so none sees half of one. A restore may have lost that position.
    const isKnown = await client.$executeRaw(sql`
      UPDATE interval_history SET pruned_through = GREATEST(pruned_through, ${through})
      WHERE EXISTS (SELECT FROM interval_edits WHERE position = ${through})`);
    if (!isKnown) return;
    const deleted = await client.$executeRaw(sql`DELETE FROM interval_revisions WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM interval_revisions WHERE edit_id = ANY (ARRAY(SELECT id FROM interval_edits WHERE position <= ${through}))
      LIMIT ${backlog.rows}))`);
    if (deleted < backlog.rows)
      await client.$executeRaw(sql`DELETE FROM interval_edits WHERE position <= ${through}`);
  });
}

/** Prunes now and then, until the returned function is called. */
export function keepPruning(history: History): () => Promise<void> {
  let isStopped = false;
  let running: Promise<void> | undefined;
  const prune = async (): Promise<void> => {
    try {
      let backlog = await backlogOf(history, undefined);
      while (!isStopped && backlog.through !== null) {
        await pruneStep(history, backlog);
        backlog = await backlogOf(history, backlog);
      }
    } catch (error) {
      // An outage is reported where it is noticed.
      if (isUnavailable(error)) return;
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
