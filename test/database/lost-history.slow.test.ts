/** A restore or a promotion takes the history back. What was given out since must not name something else. */
import { cpSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scriptFor } from "../released/format-script.cjs";
import { type Api, until } from "../support/client";
import { newDatabase, runSql, scratchFolder } from "../support/databases";
import { describeWithOwnPostgres, useOwnPostgres } from "../support/own-postgres";
import { launch } from "../support/processes";
import { startHere } from "../support/service";

const CHANGES =
  "subscription ($after: String) { intervalChanged(after: $after) { cursor interval { name } } }";
const QUERY_AGAIN = [
  { message: expect.stringContaining("Query again"), extensions: { code: "BAD_USER_INPUT" } },
];

/** Gives the last one's edit and cursor, and the subscription that heard it. */
async function write(api: Api, ...names: string[]) {
  const feed = await api.subscribe(CHANGES);
  for (const name of names) await api.create({ name, start: "2024" });
  await until(() => feed.events.length === names.length);
  return { feed, edit: (await api.edits("id"))[0].id, cursor: feed.events.at(-1).cursor };
}

type Written = Awaited<ReturnType<typeof write>>;

/** After the history went back to `kept`, and then on with three other writes. */
async function expectLoss(api: Api, kept: Written, lost: Written) {
  await write(api, "x", "y", "z");
  expect(await api.code(`mutation { undo(edit: "${lost.edit}") { id } }`)).toBe("NOT_FOUND");
  expect(await api.code(`{ edits(before: "${lost.edit}") { id } }`)).toBe("NOT_FOUND");
  const [stale, good] = [
    await api.subscribe(CHANGES, { after: lost.cursor }),
    await api.subscribe(CHANGES, { after: kept.cursor }),
  ];
  await until(() => stale.errors.length + stale.events.length > 0 && good.events.length === 3);
  expect([stale.events, stale.errors]).toMatchObject([[], QUERY_AGAIN]);
  await api.mutate(`undo(edit: "${kept.edit}")`);
  expect(await api.list("name")).toEqual([{ name: "x" }, { name: "y" }, { name: "z" }]);
}

async function expectTold({ feed }: Written) {
  await until(() => feed.errors.length > 0);
  expect([feed.events.length, feed.errors]).toMatchObject([2, QUERY_AGAIN]);
}

test("an embedded folder that is put back from a copy", async () => {
  const [settings, copy] = [await newDatabase("embedded"), scratchFolder()];
  const during = async (...names: string[]) => {
    const run = await startHere(settings);
    return write(run.api, ...names).finally(() => run.stop());
  };
  const kept = await during("kept");
  cpSync(settings.DATA_DIR, copy, { recursive: true });
  const lost = await during("a", "b");
  await expectLoss((await startHere({ DATA_DIR: copy })).api, kept, lost);
});

describeWithOwnPostgres("on a server", () => {
  const postgres = useOwnPostgres();
  const newUrl = async (name: string) => (
    await runSql(postgres.url(), `CREATE DATABASE ${name}`),
    postgres.url(name)
  );

  test.each([true, false])(
    "a dump that is restored under the service (written to at once: %s)",
    async (isBusy) => {
      const url = await newUrl(`live_${isBusy}`);
      const { api } = await startHere({ DATABASE_URL: url });
      const kept = await write(api, "kept");
      postgres.run("pg_dump", "--format=custom", "--file=live.dump", url);
      const lost = await write(api, "a", "b");
      const { id } = await api.get('{ interval(name: "kept") { id } }');
      await api.mutate(`updateInterval(id: "${id}", input: { title: "lost title" })`);
      await until(() => lost.feed.events.length === 3);
      lost.feed.events.pop();
      const watch = await api.subscribe(`subscription { watchInterval(id: "${id}") { title } }`);
      await until(() => watch.events.length > 0);

      postgres.run("pg_restore", "--clean", "--no-owner", `--dbname=${url}`, "live.dump");
      if (isBusy) await expectLoss(api, kept, lost);
      else await until(() => watch.events.at(-1).title === "kept");
      await expectTold(lost);
    },
  );

  test("a backup of format 2 that is restored under the service takes no write until it is migrated", async () => {
    const url = await newUrl("older");
    await runSql(url, scriptFor(2));
    postgres.run("pg_dump", "--format=custom", "--file=older.dump", url);
    // Format 2 gives the next edit the id 6, both now and after the restore.
    await runSql(url, "INSERT INTO intervals (name, start_at) VALUES ('lost', now())");
    const { api } = await startHere({ DATABASE_URL: url });
    expect((await api.edits("id"))[0].id).toBe("6");

    postgres.run("pg_restore", "--clean", "--no-owner", `--dbname=${url}`, "older.dump");
    await expect(api.create({ name: "x", start: "2024" })).rejects.toThrow(/timediff migrate.*UNAVAILABLE/);
    await until(async () => (await api.fetch("/readyz")).status === 503);
    expect(await launch({ DATABASE_URL: url }, ["migrate"]).exited).toBe(0);
    await api.create({ name: "x", start: "2024" });
    expect(await api.code('mutation { undo(edit: "6") { id } }')).toBe("NOT_FOUND");
    await until(async () => (await api.fetch("/readyz")).ok);
  });

  test("the documented role can run the documented backup", async () => {
    const [url, empty] = [await newUrl("owned"), await newUrl("empty")];
    const docs = readFileSync(join(__dirname, "../../docs/databases.md"), "utf8");
    const flagsOf = (program: string) =>
      new RegExp(`^${program} (.*)`, "m").exec(docs)![1].replaceAll('"', "").split(" ");
    expect(await launch({ DATABASE_URL: url }, ["migrate"]).exited).toBe(0);
    await runSql(url, `CREATE ROLE app LOGIN; ${/GRANT [^']+/.exec(docs)![0]}`);
    const asApp = (address: string) => address.replace("tester", "app");
    const kept = await write((await startHere({ DATABASE_URL: asApp(url) })).api, "kept");

    postgres.run("pg_dump", ...flagsOf("pg_dump").map((flag) => flag.replace("$DATABASE_URL", asApp(url))));
    postgres.run(
      "pg_restore",
      ...flagsOf("pg_restore").map((flag) => flag.replace("$EMPTY_DATABASE_URL", empty)),
    );
    const { api } = await startHere({ DATABASE_URL: asApp(empty) });
    expect(await api.mutate(`undo(edit: "${kept.edit}")`, "deleted")).toEqual({ deleted: 1 });
  });

  test("a standby that missed two commits, and is promoted", async () => {
    const url = await newUrl("promoted");
    const { api } = await startHere({ DATABASE_URL: url });
    const kept = await write(api, "kept");
    postgres.run("pg_basebackup", "-d", url, "-D", "standby", "-R", "-c", "fast", "--no-sync");
    const lost = await write(api, "a", "b");

    postgres.stop("immediate");
    rmSync(postgres.path("data"), { recursive: true });
    renameSync(postgres.path("standby"), postgres.path("data"));
    postgres.start();
    postgres.run("pg_ctl", "promote", "-w", "-D", "data");
    await until(async () => (await api.fetch("/readyz")).ok);
    await expectLoss(api, kept, lost);
    await expectTold(lost);
  });
});
