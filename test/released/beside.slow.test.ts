/** The last release, built from its commit, serves beside this one and after it. */
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import marks from "../../prisma/migrations/compatibility.json";
import { until } from "../support/client";
import { describeOnServer, newDatabase, runSql, scratchFolder } from "../support/databases";
import { start } from "../support/processes";
import { startHere } from "../support/service";
import released from "./migrations.json";

const ROOT = join(__dirname, "../..");
const MIGRATIONS = join(ROOT, "prisma/migrations");
const CHANGES =
  "subscription ($after: String) { intervalChanged(after: $after) { cursor kind interval { name } } }";
const heard = ({ events }: any) => events.map(({ kind, interval }: any) => interval?.name ?? kind);
const unreleased = Object.entries(marks).filter(([name]) => !(name in released));

test("every migration is marked, and the last release can run on each that is new", () => {
  expect(Object.keys(marks)).toEqual(readdirSync(MIGRATIONS).filter((name) => /^\d/.test(name)));
  expect(unreleased.filter(([, mark]) => mark !== "compatible")).toEqual([]);
});

describeOnServer("a compatible migration", () => {
  test("can be run twice, as prisma migrate would", async () => {
    const settings = await newDatabase("server");
    const { api } = await startHere(settings);
    for (const [name] of Object.entries(marks).filter(([, mark]) => mark === "compatible"))
      await runSql(settings.DATABASE_URL, readFileSync(join(MIGRATIONS, name, "migration.sql"), "utf8"));
    await api.create({ name: "a", start: "2024" });
    expect(await api.edits()).toEqual([{ created: 1, updated: 0, deleted: 0 }]);
  });

  test("of a later release does not stop this one", async () => {
    const settings = await newDatabase("server");
    await startHere(settings);
    await runSql(
      settings.DATABASE_URL,
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, logs, rolled_back_at)
      SELECT 'x', 'x', '29990101000000_future', finished_at, logs, rolled_back_at FROM _prisma_migrations WHERE logs IS NOT NULL LIMIT 1`,
    );
    expect(await (await startHere(settings)).api.count()).toBe(0);
  });
});

(process.env.TEST_LAST_RELEASE ? describe : describe.skip)("the last release", () => {
  let startOld: (settings: Record<string, string>) => ReturnType<typeof start>;

  beforeAll(() => {
    const cwd = scratchFolder();
    execFileSync("git", ["archive", "--output", join(cwd, "release.tar"), process.env.TEST_LAST_RELEASE!], {
      cwd: ROOT,
    });
    execFileSync("tar", ["-xf", "release.tar"], { cwd });
    symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"), "junction");
    // Its build, without the checks of types and the dashboard, which take most of the time.
    const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: "1" };
    const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd, env, stdio: "pipe" });
    node("node_modules/prisma/build/index.js", "generate");
    node("node_modules/typescript/bin/tsc", "--noCheck", "--declaration", "false");
    symlinkSync(join(ROOT, "dist/dashboard"), join(cwd, "dist/dashboard"), "junction");
    startOld = (settings) => start(settings, [], [process.execPath, join(cwd, "dist/main.js")]);
  }, 300_000);

  (process.env.TEST_DATABASE_URL ? test : test.skip)(
    "serves through a rolling upgrade and a rollback",
    async () => {
      const settings = await newDatabase("server");
      const old = await startOld(settings);
      const oldFeed = await old.api.subscribe(CHANGES);
      await old.api.create({ name: "before", start: "2024" });

      const fresh = await startHere(settings);
      await until(() => oldFeed.events.length === 1);
      const newFeed = await fresh.api.subscribe(CHANGES, { after: oldFeed.events[0].cursor });
      await fresh.api.create({ name: "by new", start: "2024" });
      const { edit } = await old.api.import("name,start\nby old,2024");
      await fresh.api.mutate(`undo(edit: "${edit}")`);
      await old.api.mutate(`undo(edit: "${(await fresh.api.edits("id"))[0].id}")`);
      await until(() => oldFeed.events.length === 5 && newFeed.events.length === 4);
      expect(heard(oldFeed)).toEqual(["before", "by new", "by old", "DELETED", "by old"]);
      expect(newFeed.events).toEqual(oldFeed.events.slice(1));
      expect(await old.api.edits("id created deleted")).toEqual(await fresh.api.edits("id created deleted"));

      await Promise.all([old.stop("SIGTERM"), fresh.stop()]);
      const { api } = await startOld(settings);
      const resumed = await api.subscribe(CHANGES, { after: newFeed.events[2].cursor });
      await api.create({ name: "rolled back", start: "2024" });
      await until(() => resumed.events.length === 2);
      expect(heard(resumed)).toEqual(["by old", "rolled back"]);
    },
  );

  test("opens an embedded folder again after this one has", async () => {
    const settings = { DATA_DIR: scratchFolder() };
    for (const [name, begin] of [
      ["a", startOld],
      ["b", start],
      ["c", startOld],
    ] as const) {
      const run = await begin(settings);
      await run.api.create({ name, start: "2024" });
      expect((await run.api.edits()).length).toBe(await run.api.count());
      expect(await run.stop("SIGTERM")).toBe(0);
    }
    expect(await (await startHere(settings)).api.list("name")).toEqual([
      { name: "a" },
      { name: "b" },
      { name: "c" },
    ]);
  });
});
