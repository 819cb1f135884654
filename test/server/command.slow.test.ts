import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { Database } from "../../src/database/database";
import { raw } from "../../src/database/sql";
import { until } from "../support/client";
import { describeOnServer, newDatabase, runSql, scratchFolder } from "../support/databases";
import { launch, refusalOf, start } from "../support/processes";

const FUTURE_MIGRATION =
  "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '29990101000000_future', now())";

test.each([
  ["--version", `${version}\n`],
  ["--help", expect.stringContaining("DATABASE_URL")],
])("%s answers and exits", async (flag, output) => {
  const run = launch({}, [flag]);
  expect([await run.exited, run.output]).toEqual([0, output]);
});

test.each([
  [{ PORT: "http" }, "PORT must be a whole number"],
  [{ DATABASE_URL: "mysql://user:hunter2@localhost/x" }, "DATABASE_URL must begin with postgresql://"],
  [{ WRITE_KEYS: "hunter2" }, "at least 32 characters"],
  [{ READ_KEYS: "," }, "at least 32 characters"],
  [{ HOST: "0.0.0.0" }, "ALLOW_KEYLESS_NETWORK"],
  [{ CORS_ORIGINS: "*" }, "only when keys or tokens are set"],
  [{ DATA_DIR: join(__filename, "data") }, "Set DATA_DIR"],
])("%j is refused in plain words", async (settings, words) => {
  const output = await refusalOf(settings);
  expect(output).toContain(words);
  expect(output).not.toContain("hunter2");
});

test("an unknown argument is refused", async () => {
  const run = launch({}, ["--prot"]);
  expect([await run.exited, run.output]).toEqual([2, expect.stringContaining("--help")]);
});

test("says where things are, serves Sandbox in production, and keeps its folder and port to itself", async () => {
  const settings = await newDatabase("embedded");
  const first = await start({ ...settings, NODE_ENV: "production" });
  expect(first.output).toContain(settings.DATA_DIR);
  const rules = await first.api.get("{ zoneRules { version source } }");
  expect(first.output).toContain(`Zone rules: ${rules.version}, from ${rules.source}`);
  expect(await (await first.api.fetch("/metrics")).text()).toContain(
    `zone_rules_info{version="${rules.version}"`,
  );
  const page = () =>
    first.api.fetch("/graphql", { headers: { accept: "text/html" } }).then((response) => response.text());
  expect(await page()).toContain("EmbeddedSandbox");
  expect(await first.api.get("{ __schema { queryType { name } } }")).toEqual({
    queryType: { name: "Query" },
  });
  expect(await refusalOf(settings)).toContain("in use by another timediff process");
  expect(await refusalOf({ ...(await newDatabase("embedded")), PORT: new URL(first.api.url).port })).toMatch(
    /Port \d+ is in use/,
  );
  await first.api.create({ name: "kept", start: "2024" });
  expect(await first.stop("SIGINT")).toBe(0);

  const second = await start({ ...settings, SANDBOX: "false" });
  first.api.url = second.api.url;
  expect(await second.api.list("name")).toEqual([{ name: "kept" }]);
  expect(await page()).not.toContain("EmbeddedSandbox");
});

test("a kill during the very first start leaves a folder that opens", async () => {
  const settings = { DATA_DIR: scratchFolder() };
  for (const stage of ["postgres.new/PG_VERSION", "postgres"]) {
    const run = launch(settings);
    await until(() => existsSync(join(settings.DATA_DIR, stage)));
    await run.stop("SIGKILL");
  }
  expect(await (await start(settings)).api.create({ name: "a", start: "2024" }, "name")).toEqual({
    name: "a",
  });
});

test("a folder from a newer release is refused", async () => {
  const settings = await newDatabase("embedded");
  const database = await Database.open({ dataDir: settings.DATA_DIR });
  await database.write((client) => client.$executeRaw(raw(FUTURE_MIGRATION)));
  await database.close();
  expect(await refusalOf(settings)).toContain("newer release");
  writeFileSync(join(settings.DATA_DIR, "postgres/PG_VERSION"), "99\n");
  expect(await refusalOf(settings)).toContain("Postgres 99");
});

describeOnServer("on a server", () => {
  test("a database from a newer release is refused, untouched", async () => {
    const settings = await newDatabase("server");
    await (await start(settings)).stop("SIGTERM");
    // With our own migrations unrecorded, applying any would fail with another message.
    await runSql(settings.DATABASE_URL, `DELETE FROM _prisma_migrations; ${FUTURE_MIGRATION}`);
    expect(await refusalOf(settings)).toContain("newer release");
    expect(await runSql(settings.DATABASE_URL, "SELECT id FROM _prisma_migrations")).toEqual([{ id: "x" }]);
  });

  test("two replicas start at once on an empty database, and hear each other's writes", async () => {
    const settings = await newDatabase("server");
    const [first, second] = await Promise.all([start(settings), start(settings)]);
    const { events } = await first.api.subscribe("subscription { intervalChanged { interval { name } } }");
    await second.api.create({ name: "a", start: "2024" });
    await until(() => events.length > 0);
    expect(events).toEqual([{ interval: { name: "a" } }]);

    const folder = join(__dirname, "../../prisma/migrations");
    const checksumOf = (name: string) =>
      createHash("sha256")
        .update(readFileSync(join(folder, name, "migration.sql")))
        .digest("hex");
    const shipped = readdirSync(folder).filter((name) => /^\d/.test(name));
    expect(
      await runSql(
        settings.DATABASE_URL,
        "SELECT migration_name AS name, checksum FROM _prisma_migrations ORDER BY 1",
      ),
    ).toEqual(shipped.map((name) => ({ name, checksum: checksumOf(name) })));
  });

  test("the address may name a schema, and cannot change the session's zone", async () => {
    const { DATABASE_URL } = await newDatabase("server");
    const { api } = await start({
      DATABASE_URL: `${DATABASE_URL}?schema=other&options=-c%20timezone%3DAsia/Tokyo`,
    });
    await api.create({ name: "a", start: "1970-01-02" });
    expect(await api.count()).toBe(1);
    expect(
      await runSql(DATABASE_URL, "SELECT date_part('epoch', start_at) AS seconds FROM other.intervals"),
    ).toEqual([{ seconds: 86_400 }]);
  });
});

test("a dump of a folder that holds no database fails, and makes nothing", async () => {
  const folder = scratchFolder();
  for (const dataDir of [folder, `${folder}/mistyped`])
    expect(await refusalOf({}, ["dump", `${folder}/backup.jsonl`, "--data-dir", dataDir])).toContain(
      "no timediff database",
    );
  expect(readdirSync(folder)).toEqual([]);
});

describeOnServer("a dump of a server", () => {
  test("fails on a database or a schema that timediff never used, and makes nothing", async () => {
    const { DATABASE_URL: url } = await newDatabase("server");
    for (const DATABASE_URL of [url, `${url}?schema=mistyped`])
      expect(await refusalOf({ DATABASE_URL }, ["dump"])).toContain("no timediff tables");
    expect(await runSql(url, "SELECT FROM pg_tables WHERE tablename = 'intervals'")).toEqual([]);
  });
});
