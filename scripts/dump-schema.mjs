// Migrates the empty database at the given URL, and prints its schema as pg_dump gives it:
//   node scripts/dump-schema.mjs postgresql://localhost/empty > prisma/schema.sql
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const [url, pgDump = "pg_dump"] = process.argv.slice(2);
if (!url) throw new Error("Give the URL of an empty database.");

const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
execFileSync(process.execPath, [main, "migrate"], {
  env: { ...process.env, DATABASE_URL: url, DIRECT_URL: url },
});
const dump = execFileSync(pgDump, ["--schema-only", "--no-owner", url], {
  encoding: "utf8",
  env: { ...process.env, PGTZ: "UTC" },
});

// Its headings and its own settings differ from one version of Postgres to the next.
const objects = dump
  .slice(dump.search(/^CREATE /m))
  .replace(/^(?:--\n-- .*\n--|SET default_table.*|\\unrestrict .*)\n/gm, "")
  .replace(/\n{3,}/g, "\n\n");
console.log(
  `-- What the migrations add up to, for reading. scripts/dump-schema.mjs writes it.\n\n${objects.trim()}`,
);
