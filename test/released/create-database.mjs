// Makes a database as a release left it: create-database.mjs FORMAT URL_OR_FOLDER [SQL]
import { mkdirSync, readFileSync } from "node:fs";
import { PGlite } from "@electric-sql/pglite";
import { pg_trgm } from "@electric-sql/pglite/contrib/pg_trgm";
import pg from "pg";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const [format, target, rows = read(`format-${format}/rows.sql`)] = process.argv.slice(2);
const MIGRATIONS_IN_FORMAT = { 1: 2, 2: 4, 3: 7 };
const marks = JSON.parse(read("../../prisma/migrations/compatibility.json"));
const COMPATIBLE =
  "'Applied. It is marked as rolled back so that older releases of timediff still start.', now()";

const script = [
  `CREATE TABLE _prisma_migrations (id VARCHAR(36) PRIMARY KEY, checksum VARCHAR(64) NOT NULL, finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL, logs TEXT, rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(), applied_steps_count INTEGER NOT NULL DEFAULT 0)`,
  ...Object.entries(JSON.parse(read("migrations.json")))
    .slice(0, MIGRATIONS_IN_FORMAT[format])
    .flatMap(([name, checksum]) => [
      read(`../../prisma/migrations/${name}/migration.sql`),
      `INSERT INTO _prisma_migrations VALUES (gen_random_uuid(), '${checksum}', now(), '${name}',
        ${marks[name] === "compatible" ? COMPATIBLE : "NULL, NULL"})`,
    ]),
  rows,
].join(";\n");

if (target.startsWith("postgres")) {
  const client = new pg.Client(target);
  await client.connect();
  await client.query(script);
  await client.end();
} else {
  mkdirSync(target, { recursive: true });
  const database = await PGlite.create(`${target}/postgres`, { extensions: { pg_trgm } });
  await database.exec(script);
  await database.close();
}
