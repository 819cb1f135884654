import fc from "fast-check";
import { Client } from "pg";
import { evenly, seeded } from "../support/arbitraries";
import { raw } from "../../src/database/sql";
import { until } from "../support/client";
import { describeOnBoth, describeOnServer, newDatabase, runSql } from "../support/databases";
import { startHere, useService } from "../support/service";

const CONTENT = "id name title description tags attributes { key value } start end timeZone createdAt";
const CHANGES =
  "subscription ($after: String) { intervalChanged(after: $after) { cursor count interval { name version } } }";
const namesIn = ({ events }: any) => events.map(({ interval }: any) => interval?.name);

describeOnBoth("history", (kind) => {
  const api = useService(kind);
  const transaction = (...statements: string[]) =>
    api.service.database.write(async (client) => {
      for (const statement of statements) await client.$executeRaw(raw(statement));
    });

  test("after any run of writes, undoing them newest first passes through every earlier state", () => {
    const step = fc.tuple(evenly(0, 10), evenly(0, 3), evenly(0, 3));
    const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 14 }), async (steps) => {
      await api.save(
        [0, 1].map((n) => ({ name: `n${n}`, start: "2020-01-01T00:00:00.000000007Z", tags: ["t1"] })),
      );
      const states = [];
      for (const [choice, a, b] of steps) {
        const [before, [last]] = [await api.list(CONTENT), await api.edits("id")];
        const id = before[a]?.id;
        const send = (call: string) => api.reply(`mutation { ${call} { id } }`);
        api.clock.advance(1000);
        await [
          () => send(`createInterval(input: { title: "T${a}", start: "202${b}" })`),
          () => send(`updateInterval(id: "${id}", input: { name: "n${b}", end: "start+${b}ns" })`),
          () => send(`deleteInterval(id: "${id}")`),
          () =>
            send(
              `saveIntervals(existing: ${a % 2 ? "MERGE" : "REPLACE"}, inputs: [{ name: "n${a}", start: "201${b}", attributes: [{ key: "k${b}", value: "v" }] }, { name: "m${b}", start: "2020" }])`,
            ),
          () =>
            send(
              `updateIntervals(filter: { withoutTags: ["t${a}"] }, input: { title: "B${b}", addTags: ["t${a}"], removeAttributes: ["k1"] })`,
            ),
          () => send(`deleteIntervals(filter: { tags: ["t${a}"] })`),
          () => api.import(`name,start,tags\nn${a},2019,t${b}\nx${b},2018,`),
          () =>
            transaction(
              `UPDATE intervals SET name = 'aside' WHERE name = 'n${a}'`,
              `UPDATE intervals SET name = 'n${a}' WHERE name = 'n${b}'`,
              `UPDATE intervals SET name = 'n${b}' WHERE name = 'aside'`,
            ),
          () =>
            transaction(
              "TRUNCATE intervals",
              `INSERT INTO intervals (name, start_at) VALUES ('n${a}', '2020-01-01')`,
            ),
          () => transaction(`UPDATE intervals SET id = gen_random_uuid() WHERE name = 'n${a}'`),
          () => send(`undo(edit: "${last?.id}")`),
        ][choice]();
        const [newest] = await api.edits("id");
        if (newest?.id !== last?.id) states.push({ before, edit: newest.id });
        else expect(await api.list(CONTENT)).toEqual(before);
      }
      for (const { before, edit } of states.reverse()) {
        await api.mutate(`undo(edit: "${edit}")`);
        expect(await api.list(CONTENT)).toEqual(before);
      }
      await api.clear();
    });
    return fc.assert(property, { ...seeded(15), endOnFailure: true });
  });

  test("a dry run, a refusal and a write that changes nothing leave no edit", async () => {
    const { id } = await api.create({ name: "a", start: "2024" });
    await api.import("name,start\nb,2024", "dryRun=true");
    await api.code('mutation { createInterval(input: { name: "a", start: "2024" }) { id } }');
    await api.mutate(`updateInterval(id: "${id}", input: { name: "a" })`);
    await transaction("UPDATE intervals SET name = name");
    await transaction(
      "INSERT INTO intervals (name, start_at) VALUES ('b', now())",
      "DELETE FROM intervals WHERE name = 'b'",
    );
    expect(await api.edits()).toEqual([{ created: 1, updated: 0, deleted: 0 }]);
  });

  test("undo names what is in its way, raises versions, and can be undone", async () => {
    const { id } = await api.create({ name: "a", start: "2024" });
    await api.mutate(`updateInterval(id: "${id}", input: { name: "b" })`);
    await api.mutate(`deleteInterval(id: "${id}")`);
    const [deletion, renaming] = await api.edits("id");
    expect(await api.get(`{ edits(first: 1, before: "${deletion.id}") { id } }`)).toEqual([renaming]);
    const undo = (edit: any) => `mutation { undo(edit: "${edit.id}") { id } }`;
    expect((await api.reply(undo(renaming))).errors).toMatchObject([
      { message: expect.stringContaining('"b"'), extensions: { code: "VERSION_CONFLICT" } },
    ]);
    await api.create({ name: "b", start: "2020" });
    expect([await api.code(undo(deletion)), await api.code(undo({ id: "junk" }))]).toEqual([
      "NAME_TAKEN",
      "NOT_FOUND",
    ]);
    await api.get(undo((await api.edits("id"))[0]));
    const undoing = await api.get(undo(deletion));
    expect(await api.list("id version history { kind before { name } }")).toEqual([
      {
        id,
        version: 3,
        history: [
          { kind: "CREATED", before: null },
          { kind: "DELETED", before: { name: "b" } },
          { kind: "UPDATED", before: { name: "a" } },
          { kind: "CREATED", before: null },
        ],
      },
    ]);
    await api.get(undo(undoing));
    expect(await api.count()).toBe(0);
  });

  test("a subscriber goes on from any cursor, even one inside an edit", async () => {
    const live = await api.subscribe(CHANGES);
    await api.save(["a", "b", "c"].map((name) => ({ name, start: "2024" })));
    await api.mutate('updateIntervals(filter: { title: "a" }, input: { title: "x" })');
    await until(() => live.events.length === 4);
    const resumed = await api.subscribe(CHANGES, { after: live.events[0].cursor });
    await api.create({ name: "d", start: "2024" });
    await until(() => resumed.events.length === 4 && live.events.length === 5);
    expect(resumed.events).toEqual(live.events.slice(1));
    for (const from of [0, 900, 1800])
      await api.save(
        Array.from({ length: 900 }, (_, index) => ({ name: `n${from + index}`, start: "2024" })),
      );
    const late = await api.subscribe(CHANGES, { after: live.events[4].cursor });
    await until(() => late.events.length > 0);
    expect(late.events.map(({ count }) => count)).toEqual([2700]);
  });

  test("with HISTORY_DAYS=0 events still come, nothing is kept, and an old cursor says to query again", async () => {
    const settings = { ...(await newDatabase(kind)), HISTORY_DAYS: "0" };
    const { api } = await startHere(settings);
    const live = await api.subscribe(CHANGES);
    await api.create({ name: "secret", start: "2024" });
    const edit = await api.mutate("deleteIntervals(filter: { open: true })");
    await until(() => live.events.length === 2);
    expect([await api.edits(), await api.code(`mutation { undo(edit: "${edit.id}") { id } }`)]).toEqual([
      [],
      "NOT_FOUND",
    ]);
    const { errors } = await api.subscribe(CHANGES, { after: live.events[0].cursor });
    await until(() => errors.length > 0);
    expect(errors[0].message).toContain("Query again");
    if (kind === "server")
      await until(
        async () => (await runSql(settings.DATABASE_URL, "SELECT FROM interval_revisions")).length === 0,
      );
  });
});

describeOnServer("with two databases or replicas", () => {
  test("two transactions that commit out of order are both heard, live and from a cursor", async () => {
    const settings = await newDatabase("server");
    const [first, second] = await Promise.all([startHere(settings), startHere(settings)]);
    const live = await first.api.subscribe(CHANGES);
    const slow = new Client(settings.DATABASE_URL);
    await slow.connect();
    await slow.query("BEGIN; INSERT INTO intervals (name, start_at) VALUES ('begun first', now())");
    await second.api.create({ name: "committed first", start: "2024" });
    await until(() => live.events.length === 1);
    await slow.query("COMMIT").finally(() => slow.end());
    const resumed = await second.api.subscribe(CHANGES, { after: live.events[0].cursor });
    await until(() => live.events.length === 2 && resumed.events.length === 1);
    expect([namesIn(live), namesIn(resumed)]).toEqual([["committed first", "begun first"], ["begun first"]]);
  });
});
