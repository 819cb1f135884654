import { parse } from "csv-parse/sync";
import iconv from "iconv-lite";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const CLEAN = `name,start,end,time zone,tags,description
Café,2024-03-04 09:00,2024-03-15 17:30,Europe/Paris,"a, b","Says ""hi"", twice"
Lease,2024-05-06 00:00,,,,
`;
const EXPECTED = [
  {
    name: "Café",
    start: "2024-03-04T08:00:00Z",
    end: "2024-03-15T16:30:00Z",
    timeZone: "Europe/Paris",
    tags: ["a", "b"],
    description: 'Says "hi", twice',
  },
  { name: "Lease", start: "2024-05-06T00:00:00Z", end: null, timeZone: "UTC", tags: [], description: null },
];
const separatedBy = (mark: string) => CLEAN.replace(/,(?! )/g, mark);
const withTimes = (start: string, end: string, other: string) =>
  CLEAN.replace("2024-03-04 09:00", start)
    .replace("2024-03-15 17:30", end)
    .replace("2024-05-06 00:00", other);

describe("import", () => {
  const api = useService("embedded");

  test.each<[string, string | Buffer, string?]>([
    ["clean", CLEAN],
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["in UTF-16 with tabs", iconv.encode(separatedBy("\t"), "utf-16le", { addBOM: true })],
    ["in UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
    ["in a stated code page", iconv.encode(CLEAN, "windows-1252"), "encoding=windows-1252"],
    ["with semicolons", separatedBy(";")],
    ["with a sep= line", `sep=|\r\n${separatedBy("|")}`],
    [
      "with titles and empty rows",
      `Team "A" plan; 2024,,,\n\n${CLEAN.replace("\nLease", "\n,,,,,\n  \nLease")}\n\n`,
    ],
    ["with old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["with mixed line ends and padding", separatedBy(" , ").replace("\n", "\r\n").trimEnd()],
    ["day first, shown by one cell", withTimes("4/3/2024 9:00", "15/3/2024 17:30", "6/5/2024")],
    ["month first, shown by one cell", withTimes("3/4/2024 9:00 AM", "3/15/2024 5:30 PM", "5/6/2024")],
    ["with two-digit years", withTimes("3/4/24 9:00", "15-Mar-24 17:30", "5/6/24"), "dateOrder=MDY"],
    ["with Excel serials", withTimes('"45355,375"', "45366.729166667", "45418"), "numbers=EXCEL"],
    [
      "with headers as words, in another order, and times apart",
      `DESCRIPTION;End Time;End Date;Start Time;Start Date;Time_Zone;Tags;Name
"Says ""hi"", twice";5:30 pm;15.03.2024;09:00;04.03.2024;europe/paris;"a;b";Café
;;;;06.05.2024;;;Lease`,
    ],
  ])("a file %s", async (...[, file, parameters]) => {
    expect(await api.import(file, parameters)).toMatchObject({
      status: 200,
      rows: 2,
      created: 2,
      ignoredColumns: [],
    });
    expect(await api.list()).toEqual(EXPECTED);
  });

  test("a timesheet's one date serves both its times", async () => {
    const report = await api.import(
      "Name,Date,Start,End,Rate\nMon,2024-03-04,9:00,17:00,20",
      "timeZone=Asia/Tokyo",
    );
    expect(report.ignoredColumns).toEqual(["Rate"]);
    expect(await api.list("start end")).toEqual([
      { start: "2024-03-04T00:00:00Z", end: "2024-03-04T08:00:00Z" },
    ]);
  });

  test("a refusal lists each row, column and cause, and saves nothing", async () => {
    const file =
      'Plan\nName,Start Date,End\nok,2024,\n\n"two\nlines",2024-02-30,\nok,2025,\nlate,2025,2024\n,2024,\nclock,9:00,\nwide,2024,,x\nunsure,3/4/2024,';
    const { status, problems } = await api.import(file, "column.name=Name");
    expect(status).toBe(422);
    expect(problems.map(({ row, column, cause }: any) => `${row} ${column} ${cause}`)).toEqual(
      [
        /^5 Start Date .*29 days/,
        /^6 Name .*also in row 3/,
        /^7 End .*before the start/,

        /^9 Start Date .*no date/,
        /^10 null .*4 cells/,
        /^11 Start Date .*dateOrder/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(await api.count()).toBe(0);
  });

  test.each<[string, string | Buffer, string, RegExp]>([
    ["an unstated code page", iconv.encode(CLEAN, "windows-1252"), "", /Café.*encoding=windows-1252/],
    ["a wrongly stated encoding", iconv.encode(CLEAN, "windows-1252"), "encoding=utf-8", /not valid utf-8/],
    ["two date orders", "name,start\na,13/1/2024\nb,1/13/2024", "", /Row 3.*row 2 has the day first/],
    ["a date against the stated order", "name,start\na,13/1/2024", "dateOrder=MDY", /dateOrder is MDY/],
    ["a weekday with no date", "name,start\na,Monday", "", /has no date/],
    ["a date with no year", "name,start\na,Mar-24", "", /has no year/],
    ["a time with an offset and no date", "name,start\na,9:00 +0100", "", /has no date/],
    ["a date with an offset and no year", "name,start\na,Mar 24 9:00 +0100", "", /has no year/],
    ["an open quote", 'name,start\na,2024\n"b,2024\nc,2024', "", /Row 3.*never closed/],
    ["no header", "a,2024\n", "", /name and start/],
    ["a column twice", "name,start,Name\na,2024,b", "", /both hold the name/],
    ["nothing", "", "", /empty/],
    ["a workbook", Buffer.from("PK\x03\x04...."), "", /workbook/],
    ["a NUL", `name,start\n${"long name ".repeat(3)}\0,2024`, "", /NUL/],
    ["a misspelt parameter", CLEAN, "dryrun=true", /dryRun/],
    ["an unknown zone", CLEAN, "timeZone=Paris", /Europe\/Paris/],
  ])("%s is refused", async (_name, file, parameters, message) => {
    const { status, errors } = await api.import(file, parameters);
    expect([400, 422]).toContain(status);
    expect(errors[0].message).toMatch(message);
    expect(await api.count()).toBe(0);
  });

  test.each(
    [
      ["over 500,000 rows", `name,start\n${"a,1\n".repeat(500_001)}`],
      ["over 50 MB", Buffer.alloc(50 * 1024 * 1024 + 1, "a")],
    ].map(([name, file]) => ({ name, file })),
  )("a file of $name is refused", async ({ file }) => {
    expect(await api.import(file)).toMatchObject({
      status: 413,
      errors: [{ extensions: { code: "LIMIT_EXCEEDED" } }],
    });
  });

  test("a form or plain text is not taken for a file", async () => {
    expect((await api.fetch("/import", { method: "POST", body: CLEAN })).status).toBe(415);
  });
});

describeOnBoth("export and import", (kind) => {
  const api = useService(kind);
  const exported = async (parameters = "") =>
    Buffer.from(await (await api.fetch(`/export.csv?${parameters}`)).arrayBuffer());

  test("a dry run counts and saves nothing; an import saves by name", async () => {
    await api.create({ name: "Lease", start: "2020" });
    expect(await api.import(CLEAN, "dryRun=true")).toMatchObject({ dryRun: true, created: 1, updated: 1 });
    expect(await api.list("start")).toEqual([{ start: "2020-01-01T00:00:00Z" }]);
    await api.import(CLEAN);
    expect(await api.import(CLEAN)).toMatchObject({ created: 0, updated: 0, unchanged: 2 });
  });

  test("awkward text comes back the same, and no cell is a formula", async () => {
    const texts = [
      "=1+1",
      "+1",
      "-1",
      "@SUM(A1)",
      "'=x",
      "''=x",
      "'plain",
      "a;=b",
      'say "x"',
      "a,b",
      "two\r\nlines",
      "\t=x",
      " =x ",
      "[x]",
      '["x"]',
      "a|b",
      "\\",
      "日本語 😀",
      "sep=;",
    ];
    const zones = ["+05:30", "-08:00", "Asia/Kolkata"];
    await api.save(
      texts.map((text, index) => ({
        name: index % 2 ? `${text}${index}` : `${text} ${index}`,
        description: text,
        tags: [text, "plain"],
        start: "0044-03-15T12:00:00.000000001Z",
        end: index % 2 ? null : "9999-12-31",
        timeZone: zones[index % 3],
      })),
    );
    const [before, file] = [await api.list(), await exported()];
    expect(
      parse(file, { bom: true })
        .flat()
        .filter((cell) => /^(?:[\t\r]|\s*[=+\-@])/.test(cell)),
    ).toEqual([]);
    await api.clear();
    expect((await api.import(file)).created).toBe(texts.length);
    expect(await api.list()).toEqual(before);
  });

  test("export spans pages and takes the filters", async () => {
    await api.save(
      Array.from({ length: 2100 }, (_, index) => ({
        name: `n${index}`,
        start: `2024 + ${index}d`,
        end: "start+1d",
        tags: index % 2 ? ["odd"] : [],
      })),
    );
    const names = async (parameters?: string) =>
      parse(await exported(parameters), { bom: true, columns: true }).map(({ name }: any) => name);
    expect(new Set(await names()).size).toBe(2100);
    expect(await names("tags=odd&overlaps=2024-W01&search=N")).toEqual(["n1", "n3", "n5"]);
    expect(await names("status=ended")).toEqual([]);
    expect((await api.fetch("/export.csv?overlaps=banana")).status).toBe(400);
  });
});
