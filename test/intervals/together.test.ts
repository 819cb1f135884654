/** Lookups, pages and creations that arrive together share their way to the database, and nothing else. */
import { Client } from "pg";
import { Database } from "../../src/database/database";
import { Scope } from "../../src/database/scope";
import { draftOf } from "../../src/intervals/rules";
import { IntervalStore } from "../../src/intervals/store";
import { TimeReader } from "../../src/parse/time-reader";
import { UNMETERED } from "../../src/base/limits";
import { until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

describeOnBoth("at the same moment", (kind) => {
  const api = useService(kind);
  afterEach(() => jest.restoreAllMocks());

  /** Through the store, since requests cannot be made to arrive in one turn of the event loop. Each gives a name or a code. */
  function createAll(inputs: object[], scope = Scope.OF_SERVICE) {
    const store = new IntervalStore(api.service.database.within(scope));
    const reader = new TimeReader(undefined, api.clock, UNMETERED);
    return inputs.map((input) =>
      store.creator
        .create(
          {
            draft: draftOf({ start: "2024", ...input }, reader, Scope.OF_SERVICE),
            isNameMade: !("name" in input),
          },
          api.clock.now(),
        )
        .then(
          ({ name }) => name,
          ({ code }) => code,
        ),
    );
  }
  const named = (...names: string[]) => names.map((name) => ({ name }));

  test("a creation that the commit finds outside the scope is refused alone", async () => {
    const attributes = [{ key: "user", value: "u7" }];
    const outcomes = createAll(
      [{ name: "own", attributes }, { name: "other" }],
      new Scope("u7", attributes, attributes),
    );
    expect(await Promise.all(outcomes)).toEqual(["own", "FORBIDDEN"]);
  });

  test("the database itself refuses the creations of a caller who only reads", async () => {
    const outcomes = createAll(named("a", "b"), new Scope("reader", [], null));
    expect([await Promise.all(outcomes), await api.count()]).toEqual([["FORBIDDEN", "FORBIDDEN"], 0]);
  });

  test("lookups share a statement, and each gets its own interval", async () => {
    const [a, b] = await api.save([
      { name: "a", start: "2024" },
      { name: "b", start: "2024" },
    ]);
    const ids = [b.id, "00000000-0000-4000-8000-000000000000", a.id.toUpperCase(), "no id", b.id];
    const query = jest.spyOn(Database.prototype, "read");
    const { data } = await api.reply(
      `{ ${ids.map((id, index) => `i${index}: interval(id: "${id}") { name }`)} }`,
    );
    expect(Object.values(data)).toEqual([{ name: "b" }, null, { name: "a" }, null, { name: "b" }]);
    expect(query.mock.calls.filter(([{ sql }]: any) => sql?.includes("FROM intervals"))).toHaveLength(1);
  });

  test("pages share a statement, and each gets its own rows", async () => {
    const names = [...'abcdefghij"\\é'].sort();
    await api.save(names.map((name, index) => ({ name, start: `20${10 + index}` })));
    const reads = jest.spyOn(Database.prototype, "read");
    for (const sort of ["NAME", "START"]) {
      const { edges } = await api.get(`{ intervals(sort: ${sort}) { edges { cursor } } }`);
      const pages = edges.map(
        ({ cursor }: any, index: number) =>
          `p${index}: intervals(sort: ${sort}, first: 2, after: "${cursor}") { nodes { name } pageInfo { hasNextPage } }`,
      );
      reads.mockClear();
      expect(Object.values((await api.reply(`{ ${pages} }`)).data)).toEqual(
        names.map((_, index) => ({
          nodes: named(...names.slice(index + 1, index + 3)),
          pageInfo: { hasNextPage: index + 3 < names.length },
        })),
      );
      expect(reads.mock.calls.filter(([{ sql }]: any) => sql?.includes("FROM intervals"))).toHaveLength(2);
    }
  });

  test("creations share a commit, and each is an edit that is heard and undone alone", async () => {
    const { events } = await api.subscribe("subscription { intervalChanged { interval { name } } }");
    expect(await Promise.all(createAll(named("a", "b", "c")))).toEqual(["a", "b", "c"]);
    expect(await api.sql("SELECT DISTINCT xmin::text FROM intervals")).toHaveLength(1);
    await until(() => events.length === 3);
    expect(events.map(({ interval }) => interval.name)).toEqual(["a", "b", "c"]);
    const edits = await api.edits("id created");
    expect(edits.map(({ created }: any) => created)).toEqual([1, 1, 1]);
    await api.mutate(`undo(edit: "${edits[1].id}")`);
    expect(await api.list("name")).toEqual(named("a", "c"));
  });

  test("a name goes to the first, and made names stay apart", async () => {
    const outcomes = await Promise.all(createAll([...named("a", "a"), { title: "t" }, { title: "t" }]));
    expect(outcomes.slice(0, 2)).toEqual(["a", "NAME_TAKEN"]);
    expect([await api.count(), (await api.edits()).length]).toEqual([3, 3]);
  });

  test.each([
    ["at once", "CHECK (name <> 'bad')"],
    ["at the commit", "UNIQUE (description) DEFERRABLE INITIALLY DEFERRED"],
  ])("one that a rule refuses %s fails alone", async (_, rule) => {
    await api.create({ name: "first", start: "2024", description: "same" });
    await api.sql(`ALTER TABLE intervals ADD CONSTRAINT own_rule ${rule}`);
    const outcomes = await Promise.all(
      createAll([{ name: "a" }, { name: "bad", description: "same" }, { name: "c" }]),
    );
    await api.sql("ALTER TABLE intervals DROP CONSTRAINT own_rule");
    expect(outcomes).toEqual(["a", "BAD_USER_INPUT", "c"]);
    expect(await api.list("name")).toEqual(named("a", "c", "first"));
  });

  if (kind === "server") {
    test("one that waits for a lock holds up no other", async () => {
      const holder = new Client(api.settings.DATABASE_URL);
      await holder.connect();
      await holder.query("BEGIN; INSERT INTO intervals (name, start_at) VALUES ('held', now())");
      const [a, held, c] = createAll(named("a", "held", "c"));
      expect([await a, await c]).toEqual(["a", "c"]);
      await holder.end();
      expect(await held).toBe("held");
    });
  }
});
