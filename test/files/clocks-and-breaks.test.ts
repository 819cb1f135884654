/** Clocks, zones, breaks and lengths, as a caller sees them. The expected values are model-labelled. */
import { answersIn, codesOf, queryOf, sheetOf, spansIn } from "../support/files";
import { useService } from "../support/service";

const api = useService();
const UTC = "timeZone=UTC";
const warningOf = ({ warnings }: any, code: string) => warnings.find((each: any) => each.code === code);
const at = (day: number, hour: number): [number, string] => [45_716 + day + hour / 24, "yyyy-mm-dd h:mm"];

type Case = [name: string, file: string | (() => Promise<Buffer>), spans: string[], parameters?: string];

async function expectRead(...[, file, spans, parameters = ""]: Case) {
  const reply = await api.import(typeof file === "string" ? file : await file(), `${UTC}&${parameters}`);
  expect(reply.errors).toBeUndefined();
  expect(await spansIn(api)).toEqual(spans);
}

test.each<Case>([
  [
    "a whole day and more",
    "Date,Task,Start,End\n2025-03-03,a,00:00,24:00\n2025-03-05,b,05:00,30:00",
    ["a 03-03T00:00 03-04T00:00", "b 03-05T05:00 03-06T06:00"],
  ],
  [
    "the same in one cell",
    "Date,Task,Time\n2025-03-03,a,00:00-24:00\n2025-03-05,b,05:00-30:00",
    ["a 03-03T00:00 03-04T00:00", "b 03-05T05:00 03-06T06:00"],
  ],
  [
    "a whole day with no colons",
    "Date,Task,Start,End\n2025-03-03,a,0000,2400",
    ["a 03-03T00:00 03-04T00:00"],
  ],
  [
    "24:00 beside its own date",
    "Task,Start date,Start time,End date,End time\na,2025-03-03,00:00,2025-03-03,24:00",
    ["a 03-03T00:00 03-04T00:00"],
  ],
  ["a night train", "Date,Train,Depart,Arrive\n2025-03-03,a,22:00,06:00", ["a 03-03T22:00 03-04T06:00"]],
  [
    "night flights",
    "Date,Flight,Departure time,Arrival time\n2025-03-03,a,11:10 PM,5:45 AM\n2025-03-05,b,9:00 PM,1:00 AM",
    ["a 03-03T23:10 03-04T05:45", "b 03-05T21:00 03-06T01:00"],
  ],
  ["a night's stay", "Date,Task,Arrive,Depart\n2025-03-03,a,22:00,06:00", ["a 03-03T22:00 03-04T06:00"]],
  [
    "two zones on one date",
    "Date,Flight,Start,End,Start zone,End zone\n2025-03-03,a,17:00,10:00,Asia/Tokyo,America/Los_Angeles",
    ["a 03-03T08:00 03-03T18:00"],
  ],
  [
    "two zones that are named",
    "Date,Task,Start,End,Aa,Bb\n2025-03-03,a,17:00,10:00,Asia/Tokyo,America/Los_Angeles",
    ["a 03-03T08:00 03-03T18:00"],
    "column.timeZone=Aa&column.timeZone=Bb",
  ],
  [
    "each zone beside its clock",
    "Date,Task,Depart,Departure time zone,Arrive,Arrival time zone\n2025-03-03,a,11:00,America/Los_Angeles,16:00,Asia/Tokyo",
    ["a 03-03T19:00 03-04T07:00"],
  ],
  [
    "two zones in the headers",
    "Date,Task,Start (Asia/Tokyo),End (America/Los_Angeles)\n2025-03-03,a,17:00,10:00",
    ["a 03-03T08:00 03-03T18:00"],
  ],
  [
    "two zones and a last day",
    "Task,Start,End,Start zone,End zone\na,2025-03-03,2025-03-05,Asia/Tokyo,America/Los_Angeles",
    ["a 03-02T15:00 03-06T08:00"],
    "inclusiveEnd=true",
  ],
  [
    "a pm on one end, beside hours",
    "Date,Task,Start,End,Hours\n2025-03-03,a,8:00,8:30 PM,12.5\n2025-03-04,b,9:00,5:00 PM,8",
    ["a 03-03T08:00 03-03T20:30", "b 03-04T09:00 03-04T17:00"],
  ],
  [
    "a pm that the hours show is shared",
    "Date,Task,Start,End,Hours\n2025-03-03,a,8:00,8:30 PM,0.5",
    ["a 03-03T20:00 03-03T20:30"],
  ],
  [
    "a bedtime",
    "Night,Bedtime,Wake up\n2025-03-03,10:50,6:20\n2025-03-04,12:35,6:45",
    ["Untitled 03-03T22:50 03-04T06:20", "Untitled 03-05T00:35 03-05T06:45"],
  ],
  [
    "a bedtime under another header",
    "Date,Fell asleep,Woke up\n2025-03-03,9:55,7:10",
    ["Untitled 03-03T21:55 03-04T07:10"],
  ],
  [
    "a bare 1700 in a workbook",
    () =>
      sheetOf([
        ["Task", "Start", "End"],
        ["a", at(3, 9), at(3, 12)],
        ["b", at(4, 9), 1700],
      ]),
    ["a 03-03T09:00 03-03T12:00", "b 03-04T09:00 03-04T17:00"],
  ],
  [
    "a bare 1700 beside a date and a clock",
    () =>
      sheetOf([
        ["Task", "Date", "In", "Out"],
        ["a", [45_719, "yyyy-mm-dd"], [0.375, "h:mm"], 1700],
      ]),
    ["a 03-03T09:00 03-03T17:00"],
  ],
  [
    "hours and minutes",
    "Date,Task,Hours,Minutes\n2025-03-03,a,2,30\n2025-03-04,b,0,45\n2025-03-05,c,3,0",
    ["a 03-03T00:00 03-03T02:30", "b 03-04T00:00 03-04T00:45", "c 03-05T00:00 03-05T03:00"],
  ],
  [
    "hours or minutes left empty",
    "Task,Start,Hrs,Mins\na,2025-03-03 09:00,2,\nb,2025-03-04 09:00,,45\nc,2025-03-05 09:00,1,5",
    ["a 03-03T09:00 03-03T11:00", "b 03-04T09:00 03-04T09:45", "c 03-05T09:00 03-05T10:05"],
  ],
  [
    "hours and minutes of a duration",
    "Date,Task,Duration (hours),Duration (minutes)\n2025-03-03,a,2,30\n2025-03-04,b,0,45",
    ["a 03-03T00:00 03-03T02:30", "b 03-04T00:00 03-04T00:45"],
  ],
  [
    "one length in both hours and minutes",
    "Date,Task,Hours,Minutes\n2025-03-03,a,2,120\n2025-03-04,b,0.5,30",
    ["a 03-03T00:00 03-03T02:00", "b 03-04T00:00 03-04T00:30"],
  ],
  [
    "lengths in words",
    'Task,Start,Duration\na,2025-03-03 10:00,2 hours 5 minutes\nb,2025-03-04 11:00,"1 hour, 40 minutes"\nc,2025-03-05 11:00,half an hour',
    ["a 03-03T10:00 03-03T12:05", "b 03-04T11:00 03-04T12:40", "c 03-05T11:00 03-05T11:30"],
  ],
  [
    "empty ends beside lengths under an unknown header",
    "作業,開始,終了,期間\na,2025/3/3,,2d\nb,2025/3/5,,3d",
    ["a 03-03T00:00 03-05T00:00", "b 03-05T00:00 03-08T00:00"],
  ],
  [
    "one such end among filled ones",
    "Task,Start,End,Zz\na,2025-03-03 09:00,2025-03-03 11:00,2h\nb,2025-03-04 09:00,,90m",
    ["a 03-03T09:00 03-03T11:00", "b 03-04T09:00 03-04T10:30"],
  ],
  [
    "the first of two pairs",
    "Date,In,Out,In,Out\n2025-03-03,08:00,12:00,13:00,17:30",
    ["Untitled 03-03T08:00 03-03T12:00"],
    "pairs=FIRST",
  ],
  [
    "the first of three pairs",
    "Data;Entrada;Saida;Entrada;Saida;Entrada;Saida\n17/03/2025;08:00;12:00;13:00;17:30;19:00;20:00\n18/03/2025;08:30;12:15;;;;",
    ["Untitled 03-17T08:00 03-17T12:00", "Untitled 03-18T08:30 03-18T12:15"],
    "pairs=FIRST",
  ],
  [
    "a total that has a date",
    "Date,Task,Hours\n2025-03-03,a,3\n2025-03-04,b,4\n2025-03-04,Total,7",
    ["a 03-03T00:00 03-03T03:00", "b 03-04T00:00 03-04T04:00"],
  ],
])("reads %s", (...given) => expectRead(...given));

test.each<Case>([
  [
    "a bare 2030 beside a bare 1700",
    () =>
      sheetOf([
        ["Task", "Start", "End"],
        ["a", at(3, 9), 1700],
        ["b", at(4, 9), 2030],
      ]),
    ["a 03-03T09:00 03-03T17:00", "b 03-04T09:00 03-04T20:30"],
  ],
  [
    "a second pair that no row fills",
    "Date,In,Out,In,Out\n2025-03-03,08:00,12:00,,",
    ["Untitled 03-03T08:00 03-03T12:00"],
  ],
  [
    "3000 as an end",
    "Date,Task,Start,End\n2025-03-03,a,0000,2400\n2025-03-05,b,0500,3000",
    ["a 03-03T00:00 03-04T00:00", "b 03-05T05:00 03-06T06:00"],
  ],
  [
    "the end's zone first",
    "Date,Task,Start,End,End zone,Start zone\n2025-03-03,a,17:00,10:00,America/Los_Angeles,Asia/Tokyo",
    ["a 03-03T08:00 03-03T18:00"],
  ],
  [
    "a bedtime under Went to bed",
    "Date,Went to bed,Got up\n2025-03-03,9:55,7:10\n2025-03-04,11:35,6:45",
    ["Untitled 03-03T21:55 03-04T07:10", "Untitled 03-04T23:35 03-05T06:45"],
  ],
  [
    "hours and minutes beside a date in parts",
    "Task,Year,Month,Day,Hours,Minutes\na,2025,3,3,2,30\nb,2025,3,4,0,45",
    ["a 03-03T00:00 03-03T02:30", "b 03-04T00:00 03-04T00:45"],
  ],
])("reads %s", (...given) => expectRead(...given));

test.each([
  ["Start,End", "8:00,8:30 PM"],
  ["In,Out", "7,7:30pm"],
  ["Time", "8:00 - 8:30 PM"],
])("warns of a pm on one end, under %s, and offers the long day", async (headers, cells) => {
  const file = `Date,Task,${headers}\n2025-03-03,a,${cells}`;
  const { question } = warningOf(await api.import(file, `${UTC}&dryRun`), "TWELVE_HOURS");
  const replies = await Promise.all(
    answersIn({ question }).map((answer) => api.import(file, `${UTC}&dryRun&${answer}`)),
  );
  expect(replies.map((reply) => [reply.summary.hours, codesOf(reply)])).toEqual([
    [12.5, []],
    [0.5, []],
  ]);
});

describe("a column of breaks", () => {
  const MIDDLE = ["a 03-03T09:00 03-03T13:00", "a 03-03T13:30 03-03T17:30"];
  const NOON = ["a 03-03T09:00 03-03T12:00", "a 03-03T12:30 03-03T17:30"];

  async function expectOffered(headers: string, cells: string, spans: string[]) {
    const file = `Date,Task,In,Out,${headers}\n2025-03-03,a,09:00,17:30,${cells}`;
    const warned = await api.import(file, `${UTC}&dryRun`);
    expect(codesOf(warned)).toContain("UNUSED_BREAKS");
    const { question } = warningOf(warned, "UNUSED_BREAKS");
    expect([warned.summary.hours, question.parameter]).toEqual([8.5, "column.break"]);
    const saved = await api.import(file, `${UTC}&${queryOf(question, question.choices[0])}`);
    expect([codesOf(saved), await spansIn(api)]).toEqual([[], spans]);
    expect(await api.import(file, saved.recipe)).toMatchObject({ created: 0, unchanged: 2 });
  }

  test.each([
    ["Lunch,Hours", "0:30,8", MIDDLE],
    ["Lunch", "0:30", MIDDLE],
    ["Break (min)", "30", MIDDLE],
    ["Unpaid break,Total", "0.5,8:00", MIDDLE],
    ["Pause", "00:30:00", MIDDLE],
    ["Meal", "30 min", MIDDLE],
    ["Break 1,Break 2", "10,20", MIDDLE],
    ["Lunch", "12:00-12:30", NOON],
    ["Break start,Break end", "12:00,12:30", NOON],
    ["Lunch out,Lunch in", "12:00,12:30", NOON],
    ["Break start,Break end,Break,Hours", "12:00,12:30,30,8", NOON],
  ])("under %s with %s warns, and its choice takes it out", expectOffered);

  test.each([
    ["Lunch,Hours", ".5,8", MIDDLE],
    ["Lunch", "half an hour", MIDDLE],
  ])("under %s with %s warns, and its choice takes it out", expectOffered);

  test("that is empty or zero gives no warning", async () => {
    const file = "Date,Task,In,Out,Lunch\n2025-03-03,a,09:00,13:00,0:00\n2025-03-04,b,09:00,13:00,";
    expect(codesOf(await api.import(file, UTC))).toEqual([]);
  });

  test("warns where its first break is far past the sample", async () => {
    const rows = Array.from({ length: 250 }, (_, index) => `2025-03-03,t${index},09:00,13:00,\n`).join("");
    const reply = await api.import(
      `Date,Task,In,Out,Lunch\n${rows}2025-03-04,z,09:00,17:00,0:30`,
      `${UTC}&dryRun`,
    );
    expect(warningOf(reply, "UNUSED_BREAKS").message).toContain("in row 252.");
  });

  test("that is taken out after a first import leaves no time counted twice", async () => {
    const file = "Date,Task,In,Out,Lunch\n2025-03-03,a,09:00,17:30,0:30";
    await api.import(file, UTC);
    await api.import(file, `${UTC}&column.break=Lunch`);
    expect(await spansIn(api)).toEqual(MIDDLE);
  });
});

describe("a grid", () => {
  const DAYS = "2025-03-03,2025-03-04,2025-03-05";

  async function expectDoubted(label: string, rows: string) {
    const reply = await api.import(`${label},${DAYS}\n${rows}`, `${UTC}&dryRun`);
    expect(reply.errors ?? reply.warnings).not.toEqual([]);
  }

  test.each([
    ["Product", "Mugs,120,340,95\nBowls,80,15,230"],
    ["Store", "North,1200.50,980.25,1430.00"],
    ["Product", "Mugs,3,12,7\nBowls,8,1,2"],
    ["Region", "North,$12,$8,$9"],
  ])("of sales by %s, such as %j, is not taken for hours in silence", expectDoubted);

  test("of hours by task is read with no warning", async () => {
    const reply = await api.import(`Task,${DAYS}\na,2,,7.5`, UTC);
    expect([codesOf(reply), reply.summary.hours]).toEqual([[], 9.5]);
  });

  test.each([
    ["Week of 3/10/2025\nTask,Mon,Tue,Wed,Thu,Fri\na,,2,,,", "MDY", "a 03-11T00:00 03-11T02:00"],
    ["Week of 10/3/2025\nTask,Mon,Tue,Wed,Thu,Fri\na,,2,,,", "DMY", "a 03-11T00:00 03-11T02:00"],
    ["Week ending 3/9/2025\nTask,Mon,Tue,Wed,Thu,Fri\na,,2,,,", "MDY", "a 03-04T00:00 03-04T02:00"],
    ["Task,Week of,Mon,Tue,Wed,Thu,Fri\na,3/10/2025,,2,,,", "MDY", "a 03-11T00:00 03-11T02:00"],
  ])("of weekdays asks for dateOrder: %j", async (file, order, span) => {
    const { status, question } = await api.import(file, UTC);
    expect(status).toBe(422);
    expect(answersIn({ question })).toContain(`dateOrder=${order}`);
    await expectRead("", file, [span], `dateOrder=${order}`);
  });
});
