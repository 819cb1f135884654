/** Invented rows in the shapes that other programs export. The expected values are model-labelled. */
import iconv from "iconv-lite";
import { useService } from "../support/service";

const api = useService();
const saved = async () =>
  (await api.get("{ intervals { nodes { title start end } } }")).nodes.map(
    ({ title, start, end }: any) => `${title} ${start.slice(2, 16)} ${end?.slice(2, 16) ?? "open"}`,
  );

test.each<[string, string, string, string[], string[]?]>([
  [
    "a timer with dates and times apart",
    "User,Project,Description,Start date,Start time,End date,End time,Duration\nOne,Pottery,Glazing,2023-03-25,23:30:00,2023-03-26,00:20:00,00:50:00\nOne,Garden,,2023-03-27,09:30:00,2023-03-27,10:45:00,01:15:00",
    "timeZone=Europe/Berlin",
    ["Glazing 23-03-25T22:30 23-03-25T23:20", "Garden 23-03-27T07:30 23-03-27T08:45"],
  ],
  [
    "a timesheet with one date",
    "Date;From;To;Duration;User;Activity;\n2023-09-05;22:30;01:15;9900;One;Lettering;\n2023-09-06;08:00;;0;One;Lettering;",
    "timeZone=UTC",
    ["Lettering 23-09-05T22:30 23-09-06T01:15", "Lettering 23-09-06T08:00 open"],
    ["END_ON_NEXT_DAY", "OPEN_INTERVALS"],
  ],
  [
    "a worklog with a totals row",
    'Worklog id,Summary,Started,Time spent\n1,Gears,"Feb 15, 2023, 11:30 PM",1h 15m\n,_,,2h ',
    "",
    ["Gears 23-02-15T23:30 23-02-16T00:45"],
    ["READ_AS_UTC", "TOTALS_SKIPPED"],
  ],
  [
    "hours for a day, with decimal commas",
    'Date,Task,Hours,Billable Rate\n2024-06-03,Design,"2,5","80,0"\n2024-06-04,Design,0.333333333333333,1\nTotal,,"2,83",',
    "timeZone=UTC",
    ["Design 24-06-03T00:00 24-06-03T02:30", "Design 24-06-04T00:00 24-06-04T00:20"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "issues that are created and resolved",
    "Summary,Issue key,Created,Updated,Resolved,Due date,Time Spent\nSails,M-1,28/Jan/25 12:30 PM,29/Jan/25 1:00 PM,28/Jan/25 3:00 PM,,\nSails,M-2,02/Feb/25 9:05 AM,02/Feb/25 9:05 AM,,20/Feb/25 12:00 AM,",
    "dateOrder=DMY&timeZone=UTC",
    ["Sails 25-01-28T12:30 25-01-28T15:00", "Sails 25-02-02T09:05 open"],
    ["OPEN_INTERVALS", "UNUSED_TIMES"],
  ],
  [
    "tasks with due dates",
    "Name,Created At,Completed At,Start Date,Due Date\nFair,2024-08-01,,2024-08-05,2024-08-16\nPosters,2024-08-01,,,2024-08-12",
    "invalidRows=SKIP&timeZone=UTC",
    ["Fair 24-08-05T00:00 24-08-17T00:00"],
    ["ROWS_SKIPPED", "UNUSED_TIMES"],
  ],
  [
    "leases",
    "lease_id,tenant_name,lease_start,lease_end\nL1,Cafe,2022-01-01,2024-12-31",
    "timeZone=UTC",
    ["Cafe 22-01-01T00:00 24-12-31T00:00"],
    ["LAST_DAY_LEFT_OUT"],
  ],
  [
    "bookings",
    "Booking number,Guest,Arrival,Departure,Nights\n7,Guest A,2024-07-01,2024-07-04,3",
    "inclusiveEnd=false&timeZone=UTC",
    ["Guest A 24-07-01T00:00 24-07-04T00:00"],
  ],
  [
    "trips, with places under like headers",
    "ride_id,started_at,ended_at,start_station_name,start_lat\nA,2024-05-01 08:00:00,2024-05-01 08:20:00,Mill,41.88",
    "timeZone=UTC",
    ["Mill 24-05-01T08:00 24-05-01T08:20"],
  ],
  [
    "a punch clock under a title",
    "Hours report\nFrom,2024-01-01\n\nEmployee,Work date,Clock in,Clock out\nOne,15/1/2024,9:00 AM,5:30 PM\n\nEmployee,Hours\nOne,2400",
    "timeZone=UTC",
    ["One 24-01-15T09:00 24-01-15T17:30"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "a log in UTC with lengths",
    "Timestamp (UTC),Event,duration_ms\n2024-01-01 10:00:00,Backup,120000",
    "timeZone=Asia/Tokyo",
    ["Backup 24-01-01T10:00 24-01-01T10:02"],
  ],
  [
    "a German sheet",
    "Datum;Beginn;Ende;Tätigkeit\n3. März 2025;09:00;12:00;Planung",
    "locale=de&timeZone=UTC",
    ["Planung 25-03-03T09:00 25-03-03T12:00"],
  ],
  [
    "dotted dates with the month first",
    "task,start,end\na,4.5.2016 9:00,4.29.2016 9:00",
    "timeZone=UTC",
    ["a 16-04-05T09:00 16-04-29T09:00"],
  ],
  [
    "columns that the caller names",
    "was,wann,wie lang\nx,2024-01-01,90",
    "column.title=was&column.start=wann&column.duration=wie lang&durationUnit=MINUTES&timeZone=UTC",
    ["x 24-01-01T00:00 24-01-01T01:30"],
  ],
])("%s", async (...[, file, parameters, expected, warnings = []]) => {
  const report = await api.import(file, parameters);
  expect(report.errors ?? report.warnings.map(({ code }: any) => code).sort()).toEqual(warnings);
  expect(await saved()).toEqual(expected);
  expect(await api.import(file, parameters)).toMatchObject({ created: 0, updated: 0, edit: null });
  await api.mutate(`undo(edit: "${report.edit}")`);
  expect(await api.count()).toBe(0);
});

test.each<[string, string | Buffer, string, RegExp]>([
  [
    "two starts",
    "task,planned start,actual start,end\na,2024-01-01,2024-01-02,2024-01-03",
    "column.start",
    /"actual start" and "planned start"/,
  ],
  ["no end", "task,start\na,2024-01-01", "column.end", /headers are "task", "start"/],
  ["a bare duration", "task,start,duration\na,2024-01-01,90", "durationUnit", /"90" has no unit/],
  ["a time that could be a length", "Date,Task,Time\n2024-01-01,a,1:30", "column.duration", /how long/],
  ["headers in no known words", "was,wann\nx,2024-01-01", "column.start", /"was", "wann"/],
  ["either date order", "task,start,end\na,3/4/2024,5/4/2024", "dateOrder", /2024-04-03/],
  [
    "Chinese in a code page",
    iconv.encode("name,start\n会议记录,2024", "gbk"),
    "encoding",
    /会议记录.*encoding=gbk/,
  ],
  [
    "Korean in a code page",
    iconv.encode("name,start\n주간회의,2024", "euc-kr"),
    "encoding",
    /주간회의.*encoding=euc-kr/,
  ],
])("%s gets one question", async (_, file, parameter, message) => {
  expect(await api.import(file)).toMatchObject({
    question: { parameter },
    errors: [{ message: expect.stringMatching(message) }],
  });
});

test("entries keep their other columns, their twins and their long texts, and overlap adds nothing", async () => {
  const header = "Id,User,Project,Description,Labels,Labels,Start,End\n";
  const row = (id: number, text = "Call") =>
    `${id},One,Mill,${text},a,b,2024-01-01T09:00Z,2024-01-01T10:00Z\n`;
  const { preview, columns } = await api.import(header + row(1) + row(1) + row(2, '"Two\nlines"'), "tag=new");
  expect(columns).toMatchObject({ title: ["Description", "Project"], attributes: ["Id", "User", "Project"] });
  expect(preview).toMatchObject([
    {
      row: 2,
      name: expect.stringMatching(/^Call 2024-01-01T09:00:00Z #\w{12}$/),
      description: null,
      tags: ["a", "b", "new"],
      attributes: [{ key: "Id" }, { value: "Mill" }, { value: "One" }],
    },
    { name: `${preview[0].name} (2)` },
    { title: "Two", description: "Two\nlines" },
  ]);
  expect(await api.import(header + row(1) + row(3), "tag=new")).toMatchObject({ created: 1, unchanged: 1 });
});

test("misspelt headers and replaced intervals are warned of, and existing decides", async () => {
  await api.create({ name: "a", start: "2024", end: "2025", tags: ["t"] });
  const file = "name,start,ennd,tgas\na,2023-01-01T00:00Z,2026,x";
  const report = await api.import(file, "dryRun=true");
  expect([report.replaced, report.warnings.map(({ code }: any) => code)]).toEqual([
    ["a"],
    ["NEAR_HEADER", "NEAR_HEADER", "REPLACED"],
  ]);
  expect((await api.import(file, "existing=REFUSE")).errors[0].extensions.code).toBe("NAME_TAKEN");
  await api.import(file, "existing=MERGE&tag=more");
  expect(await api.list("start end tags")).toEqual([
    { start: "2023-01-01T00:00:00Z", end: "2025-01-01T00:00:00Z", tags: ["t", "more"] },
  ]);
});
