/** What the last release offered keeps working, and what it stored keeps opening. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import { describeOnBoth, newDatabase, scratchFolder } from "../support/databases";
import { start } from "../support/processes";
import checksums from "./migrations.json";

const read = (path: string) => readFileSync(join(__dirname, path), "utf8");

test("the schema has no breaking change, and no changed default", () => {
  const [released, current] = ["schema.graphql", "../../schema.graphql"].map((path) =>
    buildSchema(read(path)),
  );
  expect(findBreakingChanges(released, current)).toEqual([]);
  expect(findDangerousChanges(released, current).filter(({ type }) => type.includes("DEFAULT"))).toEqual([]);
});

test.each(Object.entries(checksums))("the migration %s is as it was released", (name, checksum) => {
  const script = read(`../../prisma/migrations/${name}/migration.sql`);
  expect(createHash("sha256").update(script).digest("hex")).toBe(checksum);
});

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
    const settings = kind === "server" ? await newDatabase(kind) : { DATA_DIR: scratchFolder() };
    execFileSync(process.execPath, [join(__dirname, "create-database.mjs"), ...Object.values(settings)]);
    const { api } = await start(settings);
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
