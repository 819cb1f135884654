/** Clients that want the same room or the same timer at once, on two replicas and in SQL. */
import { Client } from "pg";
import { type Api, until } from "../support/client";
import { describeOnBoth, describeOnServer, newDatabase, runSql } from "../support/databases";
import { startHere } from "../support/service";

const CREATE =
  "mutation ($input: IntervalInput!, $stopping: IntervalFilter) { createInterval(input: $input, stopping: $stopping) { id } }";
const SAVE = "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }";
const having = (key: string, value: unknown) => ({ attributes: [{ key, value: `${value}` }] });
const addRule = (api: Api, key: string) => api.mutate(`addOverlapRule(attribute: "${key}")`, "tag");
const atOnce = (count: number, send: (index: number) => Promise<any>) =>
  Promise.all(Array.from({ length: count }, (_, index) => send(index)));

describeOnBoth("at once", (kind) => {
  async function replicas() {
    const settings = await newDatabase(kind);
    const runs = await atOnce(kind === "server" ? 2 : 1, () => startHere(settings));
    return (index: number): Api => runs[index % runs.length].api;
  }

  test("of many who book one room, one wins, and all others are told who", async () => {
    const replica = await replicas();
    await atOnce(2, (index) => addRule(replica(index), "room"));
    for (let room = 0; room < 20; room++) {
      const replies = await atOnce(room % 2 ? 2 : 12, (index) => {
        const input = {
          name: `${room} ${index}`,
          start: `2025-03-04T09:${10 + index}Z`,
          end: "start+1h",
          ...having("room", room),
        };
        if (index === 5)
          return replica(index).import(`name,start,attribute:room\n${input.name},${input.start},${room}`);
        return index % 3 === 2
          ? replica(index).reply(SAVE, { inputs: [input] })
          : replica(index).reply(CREATE, { input });
      });
      const { nodes } = await replica(0).get(
        "query ($filter: IntervalFilter) { intervals(filter: $filter) { nodes { id } } }",
        {
          filter: having("room", room),
        },
      );
      expect(nodes).toHaveLength(1);
      expect(replies.flatMap(({ errors = [] }) => errors.map(({ extensions }: any) => extensions))).toEqual(
        replies.slice(1).map(() => ({ code: "OVERLAP", conflict: nodes[0].id })),
      );
    }
  });

  test.each([false, true])(
    "switches all succeed, and leave one timer each (with a rule: %s)",
    async (hasRule) => {
      const replica = await replicas();
      if (hasRule) await addRule(replica(0), "user");
      for (let round = 0; round < 10; round++) {
        await atOnce(12, (index) => {
          const user = having("user", `${round % 5} ${index % 3}`);
          return replica(index).get(CREATE, {
            input: { title: "Work", start: "now", ...user },
            stopping: user,
          });
        });
        const { groups } = await replica(0).get(
          '{ intervalStats(filter: { open: true }) { groups(by: ATTRIBUTE, attribute: "user") { stats { count } } } }',
        );
        expect(groups).toEqual(Array(3 * Math.min(round + 1, 5)).fill({ stats: { count: 1 } }));
      }
      const ends = await atOnce(8, async (index) => {
        const [{ id }] = (await replica(0).get("{ intervals(sort: CREATED_AT, last: 1) { nodes { id } } }"))
          .nodes;
        return (await replica(index).mutate(`stopInterval(id: "${id}")`, "end")).end;
      });
      expect(new Set(ends).size).toBe(1);
    },
  );
});

describeOnServer("beside an open SQL transaction", () => {
  const insert = (name: string, room: string) =>
    `INSERT INTO intervals (name, start_at, attributes) VALUES ('${name}', '2025-03-04Z', '{"room":"${room}"}')`;

  async function withRivals(
    use: (api: Api, first: Client, second: Client, someoneWaits: () => Promise<void>) => Promise<void>,
  ) {
    const { DATABASE_URL: url } = await newDatabase("server");
    const { api } = await startHere({ DATABASE_URL: url, STATEMENT_TIMEOUT_MS: "5000" });
    await addRule(api, "room");
    const [first, second] = [new Client(url), new Client(url)];
    await Promise.all([first.connect(), second.connect()]);
    await first.query(`BEGIN; ${insert("held", "A")}`);
    const waits =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'";
    await use(api, first, second, () => until(async () => (await runSql(url, waits)).length > 0)).finally(
      () => Promise.all([first.end(), second.end()]),
    );
  }

  test.each([
    ["COMMIT", "OVERLAP"],
    ["ROLLBACK", undefined],
  ])("a booking waits for its %s", (end, code) =>
    withRivals(async (api, first, _second, someoneWaits) => {
      const booking = api.code(CREATE, { input: { name: "b", start: "2025-03-05", ...having("room", "A") } });
      await someoneWaits();
      await first.query(end);
      expect(await booking).toBe(code);
    }),
  );

  test("a commit that waits for a rival holds up no other write", () =>
    withRivals(async (api, first, second, someoneWaits) => {
      await second.query(`BEGIN; ${insert("harmless", "B")}; ${insert("rival", "A")}`);
      const committing = second.query("COMMIT").catch(({ code }) => code);
      await someoneWaits();
      await api.create({ name: "meanwhile", start: "2024" });
      await first.query("COMMIT");
      expect(await committing).toBe("23P01");
      expect(await api.list("name")).toEqual([{ name: "held" }, { name: "meanwhile" }]);
    }));

  test.each(["", "SET CONSTRAINTS ALL IMMEDIATE;"])("several statements are still one edit (%s)", (setting) =>
    withRivals(async (api, first) => {
      await first.query(`${setting} ${insert("b", "B")}; ${insert("c", "C")}; commit`);
      expect(await api.edits()).toEqual([{ created: 3, updated: 0, deleted: 0 }]);
    }),
  );

  test("a new rule that waits for the table lets reads through", () =>
    withRivals(async (api, first) => {
      const adding = addRule(api, "user");
      for (let reads = 0; reads < 30; reads++) expect(await api.count()).toBe(0);
      await first.query("COMMIT");
      await adding;
      expect(await api.get("{ overlapRules { attribute } }")).toHaveLength(2);
    }));
});
