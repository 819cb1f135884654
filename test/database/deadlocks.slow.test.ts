import { Client } from "pg";
import { type Api, until } from "../support/client";
import { describeOnServer, newDatabase, runSql } from "../support/databases";
import { startHere } from "../support/service";

const NAMES = Array.from({ length: 3000 }, (_, index) => `n${String(index).padStart(4, "0")}`);
const csvOf = (names: string[], round: number) =>
  `name,start,description\n${names.map((name) => `${name},2024-01-01,round ${round}`).join("\n")}`;

describeOnServer("writes that take the same rows in other orders", () => {
  test("none fails, on two replicas", async () => {
    const settings = { ...(await newDatabase("server")), STATEMENT_TIMEOUT_MS: "60000" };
    const replicas = await Promise.all([startHere(settings), startHere(settings)]);
    const { edit } = await replicas[0].api.import(csvOf(NAMES, 0));
    const writers: ((api: Api, round: number) => Promise<any>)[] = [
      (api, round) => api.import(csvOf(NAMES.toReversed(), round)),
      (api, round) =>
        api.reply(
          `mutation { updateIntervals(filter: { search: "n" }, input: { title: "t${round}" }) { id } }`,
        ),
      (api) => api.reply('mutation { deleteIntervals(filter: { search: "7" }) { id } }'),
      (api, round) =>
        api.reply("mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }", {
          inputs: NAMES.filter((_, index) => index % 50 === 0).map((name, index) => ({
            name,
            start: `202${round}`,
            title: index % 2 ? "odd" : undefined,
          })),
        }),
      async (api) => api.reply(`mutation { undo(edit: "${(await api.edits("id"))[0]?.id ?? edit}") { id } }`),
    ];
    const codes = await Promise.all(
      writers.map(async (write, index) => {
        const seen = [];
        for (let round = 1; round <= 4; round++)
          seen.push((await write(replicas[(index + round) % 2].api, round)).errors?.[0].extensions.code);
        return seen;
      }),
    );
    // An undo is rightly refused when another write has come between.
    expect(
      codes.flat().filter((code) => code && code !== "VERSION_CONFLICT" && code !== "NAME_TAKEN"),
    ).toEqual([]);
  }, 240_000);

  test.each<[string, (api: Api) => Promise<any>]>([
    ["an import", (api) => api.import(csvOf(["a", "b"], 1))],
    [
      "a bulk change",
      (api) =>
        api.reply('mutation { updateIntervals(filter: { open: true }, input: { title: "t" }) { id } }'),
    ],
    [
      "a save",
      (api) =>
        api.reply(
          'mutation { saveIntervals(inputs: [{ name: "a", start: "2020" }, { name: "b", start: "2020" }]) { id } }',
        ),
    ],
  ])("%s that deadlocks with an SQL client goes again", async (_name, write) => {
    const { DATABASE_URL: url } = await newDatabase("server");
    const { api } = await startHere({ DATABASE_URL: url });
    await api.import(csvOf(["a", "b"], 0));
    const client = new Client(url);
    await client.connect();
    // Postgres ends whichever looks for a deadlock first.
    await client.query(
      "SET deadlock_timeout = '60s'; BEGIN; SELECT FROM intervals WHERE name = 'b' FOR UPDATE",
    );
    const writing = write(api);
    const isWaitingInTurn = `SELECT FROM pg_locks AS turn JOIN pg_locks AS wait USING (pid)
      WHERE turn.locktype = 'advisory' AND NOT wait.granted AND turn.database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
    await until(async () => (await runSql(url, isWaitingInTurn)).length > 0);
    await client
      .query("SELECT FROM intervals WHERE name = 'a' FOR UPDATE; COMMIT")
      .finally(() => client.end());
    expect((await writing).errors).toBeUndefined();
    expect(await api.edits("updated")).toEqual([{ updated: 2 }, { updated: 0 }]);
  });
});
