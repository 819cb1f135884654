/** Applies prisma/migrations and records them as Prisma does, without needing its schema engine. */
import { createHash, randomUUID } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { StartupError } from "./errors";
import { packageFile } from "./package-files";

/** One connection. */
export interface SqlSession {
  exec(script: string): Promise<unknown>;
  query(statement: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

interface Recorded {
  name: string;
  finished: boolean;
}

const FOLDER = packageFile("prisma", "migrations");
/** The one that `prisma migrate` takes. */
const ADVISORY_LOCK = 72_707_369;

const HISTORY_TABLE = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY NOT NULL,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

function shippedMigrations(): string[] {
  const entries = readdirSync(FOLDER, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

function checkHistory(recorded: Recorded[], shipped: string[]): void {
  const unknown = recorded.find(({ name }) => !shipped.includes(name));
  if (unknown) {
    throw new StartupError(
      `This database is from a newer release of timediff, or from another program: it has the migration ` +
        `${unknown.name}. Nothing was changed. Upgrade timediff, or use another database.`,
    );
  }
  const failed = recorded.find(({ finished }) => !finished);
  if (failed) {
    throw new StartupError(
      `The migration ${failed.name} did not finish. Settle it with "prisma migrate resolve".`,
    );
  }
}

/** One transaction holds it all, so a refusal, a failure or a kill leaves the database as it was. */
export async function migrate(session: SqlSession): Promise<void> {
  const shipped = shippedMigrations();
  await session.exec("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0");
  try {
    await session.exec(`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`);
    await session.exec(HISTORY_TABLE);
    const { rows } = await session.query(
      "SELECT migration_name AS name, finished_at IS NOT NULL AS finished FROM _prisma_migrations WHERE rolled_back_at IS NULL",
    );
    const recorded = rows as Recorded[];
    checkHistory(recorded, shipped);
    for (const name of shipped.filter((each) => !recorded.some((done) => done.name === each))) {
      const script = readFileSync(join(FOLDER, name, "migration.sql"), "utf8");
      await session.exec(script);
      await session.query(
        "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)",
        [randomUUID(), createHash("sha256").update(script).digest("hex"), name],
      );
    }
    await session.exec("COMMIT");
  } catch (error) {
    await session.exec("ROLLBACK").catch(() => undefined);
    throw error;
  }
}
