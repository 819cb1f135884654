/** The tables and their triggers, as a writer outside the service uses them. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Client } from "pg";
import { evenly, seeded } from "../support/arbitraries";
import { raw } from "../../src/database/sql";
import { until } from "../support/client";
import { describeOnBoth, describeOnServer, newDatabase, runSql, scratchFolder } from "../support/databases";
import { launch } from "../support/processes";
import { startHere, useService } from "../support/service";

const CONTENT = "id name title description tags start end createdAt";
const insert = (name: string) => `INSERT INTO intervals (name, start_at) VALUES ('${name}', '2024-01-01')`;
const COPY =
  "id, name, description || '+', tags, start_at, start_nanos, end_at, end_nanos, time_zone, version, created_at, updated_at";

describeOnBoth("a writer in SQL", (kind) => {
  const api = useService(kind);
  const transaction = (...statements: string[]) =>
    api.service.database.write(async (client) => {
      for (const statement of statements) await client.$executeRaw(raw(statement));
    });

  test("a row at the highest version is refused by every kind of change, and can be deleted", async () => {
    const { id } = await api.create({ name: "a", start: "2023" });
    await transaction("UPDATE intervals SET version = 2147483647");
    for (const call of [
      `updateInterval(id: "${id}", input: { title: "b" })`,
      'stopInterval(name: "a")',
      'saveIntervals(inputs: { name: "a", start: "2022" })',
      'updateIntervals(filter: { title: "a" }, input: { addTags: "b" })',
      'createInterval(input: { name: "b", start: "now" }, stopping: { open: true })',
      `undo(edit: "${(await api.edits("id"))[0].id}")`,
    ])
      expect((await api.reply(`mutation { ${call} { id } }`)).errors).toMatchObject([
        { message: expect.stringContaining("highest version"), extensions: { code: "LIMIT_EXCEEDED" } },
      ]);
    expect((await api.import("name,start\na,2021")).errors[0].extensions.code).toBe("LIMIT_EXCEEDED");
    expect(await api.mutate(`deleteInterval(id: "${id}")`, "version")).toEqual({ version: 2147483647 });
  });

  test("tags with NULL, repeats or inner lists open everywhere", async () => {
    const { events } = await api.subscribe("subscription { intervalChanged { interval { tags } } }");
    await transaction(`INSERT INTO intervals (name, start_at, end_at, tags) VALUES
      ('a', '2024-01-01', '2024-01-02', '{x,NULL,x}'), ('b', '2024-01-01', '2024-01-02', '{{x,NULL},{y,z}}')`);
    const tags = [{ tags: ["x", "x"] }, { tags: ["x", "y", "z"] }];
    expect(await api.list("tags")).toEqual(tags);
    expect(await api.get('{ interval(name: "b") { tags } }')).toEqual(tags[1]);
    await until(() => events.length === 2);
    expect(events.map(({ interval }) => interval)).toEqual(expect.arrayContaining(tags));
    for (const type of ["csv", "xlsx", "ics"]) {
      const file = Buffer.from(await (await api.fetch(`/export.${type}`)).arrayBuffer());
      expect(await api.import(file, "dryRun=true")).toMatchObject({ rows: 2, created: 0 });
    }
    expect((await api.get("{ intervalStats { groups(by: TAG) { key stats { count } } } }")).groups).toEqual(
      [
        ["x", 2],
        ["y", 1],
        ["z", 1],
      ].map(([key, count]) => ({ key, stats: { count } })),
    );

    const edit = await api.mutate(
      'updateIntervals(filter: { tags: ["x"] }, input: { addTags: ["new"], removeTags: ["x"] })',
    );
    expect(await api.list("tags history(first: 1) { before { tags } }")).toEqual([
      { tags: ["new"], history: [{ before: tags[0] }] },
      { tags: ["y", "z", "new"], history: [{ before: tags[1] }] },
    ]);
    await api.mutate(`undo(edit: "${edit.id}")`);
    const { id } = await api.get('{ interval(name: "a") { id } }');
    expect(await api.mutate(`deleteInterval(id: "${id}")`, "tags")).toEqual(tags[0]);
  });

  test("a row that one statement deletes and inserts again is updated", async () => {
    await api.create({ name: "a", start: "2024", description: "d" });
    const before = await api.list(CONTENT);
    await transaction(
      `WITH gone AS (DELETE FROM intervals RETURNING *), again AS (INSERT INTO intervals SELECT ${COPY} FROM gone LIMIT 1) SELECT`,
    );
    const [{ id, ...counts }] = await api.edits("id created updated deleted");
    expect(counts).toEqual({ created: 0, updated: 1, deleted: 0 });
    await api.mutate(`undo(edit: "${id}")`);
    expect(await api.list(CONTENT)).toEqual(before);
  });

  test("any transaction is one edit of its net effect, whatever its statements and the owner's triggers do", async () => {
    await transaction(
      `CREATE FUNCTION follow_up() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.title = 'touch' THEN UPDATE intervals SET title = 'touched' WHERE id = NEW.id; END IF;
        IF NEW.title = 'drop' THEN DELETE FROM intervals WHERE id = NEW.id; END IF;
        RETURN NULL; END $$`,
      "CREATE TRIGGER follow_up AFTER INSERT OR UPDATE ON intervals FOR EACH ROW EXECUTE FUNCTION follow_up()",
    );
    const statementsFor = (name: string, title: string) => {
      const gone = `WITH gone AS (DELETE FROM intervals WHERE name = '${name}' RETURNING *)`;
      return [
        `INSERT INTO intervals (name, title, start_at) VALUES ('${name}', '${title}', '2024-01-01') ON CONFLICT DO NOTHING`,
        `INSERT INTO intervals (name, title, start_at) VALUES ('${name}', '${title}', '2024-01-01'), ('${name}x', '${title}', '2024-01-01')
          ON CONFLICT (name) DO UPDATE SET title = excluded.title`,
        `UPDATE intervals SET title = '${title}', description = 'u' WHERE name = '${name}'`,
        `UPDATE intervals SET title = NULL, description = 'd' WHERE name = '${name}'`,
        `DELETE FROM intervals WHERE name = '${name}'`,
        // The deletion is recorded first in one of these, and last in the other.
        `${gone} INSERT INTO intervals SELECT ${COPY}, '${title}' FROM gone`,
        `${gone} INSERT INTO intervals SELECT ${COPY}, '${title}' FROM gone LIMIT 1`,
        `${gone} INSERT INTO intervals SELECT * FROM gone LIMIT 1`,
        "SET CONSTRAINTS ALL IMMEDIATE",
        `DO $$ BEGIN DELETE FROM intervals WHERE name = '${name}'; SET CONSTRAINTS ALL IMMEDIATE; RAISE 'undone'; EXCEPTION WHEN raise_exception THEN END $$`,
      ];
    };
    const step = fc.tuple(evenly(0, 9), evenly(0, 2), fc.constantFrom("plain", "touch", "drop"));
    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 5 }), async (steps) => {
      await api.clear();
      await api.save([0, 1].map((n) => ({ name: `n${n}`, start: "2020", description: "d" })));
      const before = await api.list(CONTENT);
      await transaction(...steps.map(([choice, n, title]) => statementsFor(`n${n}`, title)[choice]));
      const edits = await api.edits("id");
      expect(edits.length).toBeLessThanOrEqual(2);
      if (edits.length === 2) await api.mutate(`undo(edit: "${edits[0].id}")`);
      expect(await api.list(CONTENT)).toEqual(before);
    });
    await fc.assert(property, seeded(80)).finally(() => transaction("DROP FUNCTION follow_up CASCADE"));
  });

  test.each([
    ["a check", "ADD CONSTRAINT own_rule CHECK (title <> 'bad')"],
    ["a unique key", "ADD CONSTRAINT own_rule UNIQUE (title)"],
    [
      "a key that is checked at the commit",
      "ADD CONSTRAINT own_rule UNIQUE (title) DEFERRABLE INITIALLY DEFERRED",
    ],
    ["an exclusion", "ADD CONSTRAINT own_rule EXCLUDE (title WITH =)"],
  ])("the owner's own rule is named when it refuses a write: %s", async (_kind, rule) => {
    const [{ id }] = await api.save(["a", "b"].map((name) => ({ name, start: "2024" })));
    if (!rule.includes("CHECK")) await api.create({ name: "c", title: "bad", start: "2024" });
    const before = await api.list(CONTENT);
    await transaction(`ALTER TABLE intervals ${rule}`);
    const replies = [await api.import("name,title,start\nd,bad,2024", "column.name=name")];
    for (const call of [
      'createInterval(input: { name: "d", title: "bad", start: "2024" })',
      'saveIntervals(inputs: [{ name: "a", title: "bad", start: "2024" }])',
      `updateInterval(id: "${id}", input: { title: "bad" })`,
      'updateIntervals(filter: { search: "a" }, input: { title: "bad" })',
    ])
      replies.push(await api.reply(`mutation { ${call} { id } }`));
    await transaction("ALTER TABLE intervals DROP CONSTRAINT own_rule");
    for (const { errors } of replies)
      expect(errors).toMatchObject([
        { message: expect.stringContaining('"own_rule"'), extensions: { code: "BAD_USER_INPUT" } },
      ]);
    expect(await api.list(CONTENT)).toEqual(before);
  });

  test("so is a foreign key to an interval, and what the owner's trigger says is passed on", async () => {
    const { id } = await api.create({ name: "a", start: "2024" });
    await transaction(
      "CREATE TABLE invoices (interval_id uuid CONSTRAINT billed REFERENCES intervals)",
      `INSERT INTO invoices VALUES ('${id}')`,
      "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'The month is closed'; END $$",
      "CREATE TRIGGER refuse BEFORE UPDATE ON intervals FOR EACH ROW EXECUTE FUNCTION refuse()",
    );
    const replies = [
      await api.reply(`mutation { deleteInterval(id: "${id}") { id } }`),
      await api.reply(`mutation { updateInterval(id: "${id}", input: { title: "b" }) { id } }`),
    ];
    await transaction("DROP TABLE invoices", "DROP FUNCTION refuse CASCADE");
    expect(replies.map(({ errors }) => errors[0])).toMatchObject(
      ['"billed"', "The month is closed"].map((words) => ({
        message: expect.stringContaining(words),
        extensions: { code: "BAD_USER_INPUT" },
      })),
    );
  });

  test("what the owner's trigger makes of a row is the answer, and one that it skips or renames is refused", async () => {
    await transaction(
      `CREATE FUNCTION amend() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.title = 'own code' THEN RAISE 'Not today' USING ERRCODE = 'U0001'; END IF;
        NEW.name := lower(NEW.name);
        RETURN CASE WHEN NEW.title = 'skip' THEN NULL ELSE NEW END; END $$`,
      "CREATE TRIGGER amend BEFORE INSERT OR UPDATE ON intervals FOR EACH ROW EXECUTE FUNCTION amend()",
    );
    try {
      const { id, name } = await api.create({ name: "A", start: "2024" }, "id name");
      const update = (input: string) => `updateInterval(id: "${id}", input: { ${input} })`;
      expect([name, await api.mutate(update('name: "B"'), "name")]).toEqual(["a", { name: "b" }]);
      for (const call of [
        update('title: "skip"'),
        update('title: "own code"'),
        'saveIntervals(inputs: [{ name: "C", start: "2024" }])',
      ])
        expect(await api.code(`mutation { ${call} { id } }`)).toBe("BAD_USER_INPUT");
      expect(await api.list("title")).toEqual([{ title: "b" }]);
    } finally {
      await transaction("DROP FUNCTION amend CASCADE");
    }
  });

  test("writes as a replica leave no edit", async () => {
    await transaction("SET LOCAL session_replication_role = replica", insert("a"));
    expect([await api.count(), await api.edits()]).toEqual([1, []]);
  });
});

describeOnServer("a client on its own connection", () => {
  async function connected() {
    const settings = await newDatabase("server");
    const { api } = await startHere({ ...settings, STATEMENT_TIMEOUT_MS: "3000" });
    const client = new Client(settings.DATABASE_URL).on("error", () => undefined);
    await client.connect();
    return { api, client, settings };
  }

  test.each([
    ["before", ["SET CONSTRAINTS ALL IMMEDIATE", insert("a"), insert("b")]],
    ["between", [insert("a"), "SET CONSTRAINTS ALL IMMEDIATE", insert("b"), "SET CONSTRAINTS ALL IMMEDIATE"]],
  ])(
    "SET CONSTRAINTS ALL IMMEDIATE %s its writes holds up no one, and splits no edit",
    async (_when, statements) => {
      const { api, client } = await connected();
      for (const statement of ["BEGIN", ...statements]) await client.query(statement);
      await api.create({ name: "meanwhile", start: "2024" });
      await client.query("END").finally(() => client.end());
      expect(await api.edits("created")).toEqual([{ created: 2 }, { created: 1 }]);
    },
  );

  test("no advisory lock of another program holds up a commit", async () => {
    const { api, client } = await connected();
    await client.query("SELECT pg_advisory_lock(oid::bigint) FROM pg_class WHERE relname LIKE 'interval%'");
    await api.create({ name: "a", start: "2024" }).finally(() => client.end());
    expect(await api.edits("created")).toEqual([{ created: 1 }]);
  });

  test("history follows a schema that is renamed, even when another takes the old name", async () => {
    const url = (await newDatabase("server")).DATABASE_URL;
    const migrate = () => launch({ DATABASE_URL: `${url}?schema=old` }, ["migrate"]).exited;
    await migrate();
    await runSql(url, 'ALTER SCHEMA old RENAME TO "New one"');
    await migrate();
    const { api } = await startHere({ DATABASE_URL: `${url}?schema=New one` });
    const { events } = await api.subscribe("subscription { intervalChanged { kind } }");
    await runSql(
      url,
      `BEGIN; SET CONSTRAINTS ALL IMMEDIATE; ${insert("a").replace("intervals", '"New one".intervals')}; COMMIT`,
    );
    await api.mutate(`undo(edit: "${(await api.edits("id"))[0].id}")`);
    await until(() => events.length === 2);
    expect(
      await runSql(url, "SELECT FROM old.interval_edits UNION ALL SELECT FROM old.interval_revisions"),
    ).toEqual([]);
  });

  test("a row with a NULL tag is dumped and restored, as is a dump that has one", async () => {
    const { client, settings } = await connected();
    await client.query(`${insert("a")}; UPDATE intervals SET tags = '{x,NULL}'`).finally(() => client.end());
    const file = `${scratchFolder()}/dump.jsonl`;
    expect(await launch(settings, ["dump", file]).exited).toBe(0);
    const dump = readFileSync(file, "utf8");
    for (const text of [dump, dump.replace('["x"]', '["x",null]')]) {
      const target = await newDatabase("server");
      const restoring = launch(target, ["restore"]);
      restoring.child.stdin.end(text);
      expect(await restoring.exited).toBe(0);
      expect(await runSql(target.DATABASE_URL, "SELECT tags FROM intervals")).toEqual([{ tags: ["x"] }]);
    }
  });
});

describeOnServer("a read-only database", () => {
  test("is called that, and is written to again once it can be", async () => {
    const settings = await newDatabase("server");
    const name = new URL(settings.DATABASE_URL).pathname.slice(1);
    const setReadOnly = (value: boolean) =>
      runSql(
        process.env.TEST_DATABASE_URL!,
        `ALTER DATABASE ${name} SET default_transaction_read_only = ${value}`,
      );
    await launch(settings, ["migrate"]).exited;
    await setReadOnly(true);
    const { api } = await startHere({ ...settings, POOL_SIZE: "1" });
    const refusal = { message: expect.stringContaining("read-only"), extensions: { code: "UNAVAILABLE" } };
    expect(await api.count()).toBe(0);
    expect((await api.import("name,start\na,2024")).errors).toMatchObject([refusal]);
    const { errors } = await api.reply(
      'mutation { createInterval(input: { name: "a", start: "2024" }) { id } }',
    );
    expect(errors).toMatchObject([refusal]);
    await setReadOnly(false);
    expect(await api.create({ name: "a", start: "2024" }, "name")).toEqual({ name: "a" });
  });
});
