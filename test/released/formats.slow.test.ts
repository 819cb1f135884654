/** What each release stored keeps opening. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { until } from "../support/client";
import { QUICKEST, describeOnBoth, newDatabase } from "../support/databases";
import { launch } from "../support/processes";
import { startHere, useService } from "../support/service";
import { ADMIN_KEY, GUARDED, holder } from "../support/tokens";
import { storedIn } from "./stored-in";
import given from "./format-2/given.json";
import third from "./format-3/given.json";

const read = (path: string) => readFileSync(join(__dirname, path), "utf8");

const ROWS = [
  {
    id: "00000000-0000-7000-8000-000000000001",
    name: "=Café",
    description: "two\nlines",
    tags: ["a,b", "NULL_"],
    start: "0001-01-01T00:00:00.000000001Z",
    end: "9999-12-31T23:59:59.999999999Z",
    timeZone: "Asia/Kolkata",
    version: 7,
    createdAt: "2026-01-02T03:04:05.006Z",
    updatedAt: "2026-02-03T04:05:06.007Z",
  },
  {
    id: "00000000-0000-7000-8000-000000000002",
    name: "Open",
    description: null,
    tags: [],
    start: "2024-03-10T07:00:00Z",
    end: null,
    timeZone: "+05:30",
    version: 1,
    createdAt: "2026-01-02T00:00:00Z",
    updatedAt: "2026-01-02T00:00:00Z",
  },
];

const EXPORT = `\ufeffname,start,end,time zone,tags,description\r
'=Café,0001-01-01T00:00:00.000000001Z,9999-12-31T23:59:59.999999999Z,Asia/Kolkata,"[""a,b"",""NULL_""]","two\nlines"\r
Open,2024-03-10T07:00:00Z,,UTC+05:30,,\r\n`;

describeOnBoth("format 1", (kind) => {
  test("its rows, its cursors and its export all open", async () => {
    const { api } = await startHere(await storedIn(1, kind));
    expect(await api.list(Object.keys(ROWS[0]).join(" "))).toEqual(ROWS);

    expect(await api.list("title attributes { key }")).toEqual(
      ROWS.map(({ name }) => ({ title: name, attributes: [] })),
    );

    const cursor = Buffer.from(`["START","ASC","-62135596799999999999","${ROWS[0].id}"]`).toString(
      "base64url",
    );
    expect(await api.get(`{ intervals(after: "${cursor}") { nodes { name } } }`)).toEqual({
      nodes: [{ name: "Open" }],
    });
    expect(await api.import(EXPORT)).toMatchObject({ rows: 2, unchanged: 2 });
    expect(await api.get(`mutation { stopInterval(id: "${ROWS[1].id}") { version } }`)).toEqual({
      version: 2,
    });
  });
});

/** All in the folder format-2 was written by c5ae6cb itself. */
describeOnBoth("format 2", (kind) => {
  test("its rows, history, edit ids and cursors all work", async () => {
    const { api } = await startHere(await storedIn(2, kind));
    expect(await api.list(given.fields)).toEqual(given.intervals);
    expect(await api.edits("id created updated deleted")).toEqual(given.edits);
    expect(await api.edits("author")).toEqual(given.edits.map(() => ({ author: null })));
    expect(
      await api.get(`{ intervals(sort: TITLE, after: "${given.pageCursor}") { nodes { title } } }`),
    ).toEqual({
      nodes: [{ title: "Weekly" }, { title: "Weekly" }],
    });

    const feed = await api.subscribe(
      `subscription { intervalChanged(after: "${given.events[0].cursor}") { kind id } }`,
    );
    expect(await api.mutate(`undo(edit: "${given.edits[0].id}")`, "created")).toEqual({ created: 1 });
    await until(() => feed.events.length >= given.events.length);
    expect(feed.events).toEqual([
      ...given.events.slice(1).map(({ kind, id }) => ({ kind, id })),
      { kind: "CREATED", id: given.events.at(-1)!.id },
    ]);
  });

  test("its exports, and the files that it imported, add nothing", async () => {
    const { api } = await startHere(await storedIn(2, kind));
    const exports = ["csv", "xlsx", "ics"].map((type) =>
      readFileSync(join(__dirname, `format-2/export.${type}`)),
    );
    for (const file of exports) expect(await api.import(file)).toMatchObject({ rows: 6, unchanged: 6 });
    for (const file of given.imports) expect(await api.import(file)).toMatchObject({ rows: 2, unchanged: 2 });
    await api.save([{ title: "Standup", start: "2025-03-04T08:00:00Z" }]);
    expect(await api.count()).toBe(6);
  });

  test("odd values that an SQL client stored in it open, and can be changed", async () => {
    const odd = `INSERT INTO intervals (name, start_at, tags, version, created_at, updated_at)
      VALUES ('odd', '2024-01-01Z', '{a,NULL}', 0, '0044-03-15 BC', 'infinity')`;
    const { api } = await startHere(await storedIn(2, kind, odd));
    const [{ id, ...stored }] = await api.list("id tags createdAt updatedAt");
    expect(stored).toEqual({
      tags: ["a"],
      createdAt: "0001-01-01T00:00:00Z",
      updatedAt: "9999-12-31T00:00:00Z",
    });
    expect(await api.import(await (await api.fetch("/export.ics")).text(), "dryRun=true")).toMatchObject({
      rows: 1,
    });
    expect(await api.mutate(`stopInterval(id: "${id}")`, "version")).toEqual({ version: 1 });
  });
});

describe("the edits of format 2", () => {
  const settings = { ...GUARDED };
  const edits = [
    `INSERT INTO intervals (name, start_at, attributes) VALUES ('a', now(), '{"user":"u7"}'), ('b', now(), '{"user":"u7"}')`,
    `UPDATE intervals SET attributes = '{"user":"u8"}' WHERE name = 'b'`,
    "UPDATE intervals SET title = 'both'",
    "UPDATE intervals SET title = 'last' WHERE name = 'b'",
    "DELETE FROM intervals WHERE name = 'a'",
  ];
  beforeAll(async () => {
    Object.assign(settings, await storedIn(2, QUICKEST, edits.map((edit) => `COMMIT; ${edit}`).join(";")));
  });
  const api = useService(QUICKEST, settings, { keepData: true });

  test("are seen by those who can see all of them", async () => {
    const seenBy = async (user: string) =>
      (await holder(api, user, { user }).edits("changes { kind after { title } }")).map(({ changes }: any) =>
        changes.map(({ kind, after }: any) => after?.title ?? kind).sort(),
      );
    expect([await seenBy("u7"), await seenBy("u8")]).toEqual([[["DELETED"], ["a", "b"]], [["last"]]]);
  });
});

const CLASH = `mutation { createInterval(input: {
  name: "late", start: "2025-03-04T09:30Z", tags: ["booking"], attributes: { key: "room", value: "A" } }) { id } }`;

/** All in the folder format-3 was written by 660609d itself, the token included. */
describeOnBoth("format 3", (kind) => {
  test("its rows, rule, authors, token, cursors, exports and made names all work", async () => {
    const started = await startHere({ ...GUARDED, ...(await storedIn(3, kind)) });
    const [api, own] = [ADMIN_KEY, third.token].map((key) => started.api.withKey(key));
    expect(await api.list(third.fields)).toEqual(third.intervals);
    expect(await api.edits("id author created updated deleted")).toEqual(third.edits);
    expect(await own.edits("id")).toEqual(third.tokenEdits);
    expect(await api.code(CLASH)).toBe("OVERLAP");
    expect(
      await api.get(`{ intervals(sort: TITLE, after: "${third.pageCursor}") { nodes { title } } }`),
    ).toEqual({ nodes: [{ title: "Review" }, { title: "Standup" }] });

    for (const type of ["csv", "xlsx", "ics"])
      expect(await api.import(readFileSync(join(__dirname, `format-3/export.${type}`)))).toMatchObject({
        rows: 8,
        unchanged: 8,
      });
    for (const { by, file, query } of third.imports)
      expect(await (by === "key" ? api : own).import(file, query)).toMatchObject({ rows: 2, unchanged: 2 });
    expect(await own.save([third.saved], "version")).toEqual([{ version: 1 }]);

    const feed = await api.subscribe(
      `subscription { intervalChanged(after: "${third.events[0].cursor}") { kind id } }`,
    );
    await api.mutate(`undo(edit: "${third.edits[0].id}")`);
    await until(() => feed.events.length >= third.events.length);
    expect(feed.events).toEqual([
      ...third.events.slice(1).map(({ kind, id }) => ({ kind, id })),
      { kind: "CREATED", id: third.events.at(-1)!.id },
    ]);
  });
});

describeOnBoth("a dump", (kind) => {
  test.each([
    [2, given, undefined],
    [3, third, "OVERLAP"],
  ])("of format %d restores", async (format, { fields, intervals }, codeOfClash) => {
    const settings = await newDatabase(kind);
    const restoring = launch(settings, ["restore"]);
    restoring.child.stdin.end(read(`format-${format}/dump.jsonl`));
    expect(await restoring.exited).toBe(0);
    const { api } = await startHere(settings);
    expect(await api.list(fields.replace(/history.*/, ""))).toEqual(
      intervals.map((interval) => ({ ...interval, history: undefined })),
    );
    expect(await api.code(CLASH)).toBe(codeOfClash);
  });
});
