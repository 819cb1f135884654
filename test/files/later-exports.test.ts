/** A file that follows an earlier one from the same source. */
import { describeOnBoth, describeOnServer, newDatabase } from "../support/databases";
import { answersIn, calendarOf, codesOf, eventOf, spansIn } from "../support/files";
import { startHere, useService } from "../support/service";

const UTC = "timeZone=UTC";
const tracker = (...rows: [number, string, number][]) =>
  [
    "id,description,start,end",
    ...rows.map(([id, title, day]) => `${id},${title},2025-03-0${day}T09:00Z,2025-03-0${day}T10:00Z`),
  ].join("\n");
const weekly = (lines: string) => eventOf(`UID:a|SUMMARY:Choir|DURATION:PT1H|${lines}`);
const THREE = "DTSTART:20250303T090000Z|RRULE:FREQ=WEEKLY;COUNT=3";

describeOnBoth("a later export", (kind) => {
  const api = useService(kind);
  const titles = async () => (await spansIn(api)).map((span: string) => span.split(" ")[0]);
  const starts = async () => (await spansIn(api)).map((span: string) => span.split(" ")[1]);

  test.each([
    ["is the title", "Trabajador,Inicio,Fin", "", ""],
    ["is beside a title", "Task,Quem,Start,End", "Leave,", ""],
    ["is a number", "Task,Matricula,Start,End", "Leave,", ""],
    ["is kept nowhere else", "Trabajador,Inicio,Fin", "", "&attributes=none"],
  ])(
    "never replaces one person's row with another's, where the person %s",
    async (name, header, title, more) => {
      const [ana, beto] = name === "is a number" ? [17, 23] : ["Ana", "Beto"];
      const row = (person: unknown, end: string) => `\n${title}${person},2025-03-03,2025-03-${end}`;
      await api.import(header + row(ana, "20") + row(beto, "05"), UTC + more);
      expect(await api.import(header + row(beto, "06"), UTC + more)).toMatchObject({
        created: 0,
        updated: 1,
      });
      expect(
        await api.import(header + row(name === "is a number" ? 99 : "Cora", "20"), UTC + more),
      ).toMatchObject({ created: 1, updated: 0 });
      expect((await api.list("end")).map(({ end }: any) => end.slice(8, 10))).toEqual(["20", "06", "20"]);
    },
  );

  test("updates an entry whose status, or whose anything beside an id, has changed", async () => {
    for (const [header, before, after] of [
      ["Status", "open", "done"],
      ["Issue key,Owner", "M-7,Ana", "M-7,Beto"],
    ]) {
      const file = (cells: string) => `Task,Start,Hours,${header}\na,2025-03-03,1,${cells}`;
      await api.import(file(before), UTC);
      expect(await api.import(file(after), UTC)).toMatchObject({ created: 0, updated: 1 });
    }
  });

  test.each([
    ["tag", "Date,In,Out\n2025-03-03,09:00,17:00", "Date,In,Out\n2025-03-03,09:00,17:00", "&mirror&tag="],
    [
      "person, beside a row's number",
      "ID,Nurse,Task,Start,Hours\n1,Ann,W,2025-03-03 09:00,1",
      "ID,Nurse,Task,Start,Hours\n1,Bob,W,2025-03-03 09:00,1",
    ],
    [
      "project, on a day with no times",
      "Date,Task,Project,Hours\n2025-03-03,Call,Mill,2",
      "Date,Task,Project,Hours\n2025-03-03,Call,Barn,1",
    ],
  ])("keeps both where the two differ in their %s", async (...[, first, second, tagged]) => {
    for (let round = 0; round < 2; round++)
      for (const [file, tag] of [
        [first, "ann"],
        [second, "bob"],
      ])
        await api.import(file, UTC + (tagged ? tagged + tag : ""));
    expect(await api.count()).toBe(2);
  });

  test("offers to keep both where a name column turns out to hold people", async () => {
    const file = (month: string) => `Name,Date,In,Out\nAnn,2025-${month}-03,09:00,17:00`;
    await api.import(file("03"), UTC);
    expect(answersIn(await api.import(file("04"), `${UTC}&dryRun`))).toContain("column.name=");
  });

  test("a mirror's span does not follow its last night past midnight", async () => {
    await api.import("Date,In,Out,In,Out\n2025-04-01,09:00,12:00,13:00,17:00", `${UTC}&tag=t`);
    expect(
      await api.import("Date,In,Out,In,Out\n2025-03-31,20:00,23:45,00:15,04:00", `${UTC}&tag=t&mirror`),
    ).toMatchObject({ created: 2, removed: 0 });
  });

  test("gives its title to what was stored as Untitled, and adds nothing", async () => {
    const stored = (name: string, value: string, end: string) => ({
      name,
      title: "Untitled",
      start: "2025-03-03",
      end,
      attributes: [{ key: "Quem", value }],
    });
    await api.save([
      stored("Untitled 2025-03-03T00:00:00Z", "Ana", "2025-03-20"),
      stored("Untitled 2025-03-03T00:00:00Z (2)", "Beto", "2025-03-05"),
    ]);
    expect(
      await api.import("Quem,Start,End\nBeto,2025-03-03,2025-03-05\nAna,2025-03-03,2025-03-20", UTC),
    ).toMatchObject({ created: 0 });
    expect(await spansIn(api)).toEqual(["Ana 03-03T00:00 03-20T00:00", "Beto 03-03T00:00 03-05T00:00"]);
  });

  test("finds each of many entries with one title and start, in any order", async () => {
    const rows = Array.from({ length: 1200 }, (_, index) => `Leave,p${index}x,2025-03-03,${(index % 7) + 1}`);
    await api.import(["Task,Quem,Start,Days", ...rows].join("\n"), UTC);
    expect(await api.import(["Task,Quem,Start,Days", ...rows.reverse()].join("\n"), UTC)).toMatchObject({
      unchanged: 1200,
    });
  });

  test("with a tag it counts what is gone, and a mirror deletes that in one edit", async () => {
    await api.import(
      tracker([1, "Early", 1], [2, "Desgin", 3], [3, "Gone", 4], [4, "Same", 5], [5, "Late", 6]),
      "tag=t",
    );
    await api.create({ title: "Other", start: "2025-03-04" });
    const file = tracker([2, "Design", 3], [4, "Same", 5]);
    const warned = await api.import(file, "tag=t&dryRun");
    expect([warned.removed, warned.warnings[0].message, answersIn(warned)]).toEqual([
      0,
      expect.stringContaining("2 stored"),
      ["mirror=true"],
    ]);
    expect(await api.import(file, "tag=t&mirror=true&dryRun")).toMatchObject({ removed: 2, edit: null });
    const { edit, ...report } = await api.import(file, "tag=t&mirror=true");
    expect(report).toMatchObject({ created: 1, unchanged: 1, removed: 2, warnings: [] });
    expect(await titles()).toEqual(["Early", "Design", "Other", "Same", "Late"]);
    await api.mutate(`undo(edit: "${edit}")`);
    expect(await titles()).toEqual(["Early", "Desgin", "Other", "Gone", "Same", "Late"]);
    await api.import(file, "tag=t&mirror=true&during=2025-03");
    expect(await titles()).toEqual(["Design", "Other", "Same"]);
  });

  test("a mirror spans whole local days", async () => {
    const file = (...times: string[]) =>
      ["Task,Start,Hours", ...times.map((time, index) => `t${index},2025-03-${time},1`)].join("\n");
    await api.import(
      file("04 12:00", "03 23:59", "04 00:00", "04 23:59", "05 00:00"),
      "tag=t&timeZone=Asia/Tokyo",
    );
    await api.import(file("04 12:00"), "tag=t&timeZone=Asia/Tokyo&mirror");
    expect(await titles()).toEqual(["t1", "t0", "t4"]);
  });

  test("a mirror needs a tag, and every row", async () => {
    await api.import(tracker([1, "a", 1], [2, "b", 2], [3, "c", 3]), "tag=t");
    const broken = tracker([1, "a", 1], [2, "b", 2], [3, "c", 3]).replace("02T09", "02T99");
    expect(await api.import(broken, "mirror=true")).toMatchObject({
      status: 400,
      errors: [{ extensions: { field: "tag" } }],
    });
    expect(await api.import(broken, "tag=t&mirror=true&invalidRows=SKIP")).toMatchObject({ status: 422 });
    expect(answersIn(await api.import(broken, "tag=t&invalidRows=SKIP"))).toEqual([]);
    expect(await api.count()).toBe(3);
  });

  test("with no tag it warns of new rows that look like stored ones", async () => {
    const file = (title: string, hour: number, user = "One") =>
      `User,Task,Start,Hours\n${user},${title},2025-03-03 ${hour}:00,1`;
    await api.import(file("Desgin", 10), UTC);
    const warnings = async (text: string) => codesOf(await api.import(text, `${UTC}&dryRun`));
    expect([await warnings(file("Design", 10)), await warnings(file("Desgin", 11))]).toEqual([
      ["LOOKS_CHANGED"],
      ["LOOKS_CHANGED"],
    ]);
    expect([
      await warnings(file("Desgin", 10)),
      await warnings(file("Call", 11)),
      await warnings(file("Desgin", 10, "Two")),
    ]).toEqual([[], [], []]);
  });

  test.each<[string, string[], string[], string?]>([
    [
      "that has moved",
      [weekly("DTSTART:20250303T100000Z|RRULE:FREQ=WEEKLY;COUNT=2")],
      ["03-03T10:00", "03-10T10:00"],
    ],
    ["with a repeat taken out", [weekly(`${THREE}|EXDATE:20250310T090000Z`)], ["03-03T09:00", "03-17T09:00"]],
    [
      "with a repeat cancelled",
      [weekly(THREE), weekly("DTSTART:20250310T090000Z|RECURRENCE-ID:20250310T090000Z|STATUS:CANCELLED")],
      ["03-03T09:00", "03-17T09:00"],
    ],
    [
      "with a repeat cancelled by itself",
      [weekly("DTSTART:20250310T090000Z|RECURRENCE-ID:20250310T090000Z|STATUS:CANCELLED")],
      ["03-03T09:00", "03-17T09:00"],
    ],
    ["that is cancelled", [weekly(`${THREE}|STATUS:CANCELLED`)], []],
    ["that is now one event", [weekly("DTSTART:20250304T090000Z|SEQUENCE:1")], ["03-04T09:00"]],
    [
      "only inside during",
      [weekly("DTSTART:20250303T100000Z|RRULE:FREQ=WEEKLY")],
      ["03-03T09:00", "03-10T10:00", "03-17T09:00"],
      "during=2025-W11",
    ],
    [
      "but a lone override only itself",
      [weekly("DTSTART:20250311T090000Z|RECURRENCE-ID:20250310T090000Z")],
      ["03-03T09:00", "03-11T09:00", "03-17T09:00"],
    ],
    [
      "but not where the stored ones are to be kept",
      [weekly(`${THREE}|EXDATE:20250310T090000Z`)],
      ["03-03T09:00", "03-10T09:00", "03-17T09:00"],
      "existing=SKIP",
    ],
    [
      "but not where one of its events is unreadable",
      [weekly(`${THREE}|EXDATE:20250310T090000Z`), weekly("DTSTART:soon|RECURRENCE-ID:20250310T090000Z")],
      ["03-03T09:00", "03-10T09:00", "03-17T09:00"],
      "invalidRows=SKIP",
    ],
  ])("replaces a calendar's series %s", async (...[, events, expected, parameters]) => {
    await api.import(calendarOf(weekly(THREE)));
    await api.create({ name: "a plan of my own", title: "Mine", start: "2025-12-01" });
    expect(await api.import(calendarOf(...events), parameters)).toMatchObject({ status: 200 });
    expect(await starts()).toEqual([...expected, "12-01T00:00"]);
  });
});

describeOnServer("two replicas", () => {
  test("that import two people's sheets at once keep both", async () => {
    const settings = await newDatabase("server");
    const replicas = [await startHere(settings), await startHere(settings)];
    const sheet = (person: string) =>
      [
        "Task,Quem,Start,Hours",
        ...Array.from({ length: 1500 }, (_, index) => `t${index},${person},2025-03-03,1`),
      ].join("\n");
    await Promise.all(replicas.map(({ api }, index) => api.import(sheet(["Ana", "Beto"][index]), UTC)));
    expect(await replicas[0].api.count()).toBe(3000);
  });
});
