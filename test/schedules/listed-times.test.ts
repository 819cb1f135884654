import { type ParseOptions, type WorkSchedule, diff, range, time } from "../../src";
import { refusalOf } from "../support/reading";

const now = "2025-06-11T10:00:00Z";
const span = (ends: string, parse?: ParseOptions, timeZone = "Europe/Berlin") => {
  const [start, end] = ends.split("/");
  return diff({ start, end, timeZone, parse: { now, ...parse } });
};
const hours = (ends: string, schedule: WorkSchedule) => span(ends).workingTime(schedule).total("HOURS");

test.each([
  ["December 25", "2023-12-25/2023-12-26", 1],
  ["25 Dec", "2023/2028", 4],
  ["12/25", "2023/2025", 2],
  ["25.12.", "2023/2025", 2],
  ["august", "2023/2025", 45],
  ["in august", "2024/2025", 22],
  ["first monday of september", "2020/2030", 10],
  ["last monday in may", "2020/2030", 10],
  ["last day of the year", "2024/2026", 2],
  ["1 day after fourth thursday of november", "2020/2023", 3],
  ["january 1 - 1d", "2024/2025", 1],
  ["Dec 24 through Jan 2", "2024-01/2024-02", 2],
  ["Dec 24/P3D", "2024/2026", 6],
  ["Thursday 25 December", "2025/2026", 1],
  ["2025-08", "2025-08-01/2025-09-01", 21],
  ["2025-W10", "2024/2027", 5],
  ["2025-Q1", "2024/2027", 64],
  ["2025", "2024/2027", 261],
  ["2025-12-22 through 2025-12-24", "2024/2027", 3],
  ["22 Dec through 24 Dec 2025", "2024/2027", 3],
  ["2025-12-22/P2D", "2024/2027", 2],
  ["2025-12-22 Asia/Tokyo", "2025-12-22/2025-12-23", 1],
  ["next week", "2024/2027", 5],
  ["5 march next year", "2024/2028", 1],
  ["last day of next month", "2024/2028", 1],
  ["9999-12-31", "2024/2027", 0],
  ...[
    "today",
    "tomorrow",
    "tmrw",
    "next friday",
    "last friday",
    "this friday",
    "now",
    "in 2 days",
    "+1d",
  ].map((day) => [day, "2024/2027", 1] as const),
  ...["2025-12-22T09:30:00Z", 1766395800, new Date("2025-12-22T09:30:00Z")].map(
    (stamp) => [stamp, "2024/2027", 1] as const,
  ),
] as const)("the holiday %j takes from %s %d days", (holiday, ends, days) => {
  const holidays = [holiday];
  expect(span(ends).businessDays() - span(ends).businessDays({ holidays })).toBe(days);
  expect(hours(ends, {}) - hours(ends, { holidays })).toBe(days * 8);
});

test.each([
  ["12:00 to 13:00", "2025-03-03/2025-03-05", 14],
  ["noon/PT1H", "2024-12-31/2025-01-02", 14],
  ["4pm to 10am", "2024-12-31/2025-01-02", 12],
  ["December 25", "2023-12-25/2023-12-27", 8],
  ["Dec 24 to Jan 2", "2023-12-22/2024-01-03", 16],
  ["Dec 24 12:00 to 17:00", "2024-12-24/2024-12-25", 3],
  ["24 Dec - 2 Jan 2026", "2024-12-24/2024-12-25", 8],
  ["tomorrow 12:00 to 13:00", "2025-06-11/2025-06-14", 23],
  ["today to friday", "2025-06-09/2025-06-21", 64],
])("closed %j leaves of %s %d hours", (closed, ends, left) => {
  expect(hours(ends, { closed: [closed] })).toBe(left);
});

test("daily ranges follow the clock, and closed wins over open", () => {
  const schedule = { hours: "closed", open: ["18:00 to 20:00"], closed: ["19:00 to 19:30", "march 31"] };
  const periods = range({ input: "2024-03-30/P3D", timeZone: "Europe/Berlin" }).workingPeriods(schedule);
  expect(periods.map(({ start }) => start.toString().slice(5, 16))).toEqual([
    "03-30T17:00",
    "03-30T18:30",
    "04-01T16:00",
    "04-01T17:30",
  ]);
});

test("a deadline passes over a yearly holiday in another year", () => {
  const moment = time({ input: "2030-12-31T16:00", parse: { now } });
  const holidays = ["1 January"];
  expect(moment.plusWorkingTime("2h", { holidays }).instant.toString()).toBe("2031-01-02T10:00:00Z");
  expect(moment.plusBusinessDays(1, { holidays }).instant.toString()).toBe("2031-01-02T16:00:00Z");
});

test.each([
  ["25. Dezember", { locale: "de" }, 0],
  ["December 25", { prefer: "FUTURE" }, 0],
  ["Dec 24 to Dec 26", { inclusiveEnd: true }, 0],
  ["Dec 24 through Dec 24", {}, 1],
] as const)("the holiday %j is read under %j", (holiday, parse, days) => {
  expect(span("2023-12-25/2023-12-26", parse).businessDays({ holidays: [holiday] })).toBe(days);
});

test.each([
  ["holidays", "friday", /once or every time/],
  ["holidays", "first monday of the month", /once or every time/],
  ["holidays", "noon + 1h", /not whole days/],
  ["holidays", "end of december", /not whole days/],
  ["holidays", "12:00", /not whole days/],
  ["holidays", "Dec 24 at noon", /not whole days/],
  ["holidays", "2025-12-24 12:00 to 17:00", /not whole days/],
  ["holidays", "Dec 24 to Jan 2", /"through"/],
  ["holidays", "2025-12-24/2025-12-26", /"through"/],
  ["holidays", "Thursday 25 December", /Give its year/],
  ["closed", "1 Feb to 29 Feb", /Give its year/],
  ["closed", "friday 13:00 to 17:00", /fri 13:00-17:00 off/],
  ["closed", "12:00 to 13:00 UTC", /no zone/],
  ["open", "saturday", /sat 10:00-14:00/],
])("%s refuses %j", (list, entry, message) => {
  expect(refusalOf(() => hours("2023/2024", { [list]: [entry] }))).toMatchObject({
    field: list,
    message: expect.stringMatching(message),
  });
});
