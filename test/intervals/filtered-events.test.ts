import fc from "fast-check";
import { seeded } from "../support/arbitraries";
import { until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { filter, inputOf, matching, rows, textOf } from "./model";

const CHANGES = `subscription ($filter: IntervalFilter, $after: String) { intervalChanged(filter: $filter, after: $after) {
  cursor kind count before { name attribute(key: "room") } interval { name attribute(key: "room") } } }`;
const inRoom = (value: string) => ({ attributes: [{ key: "room", value }] });
const many = (count: number, prefix: string, room: string) =>
  Array.from({ length: count }, (_, index) => ({
    name: `${prefix}${index}`,
    start: "2024",
    ...inRoom(room),
  }));
const told = ({ events }: any) =>
  events.map(({ kind, count, before, interval }: any) =>
    [kind, count, before?.attribute ?? "-", interval?.attribute ?? "-"].join(" "),
  );

describeOnBoth("events with a filter", (kind) => {
  const api = useService(kind);
  afterEach(() => jest.restoreAllMocks());

  async function subscribe(variables: Record<string, unknown>) {
    const heard = await api.subscribe(CHANGES, variables);
    return Object.assign(heard, { has: (count: number) => until(() => heard.events.length >= count) });
  }

  test("an interval is heard as it comes, leaves and is deleted, from any cursor", async () => {
    const [all, room] = [await subscribe({}), await subscribe({ filter: inRoom("A") })];
    await api.save([...many(2, "a", "A"), ...many(2, "b", "B")]);
    await api.save(many(1, "a", "B"));
    await api.save(many(1, "b", "C"));
    await api.sql("DELETE FROM intervals");
    await Promise.all([all.has(10), room.has(4)]);
    expect(told(room)).toEqual(["CREATED 1 - A", "CREATED 1 - A", "UPDATED 1 A B", "DELETED 1 A -"]);
    for (const [index, { cursor }] of all.events.slice(0, 6).entries()) {
      const expected = all.events.slice(index + 1).filter((event) => JSON.stringify(event).includes('"A"'));
      const resumed = await subscribe({ filter: inRoom("A"), after: cursor });
      await resumed.has(expected.length);
      expect(resumed.events).toEqual(expected);
    }
  });

  test("a large write and a long backlog count only what matches", async () => {
    const [room, quiet] = [
      await subscribe({ filter: inRoom("A") }),
      await subscribe({ filter: inRoom("Q") }),
    ];
    await api.save([...many(1, "first", "A"), ...many(1, "q", "Q")]);
    await api.save([...many(1100, "b", "B"), ...many(3, "a", "A")]);
    for (const prefix of ["c", "d", "e"]) await api.save(many(700, prefix, "C"));
    await api.mutate('deleteIntervals(filter: { withoutTags: "kept" })');
    await Promise.all([room.has(3), quiet.has(2)]);
    expect(told(room)).toEqual(["CREATED 1 - A", "CREATED 3 - A", "DELETED 4 A -"]);
    expect(told(quiet)).toEqual(["CREATED 1 - Q", "DELETED 1 Q -"]);

    const after = room.events[0].cursor;
    const [again, busy] = [
      await subscribe({ filter: inRoom("A"), after }),
      await subscribe({ filter: inRoom("C"), after }),
    ];
    await Promise.all([again.has(2), busy.has(1)]);
    expect(told(again)).toEqual(told(room).slice(1));
    expect(told(busy)).toEqual(["DELETED 4200 C -"]);
  });

  test("today moves on, and a filter that cannot be read is refused", async () => {
    const today = await subscribe({ filter: { containedIn: "today" } });
    api.clock.advance(86_400_000);
    await api.create({ name: "the day before", start: "yesterday 9:00", end: "start+1h" });
    await api.create({ name: "that day", start: "today 9:00", end: "start+1h" });
    await today.has(1);
    expect(today.events[0].interval.name).toBe("that day");
    const { errors } = await subscribe({ filter: { overlaps: "banana" } });
    await until(() => errors.length > 0);
    expect(errors[0].extensions).toMatchObject({ field: "overlaps" });
  });

  test("a thousand filters cost a write a few statements", async () => {
    const sockets = Array.from({ length: 20 }, () => api.socket());
    const heard = await Promise.all(
      Array.from({ length: 1000 }, (_, room) =>
        api.subscribe(CHANGES, { filter: inRoom(`${room}`) }, sockets[room % 20]),
      ),
    );
    await api.save(many(1, "warm", "0"));
    await until(() => heard[0].events.length === 1);
    const { database } = api.service;
    const [read, statements] = [database.read.bind(database), jest.fn()];
    const counting = (client: any) =>
      new Proxy(client, { get: (_, method) => (sql: any) => (statements(), client[method](sql)) });
    jest
      .spyOn(database, "read")
      .mockImplementation((what: any) =>
        read(typeof what === "function" ? (client) => what(counting(client)) : (statements(), what)),
      );
    await api.save(many(1, "a", "777"));
    await until(() => heard[777].events.length === 1);
    expect(statements.mock.calls.length).toBeGreaterThan(0);
    expect(statements.mock.calls.length).toBeLessThan(12);
    expect(heard.flatMap(({ events, errors }) => [...events, ...errors])).toHaveLength(2);
  });

  test("against the model: each filter hears what matches before or after", () => {
    const property = fc.asyncProperty(
      rows,
      fc.array(filter, { minLength: 12, maxLength: 12 }),
      async (all, filters) => {
        await api.clear();
        const socket = api.socket();
        const plain = await api.subscribe(CHANGES, {}, socket);
        await api.create({ name: "mark", start: "2024" });
        await until(() => plain.events.at(-1)?.interval?.name === "mark");
        const after = plain.events.at(-1).cursor;
        const heard = await Promise.all(
          filters.map((each) => api.subscribe(CHANGES, { filter: inputOf(each), after }, socket)),
        );
        const moved = all.map((row, index) => ({
          ...row,
          ...{ ...all[(index + 1) % all.length], name: row.name, title: row.title },
        }));
        for (const state of [all, moved])
          await api.save(
            state.map((row) => ({
              ...row,
              description: state === all ? "" : "-",
              start: textOf(row.start),
              end: row.end && textOf(row.end),
            })),
          );
        await api.sql("DELETE FROM intervals WHERE name <> 'mark'");
        for (const [index, each] of filters.entries()) {
          const [first, second] = [all, moved].map((state) => matching(state, each).map(({ name }) => name));
          const expected = Object.entries({
            CREATED: first,
            UPDATED: [...new Set([...first, ...second])],
            DELETED: second,
          }).flatMap(([kind, names]) => names.map((name) => `${kind} ${name}`));
          await until(() => heard[index].events.length >= expected.length);
          expect(
            heard[index].events
              .map(({ kind, before, interval }) => `${kind} ${(before ?? interval).name}`)
              .sort(),
          ).toEqual(expected.sort());
        }
        await socket.dispose();
      },
    );
    return fc.assert(property, { ...seeded(6), endOnFailure: true });
  });
});
