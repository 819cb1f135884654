import { enUS } from "date-fns/locale/en-US";
import { diff, findTimes, holidays, occurrences, range, time, timeZones } from "../../src";
import { US_FORMS } from "../../src/parse/layout/from-pattern";
import { useService } from "../support/service";

const api = useService();
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const timeZone = "Europe/Berlin";
const RANGE = "start end timeZone key";

test("moments and ranges have the API's fields, with the API's values", async () => {
  for (const [type, value, query] of [
    ["Moment", time({ input: "31 March 2024 3am", timeZone }), "time"],
    ["TimeRange", range({ input: "31 March 2024 3am", timeZone }), "range"],
  ] as const) {
    const { fields } = await api.get(`{ __type(name: "${type}") { fields { name } } }`);
    expect(fields.filter(({ name }: any) => !(name in value))).toEqual([]);
    expect(plain(value)).toEqual(
      await api.get(
        `{ ${query}(input: "31 March 2024 3am", timeZone: "${timeZone}") { ${Object.keys(value).join(" ")} } }`,
      ),
    );
  }
});

test("the lists are the API's", async () => {
  expect(plain(occurrences({ every: "0 9 * * 1", during: "2024", lasting: "1h", timeZone }))).toEqual(
    await api.get(
      `{ occurrences(every: "0 9 * * 1", during: "2024", lasting: "1h", timeZone: "${timeZone}") { ${RANGE} } }`,
    ),
  );
  expect(plain(findTimes({ text: "Due on 5 May 2024." }))).toEqual(
    await api.get(`{ findTimes(text: "Due on 5 May 2024.") { text index range { ${RANGE} } } }`),
  );
  expect(timeZones({ search: "york" })).toEqual(["America/New_York"]);
  expect(holidays({ region: "US", during: "2024-07" })).toMatchObject([{ date: "2024-07-04" }]);
});

test("working time", () => {
  const schedule = { hours: "mon-fri 09:00-17:00", holidayRegion: "US" };
  expect(diff({ start: "2024-07-01", end: "2024-07-08" }).workingTime(schedule).clock).toBe("32:00:00");
  expect(time({ input: "2024-07-03 16:00" }).plusWorkingTime("2h", schedule).instant).toBe(
    "2024-07-05T10:00:00Z",
  );
  expect(range({ input: "2024-W27" }).workingPeriods(schedule)).toHaveLength(4);
});

const pair = { start: "2024", end: "2025" };
test.each<[string, () => unknown]>([
  ["timeZone", () => diff({ ...pair, timezone: timeZone } as any)],
  ["dateOrder", () => diff({ ...pair, parse: { dateorder: "DMY" } as any })],
  ["increment", () => diff({ ...pair, round: { Increment: 5 } as any })],
  ["maxUnits", () => diff(pair).text({ maxunits: 1 } as any)],
  ["holidayRegion", () => diff(pair).workingTime({ holidayregion: "US" } as any)],
  ["weekend", () => diff(pair).businessDays({ weekEnd: [] } as any)],
  ["timeZone", () => range({ input: "2024", TimeZone: timeZone } as any)],
  ["weekStart", () => time({ input: "2024" }).period({ of: "WEEK", weekstart: "SUNDAY" } as any)],
])("%s in another letter case is refused", (meant, call) => {
  expect(call).toThrow(`Did you mean ${meant}?`);
});

test("other keys are ignored, and wrong types are refused with a code", () => {
  expect(diff({ ...pair, id: 7, zone: "x" } as any).days).toBe(366);
  for (const call of [time, range, occurrences, findTimes, holidays] as any[])
    for (const args of [undefined, "now", {}])
      expect(() => call(args)).toThrow(expect.objectContaining({ name: "TimediffError" }));
});

test.each(["short", "medium", "long", "full"] as const)(
  "the %s forms of a pattern are date-fns's",
  (width) => {
    for (const part of ["date", "time", "dateTime"] as const)
      expect(US_FORMS[part]({ width })).toBe(enUS.formatLong[part]({ width }));
  },
);
