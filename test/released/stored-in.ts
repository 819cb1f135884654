/** Makes a database as a release left it, with none of today's code. */
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { pg_trgm } from "@electric-sql/pglite/contrib/pg_trgm";
import marks from "../../prisma/migrations/compatibility.json";
import { type Kind, newDatabase, runSql, scratchFolder } from "../support/databases";
import checksums from "./migrations.json";

const read = (path: string) => readFileSync(join(__dirname, path), "utf8");
const MIGRATIONS_IN_FORMAT: Record<number, number> = { 1: 2, 2: 4, 3: 7 };
const COMPATIBLE =
  "'Applied. It is marked as rolled back so that older releases of timediff still start.', now()";

const scriptFor = (format: number, rows: string) =>
  [
    `CREATE TABLE _prisma_migrations (id VARCHAR(36) PRIMARY KEY, checksum VARCHAR(64) NOT NULL, finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL, logs TEXT, rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(), applied_steps_count INTEGER NOT NULL DEFAULT 0)`,
    ...Object.entries(checksums)
      .slice(0, MIGRATIONS_IN_FORMAT[format])
      .flatMap(([name, checksum]) => [
        read(`../../prisma/migrations/${name}/migration.sql`),
        `INSERT INTO _prisma_migrations VALUES (gen_random_uuid(), '${checksum}', now(), '${name}',
        ${marks[name as keyof typeof marks] === "compatible" ? COMPATIBLE : "NULL, NULL"})`,
      ]),
    rows,
  ].join(";\n");

/** Making one takes seconds, so it is copied. */
let emptyCluster: string | undefined;

export async function storedIn(format: number, kind: Kind, rows = read(`format-${format}/rows.sql`)) {
  if (kind === "server") {
    const settings = await newDatabase(kind);
    await runSql(settings.DATABASE_URL, scriptFor(format, rows));
    return settings;
  }
  if (!emptyCluster) await (await PGlite.create((emptyCluster = scratchFolder()))).close();
  const DATA_DIR = scratchFolder();
  cpSync(emptyCluster, join(DATA_DIR, "postgres"), { recursive: true });
  const database = await PGlite.create(join(DATA_DIR, "postgres"), { extensions: { pg_trgm } });
  await database.exec(scriptFor(format, rows));
  await database.close();
  return { DATA_DIR };
}
