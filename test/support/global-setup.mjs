import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { Database } from "../../dist/database/database.js";

const LAST_RELEASE = "660609d";

function findProgram(names, extraFolders = []) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...extraFolders];
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

function need(variable, found, skipped, remedy) {
  if (found) process.env[variable] = found;
  else if (process.env.TEST_REQUIRE_ALL) throw new Error(`Cannot run ${skipped}: ${remedy}.`);
  else console.log(`\nSkipping ${skipped}: ${remedy}.`);
}

export default async function setUp() {
  const { env } = process;
  const debianPostgres = existsSync("/usr/lib/postgresql")
    ? readdirSync("/usr/lib/postgresql").map((version) => `/usr/lib/postgresql/${version}/bin`)
    : [];
  need(
    "TEST_DATABASE_URL",
    env.TEST_DATABASE_URL,
    "the tests on a Postgres server",
    "TEST_DATABASE_URL is not set",
  );
  need(
    "TEST_TOO_OLD_DATABASE_URL",
    env.TEST_TOO_OLD_DATABASE_URL,
    "the refusal of Postgres 13",
    "TEST_TOO_OLD_DATABASE_URL is not set",
  );
  need(
    "TEST_PG_CTL",
    env.TEST_PG_CTL ?? findProgram(["pg_ctl"], debianPostgres),
    "the outage and backup tests",
    "pg_ctl was not found (set TEST_PG_CTL)",
  );
  need(
    "TEST_CHROMIUM",
    env.TEST_CHROMIUM ?? findProgram(["chromium", "chromium-browser", "google-chrome"]),
    "the browser tests",
    "Chromium was not found (set TEST_CHROMIUM)",
  );

  need(
    "TEST_PGBOUNCER",
    env.TEST_PGBOUNCER ?? findProgram(["pgbouncer"], ["/usr/sbin"]),
    "the pooler tests",
    "pgbouncer was not found (set TEST_PGBOUNCER)",
  );
  const git = (...args) => spawnSync("git", args, { encoding: "utf8" }).stdout?.trim();
  if (git("cat-file", "-t", LAST_RELEASE) === "commit") env.TEST_LAST_RELEASE = LAST_RELEASE;
  else
    console.log(
      `\nSkipping the tests beside the last release: this checkout lacks the commit ${LAST_RELEASE}.`,
    );
  need(
    "TEST_REGISTRY",
    env.TEST_NODE_22_11 && env.TEST_REGISTRY,
    "the tests of the installed package",
    "they need the npm registry and Node 22.11 (set TEST_REGISTRY=true and TEST_NODE_22_11)",
  );

  // A first start takes seconds, so tests copy this folder instead.
  const scratch = mkdtempSync(join(tmpdir(), "timediff-test-"));
  env.TEST_SCRATCH = scratch;
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  const canMount =
    spawnSync("mount", ["-t", "tmpfs", "tmpfs", scratch]).status === 0 &&
    spawnSync("umount", [scratch]).status === 0;
  need("TEST_SMALL_DISK", canMount && "true", "the full-disk tests", "they mount a tmpfs, which needs root");
  await (await Database.open({ dataDir: join(scratch, "template") })).close();
}
