import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { diff, holidayRegions, holidays, range, time } from "../../src";
import { CORRECTIONS } from "../../src/schedules/holidays/corrections";
import { until } from "../support/client";
import { MAIN } from "../support/processes";
import { useService } from "../support/service";

const api = useService();

const isWorked = (holidayRegion: string, date: string) =>
  time({ input: `${date} 11:00` }).isWorkingTime({ holidayRegion });

describe("corrections", () => {
  test.each([
    ["TR", "2026-03-20 2027-05-19 2019-06-06", "2026-03-23 2025-06-10 2019-06-07"],
    ["AE", "2025-06-05 2025-12-01 2026-03-19 2026-08-28 2027-12-03", "2026-02-18 2025-12-03 2026-08-25"],
    ["BR-SP", "2024-11-20 2025-11-20 2030-11-20", "2019-11-20"],
    ["BR-RJ-RJ", "2025-11-20", "2025-11-21"],
    ["BR-AM", "2026-11-20", "2026-11-19"],
    ["BR-MT", "2026-11-20", "2026-11-19"],
    ["BR-AC", "2025-01-24 2027-11-19", "2025-01-23 2026-01-12"],
    ["BR-PE-RE", "2026-03-06", "2017-03-06"],
    ["BR-PR", "2013-12-19", "2025-12-19"],
    ["CA-ON", "2026-12-28 2027-12-27 2027-12-28", "2026-04-06"],
    ["CA-BC", "2025-09-30 2027-12-27", "2022-09-30 2027-12-28"],
    ["GB-SCT", "2026-06-15", "2027-06-15"],
    ["CN", "2026-02-19 2027-02-12", "2026-06-01 2025-09-28 2027-01-31 2029-06-01"],
    ["IN", "2025-10-20 2026-05-28 2027-03-23", "2026-05-27 2027-03-22"],
    ["IN-KA", "2025-10-20", "2025-10-23"],
    ["KR", "2025-06-03 2026-05-01 2026-06-03 2027-05-03", "2025-05-01"],
    ["RU-TA", "2025-11-03 2026-01-09 2027-11-05", "2025-11-01 2027-02-20"],
    ["SG", "2027-03-10 2027-05-17 2027-05-20", "2027-03-09"],
    ["TW", "2026-10-09 2027-04-30 2027-12-24", "2025-02-08 2025-05-01"],
  ])("%s is closed on %s, and open on %s", (region, closed, open) => {
    const dates = `${closed} ${open}`.split(" ");
    expect(dates.filter((date) => isWorked(region, date)).join(" ")).toBe(open);
  });

  test.each([
    ["CN", [248, 248, 248]],
    ["RU", [247, 247, 247]],
    ["TW", [247, 245, 244]],
  ])("%s has its official count of working days in 2025 to 2027", (holidayRegion, counts) => {
    const years = ["2025", "2026", "2027"].map((input) => range({ input }).diff());
    expect(years.map((year) => year.businessDays({ holidayRegion }))).toEqual(counts);
    expect(years.map((year) => year.workingTime({ holidayRegion }).total("HOURS") / 8)).toEqual(counts);
  });

  // A rule that the package cannot read, or a name that it has changed, would otherwise do nothing in silence.
  test("every row is sourced, and has its effect", () => {
    for (const { regions, years, add = {}, drop = [], makeUp = [], source, checkedAgainst } of CORRECTIONS) {
      const [region, year] = [regions[0], years[0]];
      const names = holidays({ region, during: String(year) }).map(({ name }) => name);
      expect([region, year, Object.keys(add).filter((name) => !names.includes(name))]).toEqual([
        region,
        year,
        [],
      ]);
      expect(drop.filter((name) => names.includes(name) && !(name in add))).toEqual([]);
      expect(makeUp.filter((date) => !isWorked(region, `${year}-${date}`))).toEqual([]);
      expect(checkedAgainst).not.toBe(source);
    }
  });

  test("a date that both the package and the table give is listed once", () => {
    expect(holidays({ region: "BR-SP-SP", during: "2025-11-20" })).toHaveLength(1);
    expect(holidays({ region: "CN", during: "2026-10" })).toHaveLength(7);
  });
});

describe("a make-up day", () => {
  const periods = (input: string, schedule: object) =>
    range({ input, timeZone: "Asia/Shanghai" })
      .workingPeriods({ holidayRegion: "CN", ...schedule })
      .map(({ localStart, localEnd }) =>
        [localStart, localEnd].map((end) => end.format({ pattern: "EEE HH" })).join("-"),
      )
      .join(", ");

  // Saturday 9 May 2026 is worked.
  test.each([
    [{ hours: "fri 9-14; mon 8-12, 13-17; tue-thu 9-17" }, "Sat 08-Sat 12, Sat 13-Sat 17"],
    [{ hours: "mon-thu 8-16; sun 8-12" }, "Sat 08-Sat 12, Sun 08-Sun 12"],
    [{ hours: "mon-fri 9-17; sat-sun 18-20" }, "Sat 09-Sat 17, Sun 18-Sun 20"],
    [{ hours: "mon-fri 22:00-06:00" }, "Sat 00-Sat 06, Sat 22-Sun 06"],
    [{ hours: "24/7" }, "Sat 00-Mon 00"],
    [{ holidays: ["2026-05-09"] }, ""],
    [{ closed: ["2026-05-09 12:00 to 18:00"] }, "Sat 09-Sat 12"],
    [{ hours: "closed", open: ["2026-05-10 10:00 to 11:00"] }, "Sun 10-Sun 11"],
  ])("with %j is %j", (schedule, expected) => {
    expect(periods("2026-05-09/2026-05-11", schedule)).toBe(expected);
  });

  test("is reached by plusWorkingTime, and counted as a business day once, unless it is listed", () => {
    const holidayRegion = "CN";
    const friday = time({ input: "2026-05-08 16:00" });
    expect(friday.plusWorkingTime("2h", { holidayRegion }).instant).toBe("2026-05-09T10:00:00Z");
    const weekend = diff({ start: "2026-05-09", end: "2026-05-11" });
    expect(weekend.businessDays({ holidayRegion })).toBe(1);
    expect(weekend.businessDays({ holidayRegion, weekend: ["SUNDAY"] })).toBe(1);
    expect(weekend.businessDays({ holidayRegion, holidays: ["2026-05-09"] })).toBe(0);
  });

  test.each([1, -1])("is never leapt over by plusBusinessDays, going by %d", (way) => {
    const start = time({ input: way > 0 ? "2026-05-06" : "2026-05-16" });
    let walked = start;
    for (let days = 1; days < 130; days++) {
      do walked = walked.plus(`${way}d`);
      while (!isWorked("CN", walked.instant.slice(0, 10)));
      expect(start.plusBusinessDays(days * way, { holidayRegion: "CN" }).instant).toBe(walked.instant);
    }
  });
});

describe("warnings", () => {
  const CHINA = {
    code: "UNCERTAIN_HOLIDAYS",
    message:
      "This relies on holidays of CN that may be wrong. Days off, or weekend days worked in return, are announced year by year, and the data may lack them. The dates are confirmed only for 2025 to 2027.",
  };
  const WARNED = { warnings: [CHINA] };
  const SCHEDULE = 'schedule: { holidayRegion: "CN" }';
  const hoursIn = (year: number) =>
    `{ diff(start: "${year}-03-01", end: "${year}-04-01") { workingTime(${SCHEDULE}) { clock } } }`;

  test("a caveat is given where there is doubt, and parts inherit it unless they are cleared", async () => {
    const regions = holidayRegions();
    const caveats = new Map(regions.map(({ code, caveat }) => [code, caveat]));
    const doubted = "CN SA HU GB IN-KA RU-TA BR-PE-RE ES-MD CH";
    const codes = `${doubted} DE-BY US GB-SCT BR-SP CA-ON CH-ZH`.split(" ");
    expect(codes.filter((code) => caveats.get(code) !== null).join(" ")).toBe(doubted);
    expect(await api.get("{ holidayRegions { code name caveat } }")).toEqual(regions);
  });

  test.each([
    `diff(start: "YEAR-03-01", end: "YEAR-04-01") { workingTime(${SCHEDULE}) { clock } }`,
    'diff(start: "YEAR-03-01", end: "YEAR-04-01") { businessDays(holidayRegion: "CN") }',
    `time(input: "YEAR-03-01") { isWorkingTime(${SCHEDULE}) }`,
    `time(input: "YEAR-03-01") { plusWorkingTime(duration: "9h", ${SCHEDULE}) { instant } }`,
    'time(input: "YEAR-03-01") { plusBusinessDays(days: 9, holidayRegion: "CN") { instant } }',
    `range(input: "YEAR") { workingPeriods(${SCHEDULE}) { start } }`,
    'holidays(region: "cn", during: "YEAR") { date }',
    `intervalStats(during: "YEAR", ${SCHEDULE}) { count }`,
    `intervalBuckets(during: "YEAR", by: MONTH, ${SCHEDULE}) { key }`,
  ])("%s warns each time, cached or compiled, and only of a year in doubt", async (field) => {
    for (let run = 0; run < 5; run++)
      for (const [year, extensions] of [
        ["2028", WARNED],
        ["2027", undefined],
        ["2025", undefined],
      ] as const) {
        const { errors, ...reply } = await api.reply(`{ ${field.replaceAll("YEAR", year)} }`);
        expect([year, errors, reply.extensions]).toEqual([year, undefined, extensions]);
      }
  });

  test("a search that ends in a year in doubt warns, and so does each region, once", async () => {
    const { extensions } = await api.reply(`{
      time(input: "2027-12-31") { plusWorkingTime(duration: "20h", ${SCHEDULE}) { instant } }
      a: holidays(region: "SA", during: "2026") { date } b: holidays(region: "SA", during: "2027") { date }
      c: holidays(region: "DE", during: "2030") { date } }`);
    expect(extensions.warnings).toEqual([
      CHINA,
      { code: CHINA.code, message: expect.stringMatching(/of SA .*moon/) },
    ]);
  });

  test("each operation of a batch has its own", async () => {
    const response = await api.fetch("/graphql", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify([2028, 2026, 2028].map((year) => ({ query: hoursIn(year) }))),
    });
    const replies = (await response.json()) as any[];
    expect(replies.map(({ extensions }) => extensions)).toEqual([WARNED, undefined, WARNED]);
  });

  test("a WebSocket's queries and events have them", async () => {
    const { id } = await api.create({ name: "Build", start: "2028-03-01", end: "2028-03-02" });
    const watch = `subscription { watchInterval(id: "${id}") { diff { workingTime(${SCHEDULE}) { clock } } } }`;
    for (const query of [hoursIn(2028), watch])
      expect((await api.socket().iterate({ query }).next()).value.extensions).toEqual(WARNED);
  });

  test("work on the second thread has them", async () => {
    const handOvers = jest.spyOn(Worker.prototype, "postMessage");
    const query = `query ($pairs: [PairInput!]!) { diffs(pairs: $pairs) { text workingTime(${SCHEDULE}) { clock } } }`;
    const variables = { pairs: Array(3000).fill({ start: "2028-03-01", end: "2028-03-02" }) };
    await until(async () => {
      expect((await api.reply(query, variables)).extensions).toEqual(WARNED);
      return handOvers.mock.calls.some(([message]) => message.allowance);
    });
    expect((await api.socket().iterate({ query, variables }).next()).value.extensions).toEqual(WARNED);
    handOvers.mockRestore();
  });

  test("the command prints one on standard error", () => {
    const run = (input: string) =>
      spawnSync(process.execPath, [MAIN, "diff", "--holiday-region", "CN"], { input, encoding: "utf8" });
    expect(run("2028-03-01 2028-03-02\n2029-03-01 2029-03-02\n")).toMatchObject({
      status: 0,
      stdout: "8 hours\n8 hours\n",
      stderr: `timediff: Warning: ${CHINA.message}\n`,
    });
    expect(run("2025-09-28 2025-09-29\n")).toMatchObject({ stdout: "8 hours\n", stderr: "" });
  });
});

test("a report counts a make-up day", async () => {
  await api.create({ name: "Outage", start: "2026-05-09", end: "2026-05-11" });
  expect(
    await api.get(
      '{ intervalStats(during: "2026-05", schedule: { holidayRegion: "CN" }) { sum { clock } } }',
    ),
  ).toEqual({ sum: { clock: "8:00:00" } });
});
