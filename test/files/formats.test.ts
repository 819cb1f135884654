import { request } from "node:http";
import { once } from "node:events";
import { text as textOf } from "node:stream/consumers";
import { buffer } from "node:stream/consumers";
import nodeIcal from "node-ical";
import readXlsx from "read-excel-file/node";
import writeXlsx from "write-excel-file/node";
import { ZipFile } from "yazl";
import { describeOnBoth } from "../support/databases";
import { calendarOf, eventOf } from "../support/files";
import { useService } from "../support/service";

const WHOLE = "name title start end timeZone tags description attributes { key value }";
const spans = async (api: any) =>
  (await api.get("{ intervals { nodes { title start end } } }")).nodes.map(
    ({ title, start, end }: any) => `${title} ${start.slice(5, 16)} ${end?.slice(5, 16)}`,
  );

function workbookOf(rows: string, settings = "") {
  const zip = new ZipFile();
  const link = (type: string, target: string) =>
    `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const parts = {
    "_rels/.rels": `<Relationships>${link("officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${link("worksheet", "/xl/s.xml")}${link("styles", "styles.xml")}</Relationships>`,
    "xl/workbook.xml": `<x:workbook>${settings}<x:sheet name="S" r:id="worksheet"/></x:workbook>`,
    "xl/styles.xml":
      '<styleSheet><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="20"/><xf numFmtId="46"/></cellXfs></styleSheet>',
    "xl/s.xml": `<worksheet><row>${["Date", "From", "Duration"].map((header) => `<c t="str"><v>${header}</v></c>`).join("")}</row>${rows}</worksheet>`,
  };
  for (const [path, xml] of Object.entries(parts)) zip.addBuffer(Buffer.from(xml), path);
  zip.end();
  return buffer(zip.outputStream);
}

describe("workbooks and calendars", () => {
  const api = useService("embedded");

  test("a workbook from another writer: the first sheet with a header, or the one named", async () => {
    const date = (text: string) => ({ value: new Date(`${text}Z`), format: "dd/mm/yyyy hh:mm" });
    const sheet = (name: string) => ({
      sheet: name,
      data: [
        ["Task", "Start", "End"],
        [name, date("2024-03-04T09:00"), date("2024-03-04T17:30")],
      ],
    });
    const sheets = [{ sheet: "Read me", data: [["Hello"]] }, sheet("March"), sheet("April")];
    // The writer takes only objects of Node's own context, which a clone is.
    const file = await writeXlsx(structuredClone(sheets) as any).toBuffer();
    expect(await api.import(file, "timeZone=Europe/Paris")).toMatchObject({
      sheet: "March",
      warnings: [{ code: "OTHER_SHEETS" }],
    });
    await api.import(file, "sheet=april");
    expect(await spans(api)).toEqual(["March 03-04T08:00 03-04T16:30", "April 03-04T09:00 03-04T17:30"]);
    expect((await api.import(file, "sheet=May")).question.choices).toMatchObject([
      { value: "March" },
      { value: "April" },
    ]);
  });

  test.each([
    ["", 45_355],
    ['<x:workbookPr date1904="1"/>', 43_893],
  ])("date, time and duration cells, and a formula's value, with %j", async (settings, serial) => {
    await api.import(
      await workbookOf(
        `<row><c s="1"><v>${serial}</v></c><c s="2"><v>0.39583333333333331</v></c><c s="3"><f>A1</f><v>1.5625</v></c></row>`,
        settings,
      ),
    );
    expect(await api.list("start end")).toEqual([
      { start: "2024-03-04T09:30:00Z", end: "2024-03-05T23:00:00Z" },
    ]);
  });

  test.each<[string, () => Promise<Buffer> | Buffer | string, RegExp]>([
    ["an old or locked workbook", () => Buffer.from("d0cf11e0a1b11ae1", "hex"), /password.*\.xlsx/],
    [
      "a formula with no value",
      () =>
        workbookOf(
          '<row><c s="1"><v>45355</v></c><c s="2"><v>0.5</v></c><c s="3"><v>1</v></c></row><row><c s="1"><v>45355</v></c><c s="2"><v>0.5</v></c><c><f>A1</f></c></row>',
        ),
      /NO STORED VALUE/,
    ],
    ["a huge cell", () => workbookOf(`<row><c t="str"><v>${"x".repeat(3e6)}</v></c></row>`), /over 1 MB/],
    ["a row of commas", () => `name,start\n${",".repeat(1e6)}`, /20,000 columns/],
    [
      "a calendar that is cut short",
      () => calendarOf(eventOf("DTSTART:20250101")).slice(0, -20),
      /cut short/,
    ],
    ["a rule with no end", () => calendarOf(eventOf("DTSTART:20250101|RRULE:FREQ=DAILY")), /Set during/],
    [
      "too many repeats",
      () => calendarOf(eventOf("DTSTART:20250101T000000|RRULE:FREQ=SECONDLY;COUNT=9999999")),
      /too many/,
    ],
    ["an unknown zone", () => calendarOf(eventOf("DTSTART;TZID=Nowhere:20250101T090000")), /Row 2.*Nowhere/],
  ])("%s is refused with its cause", async (_, file, message) => {
    expect((await api.import(await file())).errors[0].message).toMatch(message);
  });

  test("repeats, exceptions, all-day and floating times, and Outlook's zones", async () => {
    const file = (moved: string) =>
      calendarOf(
        eventOf(
          `UID:a|RECURRENCE-ID:20250407T070000Z|DTSTART;TZID=Europe/Berlin:${moved}|DURATION:PT1H|SUMMARY:Moved`,
        ),
        eventOf(
          "UID:a|DTSTART;TZID=W. Europe Standard Time:20250317T090000|DTEND;TZID=W. Europe Standard Time:20250317T093000|RRULE:FREQ=WEEKLY|EXDATE;TZID=Europe/Berlin:20250324T090000|RDATE;VALUE=PERIOD:20250402T100000Z/PT2H|SUMMARY:Plan\\, weekly|CATEGORIES:a,b|LOCATION:Loft",
        ),
        eventOf("UID:b|DTSTART;VALUE=DATE:20250330|SUMMARY:All day"),
        eventOf("UID:c|DTSTART:20250401T100000|SUMMARY:Floating"),
        eventOf("UID:d|DTSTART:20250401T100000Z|STATUS:CANCELLED"),
        eventOf('UID:e|DTSTART;TZID="Own zone":20250701T120000|SUMMARY:Own'),
        "BEGIN:VTIMEZONE|TZID:Own zone|BEGIN:STANDARD|DTSTART:16010101T020000|TZOFFSETFROM:-0400|TZOFFSETTO:-0500|RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11|END:STANDARD|BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:-0500|TZOFFSETTO:-0400|RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE".replaceAll(
          "|",
          "\r\n",
        ),
      );
    const parameters = "timeZone=Europe/Berlin&during=2025-03-01/2025-04-10";
    expect((await api.import(file("20250408T140000"), parameters)).preview[1]).toMatchObject({
      name: "a 2025-03-17T08:00:00Z",
      tags: ["a", "b"],
      attributes: [{ key: "location", value: "Loft" }],
    });
    expect(await api.import(file("20250409T140000"), parameters)).toMatchObject({ created: 0, updated: 1 });
    expect(await spans(api)).toEqual([
      "Plan, weekly 03-17T08:00 03-17T08:30",
      "All day 03-29T23:00 03-30T22:00",
      "Plan, weekly 03-31T07:00 03-31T07:30",
      "Floating 04-01T08:00 04-01T08:00",
      "Plan, weekly 04-02T10:00 04-02T12:00",
      "Moved 04-09T12:00 04-09T13:00",
      "Own 07-01T16:00 07-01T16:00",
    ]);
  });
});

describeOnBoth("exports", (kind) => {
  const key = "k".repeat(32);
  const api = useService(kind, { WRITE_KEYS: key });
  api.headers.authorization = `Bearer ${key}`;
  const exported = async (path: string) => Buffer.from(await (await api.fetch(path)).arrayBuffer());
  const text = `=1+1; "a", b\\n <c> & _x000D_ \r\n\u0001 ${"日本語😀".repeat(20)}`;

  test.each(["csv", "xlsx", "ics"])("%s imports back the same", async (format) => {
    await api.save([
      {
        title: text,
        description: text,
        tags: ["a,b", "c\\"],
        start: "2024-11-03T06:30:00.000000001Z",
        end: "start+1ns",
        timeZone: "America/New_York",
        attributes: [
          { key: "=k", value: text },
          { key: "empty", value: "" },
          { key: "Location", value: "-" },
        ],
      },
      { name: "Total", start: "0044-03-15", timeZone: "-08:00" },
      { name: "b", title: "B", start: "2024", end: "2025", attributes: [{ key: "start", value: "'" }] },
    ]);
    const [before, file] = [await api.list(WHOLE), await exported(`/export.${format}`)];
    expect(await api.import(file)).toMatchObject({ unchanged: 3, warnings: [] });
    await api.clear();
    await api.import(file);
    expect(await api.list(WHOLE)).toEqual(before);
  });

  test("other readers see dates in the interval's zone, and text as text", async () => {
    const summary = `=1+1; "a", b\\ ${"日本語😀".repeat(20)}`;
    const { id } = await api.create({
      name: "a",
      title: summary,
      start: "2024-07-01 09:00",
      end: "start+90m",
      timeZone: "Asia/Tokyo",
      attributes: [{ key: "k", value: "v" }],
    });
    await api.create({ name: "filtered out", start: "2024" });
    const [{ data }] = await readXlsx(await exported("/export.xlsx?attribute.k=v"));
    expect(data.slice(1).map((row: any) => [row[1], row[6], row[7]])).toEqual([
      [new Date("2024-07-01T09:00Z"), summary, 1.5],
    ]);
    const calendar = (await exported("/export.ics?open=false")).toString();
    expect(calendar.split("\r\n").filter((line) => Buffer.byteLength(line) > 75)).toEqual([]);
    const event: any = nodeIcal.sync.parseICS(calendar)[`${id}@timediff`];
    expect([event.summary, event.start.toISOString(), event.end.toISOString()]).toEqual([
      summary,
      "2024-07-01T00:00:00.000Z",
      "2024-07-01T01:30:00.000Z",
    ]);
  });

  test.each([
    ["Europe/Berlin", "20250330", "20250401"],
    ["Pacific/Kiritimati", "20250101", "20250102"],
    // Midnight was skipped on that day.
    ["America/Santiago", "20240908", "20240909"],
  ])(
    "an all-day event in %s is all day in a calendar, and imports back the same",
    async (zone, first, next) => {
      const days = `DTSTART;VALUE=DATE:${first}\r\nDTEND;VALUE=DATE:${next}`;
      await api.import(calendarOf(eventOf(`UID:a|SUMMARY:Fair|${days}`)), `timeZone=${zone}`);
      const calendar = await exported("/export.ics");
      expect(calendar.toString()).toContain(days);
      expect(await api.import(calendar, "timeZone=Asia/Tokyo")).toMatchObject({ unchanged: 1, warnings: [] });
    },
  );

  test("only exports take the key as a password", async () => {
    const as = (password: string) => ({ headers: { authorization: `Basic ${btoa(`any:${password}`)}` } });
    const replies = await Promise.all([
      api.fetch("/export.ics", as(key)),
      api.fetch("/export.ics", as("x")),
      api.fetch("/metrics", as(key)),
    ]);
    expect(replies.map(({ status, headers }) => [status, headers.get("www-authenticate")])).toEqual([
      [200, null],
      [401, 'Basic realm="timediff", Bearer'],
      [401, "Bearer"],
    ]);
  });

  test("a row renamed during a download is there once", async () => {
    // Dots are no words, so they cost the index of words nothing.
    await api.sql(`INSERT INTO intervals (name, start_at, description)
      SELECT 'n' || number, now(), repeat('.', 8000) FROM generate_series(0, 2499) AS number`);
    const [response] = await once(
      request(`${api.url}/export.csv`, { headers: api.headers }).end(),
      "response",
    );
    await api.sql("UPDATE intervals SET name = 'z' || name WHERE name < 'n2'");
    const names = (await textOf(response)).match(/^z?n\d+/gm)!;
    expect([names.length, names.filter((name) => name[0] === "z")]).toEqual([2500, []]);
  });
});
