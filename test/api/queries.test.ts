import { useService } from "../support/service";

const api = useService();

test.each([
  [
    'diffIn(unit: DAYS, start: "2024-01-01T00:00:00Z", end: "2024-01-02T01:00:00Z") { days hours nanoseconds }',
    { days: 1, hours: null, nanoseconds: "3600000000000" },
  ],
  [
    'diffIn(unit: NANOSECONDS, start: "2024", end: "start+1s") { nanoseconds }',
    { nanoseconds: "1000000000" },
  ],
  [
    "time(input: 1717852417123456789) { instant unixNanoseconds }",
    { instant: "2024-06-08T13:13:37.123456789Z", unixNanoseconds: "1717852417123456789" },
  ],
  [
    'time(input: "2021-01-03T10:00", timeZone: "Asia/Kolkata") { local weekday isoWeek isoWeekYear quarter offsetSeconds period(of: HALF_YEAR) { key end } }',
    {
      local: "2021-01-03T10:00:00+05:30[Asia/Kolkata]",
      weekday: "SUNDAY",
      isoWeek: 53,
      isoWeekYear: 2020,
      quarter: 1,
      offsetSeconds: 19_800,
      period: { key: "2021-H1", end: "2021-06-30T18:30:00Z" },
    },
  ],
  [
    'time(input: "2024-01-01T12:00") { plus(duration: "1mo2h") { instant } period(of: WEEK, weekStart: SUNDAY) { key start } }',
    { plus: { instant: "2024-02-01T14:00:00Z" }, period: { key: null, start: "2023-12-31T00:00:00Z" } },
  ],
  [
    'range(input: "2023-12-20/2024-02-10") { periods(of: MONTH) { key } contains(time: "2024-02-10") overlaps(range: "2024-Q1") diff { days } localEnd { day } }',
    {
      periods: [{ key: "2023-12" }, { key: "2024-01" }, { key: "2024-02" }],
      contains: false,
      overlaps: true,
      diff: { days: 52 },
      localEnd: { day: 10 },
    },
  ],
  [
    'range(input: "this year", parse: { now: "1999-05-05" }) { key contains(time: "today") }',
    { key: "1999", contains: true },
  ],
  [
    'occurrences(every: "monday at 10pm", during: "2023-07-15/2023-07-20", lasting: "25h") { start end }',
    [{ start: "2023-07-17T22:00:00Z", end: "2023-07-18T23:00:00Z" }],
  ],
  [
    'findTimes(text: "Ship on 3 feb 2024, review tomorrow.") { index range { key } }',
    [
      { index: 8, range: { key: "2024-02-03" } },
      { index: 27, range: { key: "2023-07-16" } },
    ],
  ],
  ["timeZoneAt(latitude: 48.86, longitude: 2.35)", "Europe/Paris"],
  ["timeZoneAt(latitude: 50.45, longitude: 30.52)", "Europe/Kyiv"],
  ['timeZones(search: "calcutta")', ["Asia/Kolkata"]],
  ['timeZones(search: "new york")', ["America/New_York"]],
])("%s", async (field, expected) => {
  expect(await api.get(`{ ${field} }`)).toEqual(expected);
});

test.each([
  ["{ timeZoneAt(latitude: 91, longitude: 0) }", "BAD_USER_INPUT"],
  ['{ time(input: "9999-12-31") { plus(duration: "1d") { instant } } }', "INVALID_TIME"],
  ["{ time(input: true) { instant } }", "GRAPHQL_VALIDATION_FAILED"],
  ["subscription { intervalChanged { id } }", "BAD_USER_INPUT"],
  ["{ nothing }", "GRAPHQL_VALIDATION_FAILED"],
  ["{", "GRAPHQL_PARSE_FAILED"],
  ["query A { timeZones } query B { timeZones }", "OPERATION_RESOLUTION_FAILURE"],
  ["{ ...A } fragment A on Query { ...A }", "GRAPHQL_VALIDATION_FAILED"],
])("%s gets %s", async (query, code) => {
  expect(await api.code(query)).toBe(code);
});

const BATCH =
  'query ($pairs: [PairInput!]!, $locale: String! = "en") { diffs(pairs: $pairs, timeZone: "America/New_York") { hours nanoseconds text(locale: $locale) } }';
const pair = { start: "2024-03-10", end: "2024-03-11" };

test("a bad pair is null with an error at its path, and the others answer", async () => {
  const { data, errors } = await api.reply(BATCH, {
    pairs: [pair, { ...pair, end: 2 ** 60 }, { ...pair, timeZone: "UTC" }],
  });
  expect(data.diffs.map((diff: any) => diff?.hours)).toEqual([23, undefined, 24]);
  expect(errors).toMatchObject([{ path: ["diffs", 1], extensions: { code: "INVALID_TIME", field: "end" } }]);
});

test("an unexpected failure shows no SQL, and is logged under the request's id", async () => {
  await api.sql("ALTER TABLE intervals RENAME TO elsewhere");
  const response = await api.post("{ intervals { totalCount } }");
  await api.sql("ALTER TABLE elsewhere RENAME TO intervals");
  const requestId = response.headers.get("x-request-id")!;
  const [error] = JSON.parse(await response.text()).errors;
  expect(error.extensions).toEqual({ code: "INTERNAL_SERVER_ERROR" });
  expect(error.message).toContain(requestId);
  expect(error.message).not.toMatch(/relation|prisma|select/i);
  expect(api.logs.find((line) => line.requestId === requestId && line.err).err.message).toContain(
    "intervals",
  );
});

test("period and periods follow parse.weekStart, unless they have their own", async () => {
  await api.create({ name: "a", start: "2025-06-15", end: "2025-06-16" });
  const weeks = "a: periods(of: WEEK) { start } b: periods(of: WEEK, weekStart: MONDAY) { start }";
  const [sunday, monday] = [{ start: "2025-06-15T00:00:00Z" }, { start: "2025-06-09T00:00:00Z" }];
  const { data } = await api.reply(`{
    plain: time(input: "2025-06-15") { period(of: WEEK) { start } }
    time(input: "2025-06-15", parse: { weekStart: SUNDAY }) { period(of: WEEK) { start } }
    range(input: "2025-06-15", parse: { weekStart: SUNDAY }) { ${weeks} }
    intervalStats(parse: { weekStart: SUNDAY }) { span { ${weeks} } }
  }`);
  expect(data).toEqual({
    plain: { period: monday },
    time: { period: sunday },
    range: { a: [sunday], b: [monday] },
    intervalStats: { span: { a: [sunday], b: [monday] } },
  });
});

test("a proxy's request id is sent back only if it is plain", async () => {
  const idFor = async (given: string) =>
    (await api.fetch("/healthz", { headers: { "x-request-id": given } })).headers.get("x-request-id");
  expect(await idFor("edge-7.a_b")).toBe("edge-7.a_b");
  for (const given of ['a" b', "x".repeat(65)]) expect(await idFor(given)).toMatch(/^[\da-f-]{36}$/);
});
