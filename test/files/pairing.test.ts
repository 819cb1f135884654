/** Tables whose starts and ends are not side by side under their own headers. The rows are invented, and model-labelled. */
import { answersIn, codesOf, spansIn } from "../support/files";
import { useService } from "../support/service";

const api = useService();
const UTC = "timeZone=UTC";
const LOG = "Employee,Timestamp,Type";
const punches = (...rows: string[]) => rows.map((row) => row.replace(",", ",2025-03-03 "));
const TWO_PEOPLE = punches("Ann,08:00,IN", "Bob,09:00,IN", "Bob,12:00,OUT", "Ann,16:00,OUT", "Ann,17:00,IN");
const THEIR_SHIFTS = ["Ann 03-03T08:00 03-03T16:00", "Bob 03-03T09:00 03-03T12:00", "Ann 03-03T17:00 open"];

test.each<[string, string[], string[], string[]?]>([
  [
    "starts and ends in rows of their own",
    ["Day,2025-03-03,2025-03-04,2025-03-05", "Start,8:00,,9:00", "End,16:00,,17:00", "Hours,8,,8"],
    ["Untitled 03-03T08:00 03-03T16:00", "Untitled 03-05T09:00 03-05T17:00"],
  ],
  [
    "such rows under each person's name",
    [",2025-03-03,2025-03-04", "Ann,,", "In,8:00,", "Out,16:00,", "Bob,,", "In,,22:00", "Out,,23:00"],
    ["Ann 03-03T08:00 03-03T16:00", "Bob 03-04T22:00 03-04T23:00"],
  ],
  [
    "such rows for each week, under weekdays",
    [
      "Woche,,Mo,Di,Mi,Do,Fr",
      "2025-03-03,Beginn,,8:00",
      "2025-03-07,Ende,,16:00",
      "2025-03-10,Beginn,9:00",
      ",Ende,15:00",
    ],
    ["Untitled 03-04T08:00 03-04T16:00", "Untitled 03-10T09:00 03-10T15:00"],
  ],
  [
    "tasks that only sound like edges",
    ["Task,2025-03-03,2025-03-04", "Start page,1,", "Back end,,2"],
    ["Start page 03-03T00:00 03-03T01:00", "Back end 03-04T00:00 03-04T02:00"],
  ],
  [
    "hours under the weekdays of a week that ends",
    ["Week ending,Task,Mon,Tue,Wed,Thu,Fri", "2025-03-09,a,1,,,,2", ",b,,3,,,"],
    ["a 03-03T00:00 03-03T01:00", "b 03-04T00:00 03-04T03:00", "a 03-07T00:00 03-07T02:00"],
  ],
  [
    "a fortnight",
    ["Week of,Name,Mon,Tue,Wed,Thu,Fri,Total,Mon,Tue,Wed,Thu,Fri", "2025-03-02,a,1,,,,,1,,,,,2"],
    ["a 03-03T00:00 03-03T01:00", "a 03-14T00:00 03-14T02:00"],
  ],
  [
    "each week's date above its table",
    [
      "Week of 17/03/2025",
      "Task,Mon,Tue,Wed,Thu,Fri",
      "a,1,,,,",
      "Week ending,30.03.2025",
      "Task,Mon,Tue,Wed,Thu,Fri",
      "a,,2,,,",
    ],
    ["a 03-17T00:00 03-17T01:00", "a 03-25T00:00 03-25T02:00"],
  ],
  [
    "weekdays beside a date that is not the week's",
    ["Name,Submitted,Mon,Tue,Wed,Thu,Fri", "a,2025-03-10,8,8,8,8,8"],
    ["a 03-10T00:00 open"],
    ["NO_END"],
  ],
  [
    "times of day in rows with no known label",
    ["Name,2025-03-03,2025-03-04", "Ann,8h30,", ",16h00,", "Bob,,9:00", ",,17:00"],
    ["Ann 03-03T08:30 03-03T16:00", "Bob 03-04T09:00 03-04T17:00"],
    ["TIMES_PAIRED"],
  ],
  [
    "lengths that are written like times of day",
    ["Name,2025-03-03,2025-03-04", "Ann,8:00,", "Bob,12:00,7:30"],
    ["Ann 03-03T00:00 03-03T08:00", "Bob 03-03T00:00 03-03T12:00", "Bob 03-04T00:00 03-04T07:30"],
  ],
  [
    "punches whose person and date are written once",
    ["Employee,Date,Time,Type", "Ann,2025-03-03,08:00,I", ",,16:00,O", "Bob,,09:00,I", ",,12:00,O"],
    THEIR_SHIFTS.slice(0, 2),
    ["TIMES_PAIRED"],
  ],
  [
    "a forgotten out and then a forgotten in",
    [LOG, "Ann,2025-03-03 08:00,In", "Ann,2025-03-04 16:00,Out"],
    ["Ann 03-03T08:00 03-04T16:00"],
    ["LONG_PAIRS", "TIMES_PAIRED"],
  ],
  [
    "weekdays that say when something repeats",
    ["Line,Start date,End date,Mon,Tue,Wed,Thu,Fri", "a,2025-03-03 05:00,2025-03-31 05:00,1,1,0,1,1"],
    ["a 03-03T05:00 03-31T05:00"],
  ],
  [
    "two times under each name",
    ["Date,Ann,,Bob,", "2025-03-03,9:00,17:00,10:00,18:00", "2025-03-04,N/A,N/A,8:00,13:00"],
    ["Ann 03-03T09:00 03-03T17:00", "Bob 03-03T10:00 03-03T18:00", "Bob 03-04T08:00 03-04T13:00"],
    ["DAYS_OFF_SKIPPED", "TIMES_PAIRED"],
  ],
  ["two people's punches", [LOG, ...TWO_PEOPLE], THEIR_SHIFTS, ["OPEN_INTERVALS", "TIMES_PAIRED"]],
  [
    "the same, newest first",
    [LOG, ...TWO_PEOPLE.toReversed()],
    THEIR_SHIFTS,
    ["OPEN_INTERVALS", "TIMES_PAIRED"],
  ],
  [
    "the same, under a header that names no person",
    ["Kuka,Timestamp,Type", ...TWO_PEOPLE],
    THEIR_SHIFTS,
    ["OPEN_INTERVALS", "TIMES_PAIRED"],
  ],
  [
    "punches as 1 and 0, across midnight",
    [
      "In/Out,Time,Date,Task",
      "1,1400,2025-03-03,a",
      "0,1752,2025-03-03,",
      "1,2210,2025-03-03,",
      "0,0130,2025-03-04,b",
    ],
    ["a 03-03T14:00 03-03T17:52", "b 03-03T22:10 03-04T01:30"],
    ["TIMES_PAIRED"],
  ],
  [
    "calls that go in and out",
    ["Who,Time,Direction,Duration", "a,2025-03-03 08:00,in,5m", "b,2025-03-03 09:00,out,10m"],
    ["a 03-03T08:00 03-03T08:05", "b 03-03T09:00 03-03T09:10"],
  ],
])("%s", async (...[, lines, expected, warnings = []]) => {
  expect(codesOf(await api.import(lines.join("\n"), UTC))).toEqual(warnings);
  expect(await spansIn(api)).toEqual(expected);
  expect(await api.import(lines.join("\n"), UTC)).toMatchObject({ created: 0, edit: null });
});

test.each<[string, string[], number[], string[]]>([
  [
    "lone punches and breaks",
    [LOG, ...punches("Ann,07:00,Out", "Ann,08:00,In", "Ann,09:00,In", "Ann,12:00,Break", "Ann,16:00,Out")],
    [2, 3, 5],
    ["Ann 03-03T09:00 03-03T16:00"],
  ],
  [
    "a break in every shift",
    [
      LOG,
      ...punches("Ann,08:00,Clock In", "Ann,12:00,Break Start", "Ann,13:00,Break End", "Ann,16:00,Clock Out"),
    ],
    [3, 4],
    ["Ann 03-03T08:00 03-03T16:00"],
  ],
  [
    "a row that no block has",
    ["Day,2025-03-03,2025-03-04", "In,8:00,", "Out,16:00,", "In,,9:00", "Out,,15:00", "On call,2,3"],
    [6],
    ["Untitled 03-03T08:00 03-03T16:00", "Untitled 03-04T09:00 03-04T15:00"],
  ],
  [
    "a Sunday that could start or end its week",
    ["Week,Task,Mon,Tue,Wed,Thu,Fri", "2025-03-03,a,1,,,,", "2025-03-16,b,2,,,,"],
    [3],
    ["a 03-03T00:00 03-03T01:00"],
  ],
])("%s are named as bad rows, and can be left out", async (_, lines, rows, expected) => {
  const refusal = await api.import(lines.join("\n"), UTC);
  expect(refusal.problems.map(({ row }: any) => row)).toEqual(rows);
  expect(answersIn(refusal)).toContain("invalidRows=SKIP");
  await api.import(lines.join("\n"), `${UTC}&invalidRows=SKIP`);
  expect(await spansIn(api)).toEqual(expected);
});

test("a later log closes the punch that was open", async () => {
  await api.import([LOG, ...TWO_PEOPLE].join("\n"), UTC);
  const later = [LOG, ...TWO_PEOPLE, ...punches("Ann,18:00,OUT")].join("\n");
  expect(await api.import(later, UTC)).toMatchObject({ created: 0, updated: 1 });
});

test("a pairing offers its own undoing", async () => {
  const log = [LOG, ...TWO_PEOPLE].join("\n");
  expect(answersIn(await api.import(log, `${UTC}&dryRun`))).toContain("column.end=");
  expect((await api.import(log, `${UTC}&dryRun&column.end=`)).summary.open).toBe(5);

  const grid = "Name,2025-03-03,2025-03-04\nAnn,13:00,13:00\nBob,14:00,14:00";
  expect(answersIn(await api.import(grid, `${UTC}&dryRun`))).toContain("column.duration=Hours");
  expect((await api.import(grid, `${UTC}&column.duration=Hours`)).summary.hours).toBe(54);
});
