import { Mailbox } from "../../src/intervals/live/mailbox";
import { until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const CHANGES = "subscription { intervalChanged { kind id count interval { name version } } }";
const WATCH =
  'subscription ($id: ID!, $every: DurationInput! = "1s") { watchInterval(id: $id, every: $every) { name elapsed { seconds } } }';
const many = (count: number, start = "2024") =>
  Array.from({ length: count }, (_, index) => ({ name: `n${index}`, start }));

describeOnBoth("subscriptions", (kind) => {
  const api = useService(kind);

  test("each committed change comes once, in order, with the interval as it then was", async () => {
    const { events } = await api.subscribe(CHANGES);
    const { id } = await api.create({ name: "a", start: "now" });
    await api.import("name,start\nrehearsal,2024", "dryRun=true");
    // Too large for a notification, so it is fetched.
    await api.get(
      `mutation { updateInterval(id: "${id}", input: { description: "${"é".repeat(9000)}" }) { id } }`,
    );
    await until(() => events.length === 2);
    await api.sql("SELECT pg_notify('timediff_intervals', 'junk')::text");
    await api.sql("DELETE FROM intervals");
    await until(() => events.length === 3);
    expect(events).toEqual([
      { kind: "CREATED", id, count: 1, interval: { name: "a", version: 1 } },
      { kind: "UPDATED", id, count: 1, interval: { name: "a", version: 2 } },
      { kind: "DELETED", id, count: 1, interval: null },
    ]);
  });

  test("a large write comes as one event, and a watcher still sees its interval change", async () => {
    const [{ id }] = await api.save(many(1, "now"));
    const watched = await api.subscribe(WATCH, { id });
    // The feed has now passed the first write, which the next subscriber could otherwise still hear.
    await until(() => watched.events.length === 1);
    const { events } = await api.subscribe(CHANGES);
    await api.save(many(2500, "now-7s"));
    await api.sql("DELETE FROM intervals WHERE name <> 'n0'");
    await until(() => events.length === 3 && watched.events.length >= 2);
    expect(events.map(({ kind, count }) => [kind, count])).toEqual([
      ["CREATED", 2499],
      ["UPDATED", 1],
      ["DELETED", 2499],
    ]);
    expect(watched.events[1].elapsed.seconds).toBe(7);
  });

  test("watchInterval sends at once, at each tick and at each change, and ends on deletion", async () => {
    const { id } = await api.create({ name: "a", start: "now" });
    const watched = await api.subscribe(WATCH, { id, every: "5s" });
    await until(() => watched.events.length === 1);
    api.clock.advance(5000);
    await until(() => watched.events.length === 2);
    await api.get(`mutation { updateInterval(id: "${id}", input: { name: "b" }) { id } }`);
    await api.get(`mutation { deleteInterval(id: "${id}") { id } }`);
    await until(() => watched.isOver);
    expect(watched.events.map(({ name, elapsed }) => `${name} ${elapsed.seconds}`)).toEqual([
      "a 0",
      "a 5",
      "b 5",
    ]);
    expect(api.clock.timers.size).toBe(0);
  });

  test("watchInterval follows a row whose version was set below zero in SQL", async () => {
    const { id } = await api.create({ name: "a", start: "now" });
    await api.sql("UPDATE intervals SET version = -5");
    const { events } = await api.subscribe(WATCH, { id });
    await until(() => events.length > 0);
    await api.mutate(`updateInterval(id: "${id}", input: { name: "b" })`);
    await until(() => events.length > 1);
    expect(events.map(({ name }) => name)).toEqual(["a", "b"]);
  });

  test("watchInterval takes no late notice for news", async () => {
    const notices = jest.spyOn(api.service.database.events, "emit").mockReturnValue(false);
    const { id } = await api.create({ name: "a", start: "now" });
    await api.sql("UPDATE intervals SET name = 'b'");
    await api.mutate(`deleteInterval(id: "${id}")`);
    await api.mutate(`undo(edit: "${(await api.edits("id"))[0].id}")`);
    const watched = await api.subscribe(WATCH, { id });
    await until(() => watched.events.length > 0);
    notices.mockRestore();
    await api.mutate(`updateInterval(id: "${id}", input: { name: "c" })`);
    await until(() => watched.isOver || watched.events.at(-1).name === "c");
    expect([watched.events.map(({ name }) => name), watched.isOver]).toEqual([["b", "c"], false]);
  });

  test("a refused or stopped watch leaves no timer behind", async () => {
    const { id } = await api.create({ name: "a", start: "now" });
    for (const [variables, code] of [
      [{ id, every: "99ms" }, "BAD_USER_INPUT"],
      [{ id, every: "1M" }, "BAD_USER_INPUT"],
      [{ id: "x" }, "NOT_FOUND"],
    ] as const) {
      const { errors } = await api.subscribe(WATCH, variables);
      await until(() => errors.length > 0);
      expect(errors[0].extensions.code).toBe(code);
    }
    const watched = await api.subscribe(WATCH, { id, every: "100ms" });
    await until(() => watched.events.length > 0);
    expect(api.clock.timers.size).toBe(1);
    watched.stop();
    await until(() => api.clock.timers.size === 0);
  });
});

test("a subscriber that takes nothing holds a bounded backlog, which still accounts for every event", async () => {
  const mailbox = new Mailbox<number>(
    10,
    (counts) => counts.reduce((a, b) => a + b),
    () => undefined,
  );
  for (let sent = 0; sent < 1000; sent++) mailbox.put(1);
  mailbox.close();
  const received = [];
  for await (const count of mailbox) received.push(count);
  expect(received.length).toBeLessThanOrEqual(10);
  expect(received.reduce((a, b) => a + b)).toBe(1000);
});
