/** Writes that reach a stored interval without naming it. */
import fc from "fast-check";
import { seeded } from "../support/arbitraries";
import { describeOnBoth, describeOnServer, runSql } from "../support/databases";
import { until } from "../support/client";
import { calendarOf, codesOf, eventOf, spansIn } from "../support/files";
import { useService } from "../support/service";
import { attributes } from "../support/tokens";

const SAVE = `mutation ($inputs: [IntervalInput!]!, $existing: Existing! = REPLACE, $identifiedBy: [String!]) {
  saveIntervals(inputs: $inputs, existing: $existing, identifiedBy: $identifiedBy) { id } }`;
const UPDATE =
  "mutation ($id: ID!, $input: IntervalPatch!) { updateInterval(id: $id, input: $input) { id } }";

type Entry = { title: string; start: string; end: string };
const entry = (title: string, day: number, from = "09:00", to = "10:00"): Entry => ({
  title,
  start: `2025-04-0${day}T${from}:00Z`,
  end: `2025-04-0${day}T${to}:00Z`,
});
const [REVIEW, DENTIST] = [entry("Review", 1), entry("Dentist", 8)];

const table = (header: string) => (entries: Entry[]) =>
  [header, ...entries.map((each) => Object.values(each).join())].join("\n");
const stamp = (time: string) => time.replace(/[-:]/g, "");
const FILES = {
  entries: table("Task,Start,End"),
  titles: table("Title,Start,End"),
  events: (entries: Entry[]) =>
    calendarOf(
      ...entries.map(({ title, start, end }) =>
        eventOf(`UID:${title}@x|SUMMARY:${title}|DTSTART:${stamp(start)}|DTEND:${stamp(end)}`),
      ),
    ),
};
type Way = keyof typeof FILES | "save";
const WAYS = [...Object.keys(FILES), "save"] as Way[];

describeOnBoth("the guard", (kind) => {
  const api = useService(kind);

  async function save(variables: object) {
    const { errors, extensions } = await api.reply(SAVE, variables);
    return codesOf({ errors, warnings: extensions?.warnings ?? [] });
  }
  /** Gives the codes of the warnings. */
  const send = async (way: Way, entries: Entry[], query = "") =>
    way === "save" ? save({ inputs: entries }) : codesOf(await api.import(FILES[way](entries), query));
  const edit = async (input: object) => api.get(UPDATE, { id: (await api.list("id"))[0].id, input });

  test.each(["\u0301", "\u0301\u1dc0 \u1ab0", "´", "¨ ¸"])("the text %j matches nothing", async (text) => {
    await api.save([{ title: "Café au lait", start: "2023" }]);
    const filter = `{ text: "${text}" }`;
    expect(await api.mutate(`deleteIntervals(filter: ${filter})`)).toBeNull();
    expect(await api.mutate(`updateIntervals(filter: ${filter}, input: { title: "x" })`)).toBeNull();
    await api.mutate(`createInterval(input: { name: "b", start: "now" }, stopping: ${filter})`);
    expect(await api.get(`{ intervals(filter: { text: "cafe ${text}" }) { nodes { title end } } }`)).toEqual({
      nodes: [{ title: "Café au lait", end: null }],
    });
  });

  describe.each(Object.keys(FILES) as Way[])("files of %s", (way) => {
    test.each([
      ["existing=MERGE", []],
      ["existing=REPLACE&mirror", []],
      ["tag=team", ["KEPT_BOTH"]],
    ])("under two tags are both kept, with %s", async (query, warnings) => {
      const standup = (to: string) => [entry("Standup", 1, "09:00", to)];
      await send(way, standup("09:15"), `tag=u1&${query}`);
      expect(await send(way, standup("09:45"), `tag=u2&${query}`)).toEqual(warnings);
      await send(way, standup("09:50"), `tag=u2&${query}`);
      expect(await send(way, standup("09:15"), `tag=u1&${query}`)).toEqual([]);
      expect(await api.list("title end tags")).toEqual([
        { title: "Standup", end: "2025-04-01T09:15:00Z", tags: expect.arrayContaining(["u1"]) },
        { title: "Standup", end: "2025-04-01T09:50:00Z", tags: expect.arrayContaining(["u2"]) },
      ]);
    });

    test("warn when they merge into what came with no tag", async () => {
      await send(way, [REVIEW]);
      expect(await send(way, [entry("Review", 1, "09:00", "11:00")], "tag=u2&existing=MERGE")).toEqual([
        "REPLACED",
      ]);
    });
  });

  test.each(WAYS)("an entry that was edited into another stays, beside what %s sends again", async (way) => {
    await send(way, [REVIEW]);
    await edit(DENTIST);
    expect([await send(way, [REVIEW]), await send(way, [REVIEW])]).toEqual([["KEPT_BOTH"], []]);
    expect(await spansIn(api)).toEqual(["Review 04-01T09:00 04-01T10:00", "Dentist 04-08T09:00 04-08T10:00"]);
  });

  describe.each(["save", "entries"] as const)("by %s", (way) => {
    test.each([
      [{ title: "Code review" }, "EDITS_KEPT", ["Code review 04-01T09:00 04-01T10:00"]],
      [{ title: "Dentist" }, "EDITS_KEPT", ["Dentist 04-01T09:00 04-01T10:00"]],
      [entry("Reveiw", 1, "09:30", "10:30"), "EDITS_KEPT", ["Reveiw 04-01T09:30 04-01T10:30"]],
      [entry("Review", 8), "KEPT_BOTH", ["Review 04-01T09:00 04-01T10:00", "Review 04-08T09:00 04-08T10:00"]],
      [
        entry("Dentist", 1, "09:00", "09:20"),
        "KEPT_BOTH",
        ["Dentist 04-01T09:00 04-01T09:20", "Review 04-01T09:00 04-01T10:00"],
      ],
    ])("the edit %j outlives the entry's return, with %s", async (input, warning, spans) => {
      await send(way, [REVIEW], "tag=t");
      await edit(input);
      expect(await send(way, [REVIEW], "tag=t")).toContain(warning);
      expect(await spansIn(api)).toEqual(spans);
    });

    test("a reworded entry still follows its source's end", async () => {
      await send(way, [REVIEW]);
      await edit({ title: "Code review", description: "notes" });
      await send(way, [entry("Review", 1, "09:00", "11:00")]);
      expect(await api.list("title description end")).toEqual([
        { title: "Code review", description: "notes", end: "2025-04-01T11:00:00Z" },
      ]);
    });

    test("a title that differs in a number is no typo", async () => {
      await send(way, [entry("Ticket 101", 1)]);
      await edit(entry("Ticket 102", 1, "10:00", "11:00"));
      await send(way, [entry("Ticket 101", 1)]);
      expect(await api.count()).toBe(2);
    });

    test("one twin that is sent alone finds itself", async () => {
      const longer = entry("Review", 1, "09:00", "11:00");
      await send(way, [REVIEW, longer]);
      expect(await send(way, [longer])).toEqual([]);
      expect(await api.list("version")).toEqual([{ version: 1 }, { version: 1 }]);
    });
  });

  test("a mirror takes the file's version of a corrected entry", async () => {
    await send("entries", [REVIEW], "tag=t");
    await edit({ title: "Code review" });
    expect(await send("entries", [REVIEW], "tag=t&mirror")).toEqual(["REPLACED"]);
    expect(await spansIn(api)).toEqual(["Review 04-01T09:00 04-01T10:00"]);
  });

  test("a mirror never deletes an entry that was edited into another", async () => {
    await send("entries", [REVIEW], "tag=t");
    await edit(entry("Dentist", 1, "15:00", "16:00"));
    for (let round = 0; round < 2; round++)
      expect(await send("entries", [REVIEW], "tag=t&mirror")).toContain("NOT_DELETED");
    expect(await spansIn(api)).toEqual(["Review 04-01T09:00 04-01T10:00", "Dentist 04-01T15:00 04-01T16:00"]);
  });

  test("an entry that was given to another person stays theirs", async () => {
    const variables = {
      inputs: [{ ...REVIEW, attributes: attributes({ user: "u1" }) }],
      identifiedBy: ["user"],
    };
    await save(variables);
    await edit({ attributes: attributes({ user: "u2" }) });
    expect(await save(variables)).toEqual(["EDITS_KEPT"]);
    expect(await api.list('attribute(key: "user")')).toEqual([{ attribute: "u2" }]);
  });

  test("saveIntervals says when what it replaced may have been another person's", async () => {
    const by = (user: string, more = {}) =>
      save({ inputs: [{ ...REVIEW, attributes: attributes({ user }), ...more }] });
    expect([await by("u1"), await by("u1", { end: "start+2h" }), await by("u2")]).toEqual([
      [],
      [],
      ["REPLACED"],
    ]);
  });

  describe("a series that loses its second repeat", () => {
    const choir = (count: number) =>
      calendarOf(
        eventOf(`UID:a|SUMMARY:Choir|DTSTART:20250401T090000Z|DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=${count}`),
      );

    test("loses it only under its own tag", async () => {
      for (const tag of ["u1", "u2"]) await api.import(choir(2), `tag=${tag}`);
      expect(await api.import(choir(1), "tag=u2")).toMatchObject({ removed: 1 });
      expect(codesOf(await api.import(choir(1), "dryRun"))).toContain("NOT_DELETED");
      expect(await api.list("tags")).toEqual([{ tags: ["u1"] }, { tags: ["u2"] }, { tags: ["u1"] }]);
    });

    test("keeps one that was edited into something else", async () => {
      await api.import(choir(2));
      await api.get(UPDATE, { id: (await api.list("id"))[1].id, input: DENTIST });
      expect(codesOf(await api.import(choir(1)))).toEqual(["NOT_DELETED"]);
      expect(await api.count()).toBe(2);
    });
  });

  test("no sequence of saves, imports and edits by two sources loses a row that neither asked to remove", async () => {
    const anyEntry = fc
      .tuple(
        fc.constantFrom("Review", "Reviews", "Dentist"),
        fc.constantFrom(1, 8),
        fc.constantFrom("09:00", "09:30"),
        fc.constantFrom("10:00", "11:00"),
      )
      .map((parts) => entry(...parts));
    const write = fc.record({
      source: fc.constantFrom("u1", "u2"),
      way: fc.constantFrom(...WAYS),
      existing: fc.constantFrom("REPLACE", "MERGE", "SKIP"),
      mirror: fc.boolean(),
      entries: fc.uniqueArray(anyEntry, { minLength: 1, maxLength: 2, selector: ({ title }) => title }),
    });
    const change = fc.record({ place: fc.nat(), into: anyEntry });
    const rows = () => api.list("id name title start end tags version");
    const authors = new Map<string, any>();

    async function checkWrite(step: any) {
      const { source, way, existing, entries } = step;
      const mirror = step.mirror && way !== "save";
      const inputs = entries.map((each: Entry) => ({
        ...each,
        tags: [source],
        attributes: attributes({ source }),
      }));
      const run = () =>
        way === "save"
          ? save({ inputs, existing, identifiedBy: ["source"] })
          : send(way, entries, `tag=${source}&existing=${existing}&mirror=${mirror}`);
      const [before, warnings, after] = [await rows(), await run(), await rows()];
      expect(warnings.filter((code: unknown) => typeof code !== "string")).toEqual([]);
      for (const { id } of after) if (!authors.has(id)) authors.set(id, step);

      for (const old of before) {
        const now = after.find(({ id }: any) => id === old.id);
        if (!old.tags.includes(source)) expect(now).toEqual(old);
        else if (mirror) continue;
        // An entry is its title and start. An event, or a row under its title, moves to another day only under a like title.
        else if (way === "save" || way === "entries")
          expect(now).toMatchObject({ title: old.title, start: old.start });
        else if (now.start.slice(0, 10) !== old.start.slice(0, 10))
          expect([now.title[0], warnings]).toEqual([old.title[0], expect.arrayContaining(["REPLACED"])]);
      }
      const isStored = (given: Entry) =>
        after.some(
          ({ tags, start, end }: any) => tags.includes(source) && start === given.start && end === given.end,
        );
      if (existing !== "SKIP" && !entries.every(isStored)) expect(warnings).toContain("EDITS_KEPT");
      await run();
      expect(await rows()).toEqual(after);
    }

    const steps = fc.array(fc.oneof(write, write, change), { minLength: 12, maxLength: 12 });
    const property = fc.asyncProperty(steps, async (drawn) => {
      await api.clear();
      for (const step of drawn) {
        const stored = "into" in step ? await rows() : [];
        if (!("into" in step)) await checkWrite(step);
        else if (stored.length > 0) {
          // An edit is followed by the write that made its row, as by a nightly import.
          const { id } = stored[step.place % stored.length];
          await api.get(UPDATE, { id, input: step.into });
          await checkWrite(authors.get(id));
        }
      }
    });
    await fc.assert(property, seeded(6));
  });
});

describeOnServer("beside a write that has yet to commit", () => {
  const api = useService("server");

  /** The write commits once the import waits for it. */
  async function importBeside(statement: string) {
    const url = api.settings.DATABASE_URL;
    const isWaiting =
      "SELECT FROM pg_stat_activity WHERE wait_event = 'transactionid' AND datname = current_database()";
    const rival = runSql(
      url,
      `${statement}; DO $$ BEGIN
        WHILE NOT EXISTS (${isWaiting}) LOOP PERFORM pg_sleep(0.01), pg_stat_clear_snapshot(); END LOOP; END $$`,
    );
    const isAsleep =
      "SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()";
    await until(async () => (await runSql(url, isAsleep)).length > 0);
    await api.import(FILES.entries([REVIEW]), "tag=u1");
    await rival;
  }

  test("an edit into another entry is seen", async () => {
    await api.import(FILES.entries([REVIEW]), "tag=u1");
    await importBeside("UPDATE intervals SET title = 'Dentist', start_at = '2025-04-08Z', end_at = NULL");
    expect(await spansIn(api)).toEqual(["Review 04-01T09:00 04-01T10:00", "Dentist 04-08T00:00 open"]);
  });

  test("another source's new entry is seen", async () => {
    await importBeside(`INSERT INTO intervals (name, title, start_at, tags)
      VALUES ('Review ${REVIEW.start}', 'Review', '${REVIEW.start}', '{u2}')`);
    expect(await api.list("tags")).toEqual([{ tags: ["u2"] }, { tags: ["u1"] }]);
  });
});
