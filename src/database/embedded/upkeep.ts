/** The work of autovacuum and the checkpointer, which are processes that PGlite does not have. */
import type { PGlite } from "@electric-sql/pglite";

/** A start after a crash replays no more than about this much. */
const LOG_BYTES_BETWEEN_CHECKPOINTS = 8 * 1024 * 1024;

// Autovacuum's own thresholds, roughly. Old transaction ids must be frozen before they wrap around.
const TABLES_IN_NEED = `
  SELECT relid::regclass::text AS name, n_mod_since_analyze > 500 + 0.1 * reltuples AS is_stale,
    n_dead_tup > 1000 + 0.2 * reltuples OR age(relfrozenxid) > 200000000 AS is_bloated
  FROM pg_stat_all_tables JOIN pg_class ON pg_class.oid = relid`;

export class Upkeep {
  private checkpointedAt = 0;

  constructor(private readonly database: PGlite) {}

  /** Costs one small statement, unless much has been written since the last time. */
  async tidy(): Promise<void> {
    if ((await this.logPosition()) - this.checkpointedAt < LOG_BYTES_BETWEEN_CHECKPOINTS) return;
    await this.database.exec("SELECT pg_stat_force_next_flush()");
    const { rows } = await this.database.query<{ name: string; is_stale: boolean; is_bloated: boolean }>(
      TABLES_IN_NEED,
    );
    for (const { name, is_stale, is_bloated } of rows) {
      if (is_bloated) await this.database.exec(`VACUUM ${name}`);
      if (is_stale) await this.database.exec(`ANALYZE ${name}`);
    }
    await this.checkpoint();
  }

  /** Gives back the room that a write took before it found the disk full. */
  async reclaim(): Promise<void> {
    await this.checkpoint();
    await this.database.exec("VACUUM");
    await this.checkpoint();
  }

  private async checkpoint(): Promise<void> {
    await this.database.exec("CHECKPOINT");
    this.checkpointedAt = await this.logPosition();
  }

  private async logPosition(): Promise<number> {
    const { rows } = await this.database.query<{ bytes: number }>(
      "SELECT (pg_current_wal_insert_lsn() - '0/0')::float8 AS bytes",
    );
    return rows[0]!.bytes;
  }
}
