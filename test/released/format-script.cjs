// The SQL that makes a database as a release left it. The benchmark uses it too.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const marks = require("../../prisma/migrations/compatibility.json");
const checksums = require("./migrations.json");

const read = (path) => readFileSync(join(__dirname, path), "utf8");
const MIGRATIONS_IN_FORMAT = { 1: 2, 2: 4, 3: 7 };
const COMPATIBLE =
  "'Applied. It is marked as rolled back so that older releases of timediff still start.', now()";

const scriptFor = (format, rows = read(`format-${format}/rows.sql`)) =>
  [
    `CREATE TABLE _prisma_migrations (id VARCHAR(36) PRIMARY KEY, checksum VARCHAR(64) NOT NULL, finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL, logs TEXT, rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(), applied_steps_count INTEGER NOT NULL DEFAULT 0)`,
    ...Object.entries(checksums)
      .slice(0, MIGRATIONS_IN_FORMAT[format])
      .flatMap(([name, checksum]) => [
        read(`../../prisma/migrations/${name}/migration.sql`),
        `INSERT INTO _prisma_migrations VALUES (gen_random_uuid(), '${checksum}', now(), '${name}',
        ${marks[name] === "compatible" ? COMPATIBLE : "NULL, NULL"})`,
      ]),
    rows,
  ].join(";\n");

module.exports = { scriptFor };
