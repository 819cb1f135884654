import { answersIn, codesOf } from "../support/files";
import { useService } from "../support/service";
import { attributes } from "../support/tokens";

const api = useService();
const warningOf = ({ warnings }: any, code: string) => warnings.find((each: any) => each.code === code);
const times = (count: number, row: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => row(index));

describe("a question's example", () => {
  const same = "2025-03-03 09:00,2025-03-03 17:00";
  test.each([
    ["the order of dates", ["Task,Date,Hours", "a,3/3/2025,1", "b,3/4/2025,1"], 3],
    [
      "the order of dates, past the sample",
      ["Task,Date,Hours", ...times(300, (at) => `t${at},3/3/2025,1`), "b,3/4/2025,1"],
      302,
    ],
    [
      "the columns",
      [
        "Task,Planned start,Planned end,Actual start,Actual end",
        ...times(12, (at) => `t${at},${same},${same}`),
        `b,${same},2025-03-03 09:30,2025-03-03 12:00`,
      ],
      14,
    ],
    ["the clock", ["Task,Date,Start,End", "a,2025-03-03,9:00,11:00", "b,2025-03-04,9:00,5:00"], 3],
  ])("on %s is a row on which the answers differ", async (_, rows, row) => {
    const reply = await api.import(rows.join("\n"), "timeZone=UTC&dryRun");
    const { choices } = reply.question ?? reply.warnings.find((each: any) => each.question).question;
    const [first, second] = choices;
    expect([first.row.row, second.row.row]).toEqual([row, row]);
    expect(first.example).not.toEqual(second.example);
    expect(first.example).toContain(`(row ${row})`);
  });

  test("for a lone answer is a row that it changes", async () => {
    const reply = await api.import(
      "Task,Date,Hours\na,2025-03-03,8\nb,2025-03-04,7.30",
      "timeZone=UTC&dryRun",
    );
    expect(warningOf(reply, "LENGTH_FORMAT").question.choices).toMatchObject([
      { value: "H.MM", row: { row: 3, localEnd: expect.stringContaining("T07:30") } },
    ]);
  });
});

describe("under an overlap rule", () => {
  const fileOf = (header: string, ...rooms: string[]) =>
    [header, ...rooms.map((room, at) => `t${at},2025-03-03T09:00Z,2025-03-03T10:00Z,"${room}"`)].join("\n");
  beforeEach(async () => {
    await api.mutate('addOverlapRule(attribute: "room")', "attribute");
    await api.create({
      title: "Board",
      start: "2025-03-03T08:30Z",
      end: "start+1h",
      attributes: attributes({ room: "Attic" }),
    });
  });

  test.each(["Task,Start,End,Room", "Task,Start,End,booking.room", "name,start,end,Room"])(
    "the room in %s can be saved as the rule's attribute, now and by the recipe",
    async (header) => {
      const [answer] = answersIn({
        warnings: [warningOf(await api.import(fileOf(header, "Attic"), "dryRun"), "RULE_NOT_APPLIED")],
      });
      const { problems, recipe } = await api.import(fileOf(header, "Attic"), answer);
      expect(problems).toMatchObject([
        { code: "OVERLAP", obstacle: { title: "Board", start: "2025-03-03T08:30:00Z" } },
      ]);
      const later = await api.import(fileOf(header, "Loft"), recipe);
      expect([later.preview[0].attributes.at(-1), later.warnings]).toEqual([
        { key: "room", value: "Loft" },
        [],
      ]);
      expect(await api.import(fileOf(header, "Loft"), recipe)).toMatchObject({ unchanged: 1 });
    },
  );

  test("a room in another case, or with stray spaces, is warned of and can be respelt", async () => {
    const file = fileOf("Task,Start,End,room", "attic", "Attic ", " Loft", "LOFT");
    expect(warningOf(await api.import(file, "dryRun"), "UNUSUAL_SPELLING").message).toMatch(
      /"attic" for "Attic".*"Attic " for "Attic".*" Loft" for "Loft".*"LOFT" for "Loft"/,
    );
    expect(codesOf(await api.import(file, "dryRun&respell=false"))).toEqual([]);
    expect(await api.import(file, "respell=true&invalidRows=SKIP")).toMatchObject({
      skipped: [{ row: 2 }, { row: 3 }, { row: 5, obstacle: { row: 4 } }],
      preview: [{ attributes: attributes({ Task: "t2", room: "Loft" }) }],
    });
  });
});
