import { Readable } from "node:stream";
import fc from "fast-check";
import { dump, restore } from "../../src/files/dump";
import { seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { NEVER, compare, span, textOf } from "./model";

const CREATE = "mutation ($input: IntervalInput!) { createInterval(input: $input) { id } }";
const SAVE = "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }";
const ADD =
  "mutation ($attribute: String!, $tag: String) { addOverlapRule(attribute: $attribute, tag: $tag) { attribute tag } }";
const REMOVE =
  "mutation ($attribute: String!, $tag: String) { removeOverlapRule(attribute: $attribute, tag: $tag) }";
const RULES = "{ overlapRules { attribute tag } }";
const ROOM = { attribute: "room" };

const at = (clock: string) => `2025-03-04T${clock}Z`;
const booking = (name: string, from: string, to: string | null, room = "A") => ({
  name,
  start: at(from),
  end: to && at(to),
  attributes: [{ key: "room", value: room }],
});
const csv = (...rows: string[]) =>
  ["name,start,end,attribute:room", ...rows.map((row) => row.replace(/\d\d:\d\d/g, at))].join("\n");

describeOnBoth("overlap rules", (kind) => {
  const api = useService(kind);
  const refusal = async (query: string, variables?: object) =>
    (await api.reply(query, variables)).errors?.[0];

  test("are listed, added once and removed, whatever their text", async () => {
    const odd = { attribute: `it's "$1" \\ ? é'); --`, tag: "{a,b} '' \\" };
    for (const rule of [ROOM, odd, { attribute: " room " }, { ...ROOM, tag: "firm" }])
      await api.get(ADD, rule);
    expect(await api.get(RULES)).toEqual([{ ...ROOM, tag: null }, odd, { ...ROOM, tag: "firm" }]);

    const input = {
      title: "x",
      start: "2024",
      tags: [odd.tag],
      attributes: [{ key: odd.attribute, value: "語".repeat(1000) }],
    };
    const { id } = await api.create(input);
    expect((await refusal(CREATE, { input })).extensions).toEqual({ code: "OVERLAP", conflict: id });
    expect([await api.get(REMOVE, odd), await api.get(REMOVE, odd)]).toEqual([true, false]);
    await api.create(input);
    expect(await api.code(ADD, { attribute: " " })).toBe("BAD_USER_INPUT");
  });

  test("the loser is told with what, and nothing is written", async () => {
    await api.get(ADD, ROOM);
    const { id } = await api.create(booking("first", "09:00", "10:00"));
    expect(await refusal(CREATE, { input: booking("second", "09:59:59.999999999", null) })).toMatchObject({
      message:
        '"second" would overlap an interval, which has room "A" from 2025-03-04T09:00:00Z to 2025-03-04T10:00:00Z. Nothing was changed.',
      extensions: { code: "OVERLAP", conflict: id },
    });
    const pair = await refusal(SAVE, {
      inputs: [booking("x", "12:00", "13:00"), booking("y", "12:30", null)],
    });
    expect(pair.message).toMatch(/"[xy]" would overlap "[xy]" of the same write/);
    expect(pair.extensions).toEqual({ code: "OVERLAP" });
    expect(await api.edits()).toHaveLength(1);
  });

  test("a rule that stored intervals break is refused with a pair", async () => {
    const [long] = await api.save([
      booking("long", "09:00", "17:00"),
      booking("empty", "10:00", "10:00"),
      booking("short", "11:00", "12:00"),
    ]);
    const { message, extensions } = await refusal(ADD, ROOM);
    expect(message).toMatch(/"long".*room "A".*"short"/);
    expect(extensions).toEqual({ code: "OVERLAP", conflict: long.id });
    expect(await api.get(RULES)).toEqual([]);
  });

  test("updates, bulk changes, undo and SQL are held to it, by where they end up", async () => {
    await api.get(ADD, ROOM);
    const [a, b] = await api.save([
      booking("a", "09:00", "10:00"),
      booking("b", "10:00", "11:00"),
      booking("c", "09:00", "09:30", "B"),
    ]);
    const conflictOf = async (call: string) => (await refusal(`mutation { ${call} { id } }`)).extensions;
    const withA = { code: "OVERLAP", conflict: a.id };
    expect(await conflictOf(`updateInterval(id: "${b.id}", input: { start: "09:30" })`)).toEqual(withA);
    expect(
      await conflictOf(
        'updateIntervals(filter: { title: "c" }, input: { setAttributes: { key: "room", value: "A" } })',
      ),
    ).toEqual(withA);
    await expect(api.sql("UPDATE intervals SET end_at = NULL WHERE name = 'a'")).rejects.toMatchObject({
      code: "OVERLAP",
    });

    // With a title on one, the swap takes two statements.
    await api.save([{ ...booking("a", "10:00", "11:00"), title: "A" }, booking("b", "09:00", "10:00")]);
    await api.mutate(`undo(edit: "${(await api.edits("id"))[0].id}")`);
    const deletion = await api.mutate('deleteIntervals(filter: { title: "b" })');
    await api.mutate(`updateInterval(id: "${a.id}", input: { end: "10:30" })`);
    expect(await conflictOf(`undo(edit: "${deletion.id}")`)).toEqual(withA);
  });

  describe.each(["", "dryRun=true"])("an import (%s)", (mode) => {
    beforeEach(() => api.get(ADD, ROOM));

    test("names the rows that clash, with what is stored or with each other, and can skip them", async () => {
      const { id } = await api.create(booking("stored", "09:00", "10:00"));
      const file = csv(
        "a,09:30,10:30,A",
        "b,10:00,11:00,A",
        "c,10:30,11:30,A",
        "d,11:00,12:00,A",
        "e,09:00,10:00,B",
      );
      const problems = [
        {
          row: 2,
          code: "OVERLAP",
          conflict: id,
          cause: expect.stringContaining('room "A" from 2025-03-04T09:00:00Z'),
        },
        { row: 4, code: "OVERLAP", cause: expect.stringContaining("row 3") },
      ];
      expect(await api.import(file, mode)).toMatchObject({
        status: 422,
        errors: [{ extensions: { code: "OVERLAP", conflict: id } }],
        problems,
        question: { parameter: "invalidRows", choices: [{ value: "SKIP" }] },
      });
      expect(await api.count()).toBe(1);
      expect(await api.import(file, `${mode}&invalidRows=SKIP`)).toMatchObject({
        rows: 3,
        created: 3,
        skipped: problems,
        skippedCount: 2,
        warnings: expect.arrayContaining([expect.objectContaining({ code: "OVERLAPS_SKIPPED" })]),
      });
      expect(await api.count()).toBe(mode ? 1 : 4);
    });

    test("may take a place that it frees, by a move or by a mirror", async () => {
      await api.import(csv("a,09:00,10:00,A", "b,10:00,11:00,A"), "tag=feed");
      const next = csv("b,09:00,10:00,A", "c,10:00,11:00,A");
      expect((await api.import(next, `${mode}&tag=feed`)).problems).toMatchObject([
        { row: 2, cause: expect.stringContaining("mirror=true") },
      ]);
      expect((await api.import(next, `${mode}&tag=feed&existing=SKIP`)).problems).toMatchObject([{ row: 3 }]);
      expect(await api.import(next, `${mode}&tag=feed&mirror=true`)).toMatchObject({
        created: 1,
        updated: 1,
        removed: 1,
      });
    });

    test("sees the room that a merge keeps, and the place that a skipped row does not free", async () => {
      await api.save([booking("a", "09:00", "10:00"), booking("b", "12:00", "13:00")]);
      const merged = `name,start,end\na,${at("12:00")},${at("13:00")}`;
      expect((await api.import(merged, `${mode}&existing=MERGE`)).problems).toMatchObject([{ row: 2 }]);
      expect(
        await api.import(csv("a,12:00,13:00,A", "c,09:00,10:00,A"), `${mode}&invalidRows=SKIP`),
      ).toMatchObject({
        rows: 0,
        skippedCount: 2,
      });
    });

    test("keeps a change to a stored interval before a new row", async () => {
      await api.save([booking("c", "12:00", "13:00")]);
      const reply = await api.import(csv("n,11:30,12:30,A", "c,12:00,12:45,A"), `${mode}&invalidRows=SKIP`);
      expect(reply).toMatchObject({ updated: 1, skipped: [{ row: 2 }] });
    });

    test.each([
      ["task,start,end,booking.room", { message: expect.stringContaining("booking.room") }],
      ["name,start,end,room", { question: { parameter: "attributes", choices: [{ value: "room" }] } }],
      ["task,start,end,Room", { message: expect.stringContaining("attribute:room") }],
    ])("warns that the rule does not see the room in %s", async (header, more) => {
      const { warnings } = await api.import(`${header}\na,${at("09:00")},${at("10:00")},A`, mode);
      expect(warnings.find(({ code }: any) => code === "RULE_NOT_APPLIED")).toMatchObject(more);
    });

    test("skips only the repeat of an event that clashes, unless that would lose the stored one", async () => {
      await api.get(ADD, { attribute: "location" });
      await api.create({
        name: "x",
        start: "2025-03-05",
        end: "start+1d",
        attributes: [{ key: "location", value: "A" }],
      });
      const event =
        "UID:u\nSUMMARY:Daily\nLOCATION:A\nDTSTART:20250304T090000Z\nDURATION:PT1H\nRRULE:FREQ=DAILY;COUNT=3";
      const file = `BEGIN:VCALENDAR\nVERSION:2.0\nBEGIN:VEVENT\n${event}\nEND:VEVENT\nEND:VCALENDAR`;
      expect(await api.import(file, `${mode}&invalidRows=SKIP&during=2025`)).toMatchObject({
        created: 2,
        skippedCount: 1,
      });
      await api.import(file.replace("T090000Z", "T080000Z").replace("0304", "0301"), "during=2025");
      const before = await api.list("name");
      expect(await api.import(file, `${mode}&invalidRows=SKIP&during=2025`)).toMatchObject({ status: 422 });
      expect(await api.list("name")).toEqual(before);
    });
  });

  test("against the model: a write, its dry run and a new rule are refused exactly when two would overlap", () => {
    const row = fc.record({
      name: fc.constantFrom("a", "b", "c", "d", "e"),
      span,
      isOpen: fc.nat(5),
      room: fc.constantFrom("A", "A", "a", undefined),
      isFirm: fc.boolean(),
    });
    const write = fc.record({
      rows: fc.uniqueArray(row, { minLength: 1, maxLength: 3, selector: ({ name }) => name }),
      isImport: fc.boolean(),
    });
    const property = fc.asyncProperty(
      fc.constantFrom(null, "firm"),
      fc.array(write, { minLength: 7, maxLength: 7 }),
      async (tag, writes) => {
        await api.clear();
        const endOf = ({ span, isOpen }: any) => (isOpen === 0 ? NEVER : span[1]);
        const holds = (each: any) => each.room && (!tag || each.isFirm) && each.span[0] < endOf(each);
        const clash = (a: any, b: any) =>
          a !== b &&
          holds(a) &&
          holds(b) &&
          a.room === b.room &&
          a.span[0] < endOf(b) &&
          b.span[0] < endOf(a);
        const verdictOn = (all: any[]) =>
          all.some((a) => all.some((b) => clash(a, b))) ? "OVERLAP" : undefined;
        let [stored, hasRule] = [[] as any[], false];
        for (const { rows, isImport } of writes) {
          const next = [...stored.filter(({ name }) => !rows.some((each) => each.name === name)), ...rows];
          const expected = hasRule ? verdictOn(next) : undefined;
          const inputs = rows.map(({ name, span, isOpen, room, isFirm }) => ({
            name,
            start: textOf(span[0]),
            end: isOpen === 0 ? null : textOf(span[1]),
            tags: isFirm ? ["firm"] : [],
            attributes: room ? [{ key: "room", value: room }] : [],
          }));
          if (isImport) {
            const lines = inputs.map(({ name, start, end, tags }, index) =>
              [name, start, end, tags, rows[index].room].join(),
            );
            for (const mode of ["dryRun=true", ""]) {
              const reply = await api.import(
                `name,start,end,tags,attribute:room\n${lines.join("\n")}`,
                `column.start=start&column.end=end&${mode}`,
              );
              expect(reply.errors?.[0].extensions.code).toBe(expected);
            }
          } else expect(await api.code(SAVE, { inputs })).toBe(expected);
          if (!expected) stored = next;
          expect(await api.list("name start")).toEqual(
            stored
              .map(({ name, span }) => ({ name, start: textOf(span[0]) }))
              .sort((a, b) => compare(a.name, b.name)),
          );
          expect(await api.code(ADD, { ...ROOM, tag })).toBe(verdictOn(stored));
          hasRule = !verdictOn(stored);
        }
      },
    );
    return fc.assert(property, { ...seeded(15), endOnFailure: true });
  });

  test("a dump carries the rules, and a restore is held to those that are there", async () => {
    const { database } = api.service;
    await api.get(ADD, { ...ROOM, tag: "firm" });
    await api.save([{ ...booking("a", "09:00", "10:00"), tags: ["firm"] }, booking("b", "09:00", "10:00")]);
    let text = "";
    await dump(database, async (lines) => (text += lines));
    expect(JSON.parse(text.split("\n")[0]).timediffDump).toBe(2);
    const restored = () => restore(database, () => Readable.from(text.split("\n")));

    await api.clear();
    expect(await restored()).toBe(2);
    expect(await api.get(RULES)).toEqual([{ ...ROOM, tag: "firm" }]);
    expect(await api.code(CREATE, { input: { ...booking("c", "09:00", null), tags: ["firm"] } })).toBe(
      "OVERLAP",
    );

    await api.clear();
    await api.get(ADD, ROOM);
    await expect(restored()).rejects.toThrow('room "A"');
    expect([await api.count(), await api.get(RULES)]).toEqual([0, [{ ...ROOM, tag: null }]]);
  });
});
