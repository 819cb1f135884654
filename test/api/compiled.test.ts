/** The shortcuts for a query that comes again: compiling it, and not validating it twice. */
import {
  isScalarType,
  isSpecifiedScalarType,
  getNamedType,
  isInputObjectType,
  isObjectType,
  parseValue,
} from "graphql";
import { Database } from "../../src/database/database";
import { createSchema } from "../../src/api/schema";
import { unavailable } from "../../src/database/errors";
import { CompiledQueries } from "../../src/server/graphql/compiled";
import { useService } from "../support/service";

/** Both still do their work. They are only counted. */
const runs = { compiled: 0, validated: 0 };
function countRuns() {
  Object.assign(runs, { compiled: 0, validated: 0 });
  const { find } = CompiledQueries.prototype;
  jest.spyOn(CompiledQueries.prototype, "find").mockImplementation(function (this: any, ...args) {
    const found: any = find.apply(this, args);
    return found && ((...values: unknown[]) => (runs.compiled++, found(...values)));
  });
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import gives a copy, which cannot be spied on
  const validation = require("graphql/validation/validate");
  const { validate } = validation;
  jest.spyOn(validation, "validate").mockImplementation((...args) => (runs.validated++, validate(...args)));
}

const api = useService("embedded", {}, { keepData: true });
let id: string;

beforeAll(async () => {
  [{ id }] = await api.save([
    {
      name: "a",
      start: "2024-01-01T09:00",
      end: "start+90m",
      tags: ["x", "y"],
      attributes: [{ key: "k", value: "v" }],
    },
    { name: "b", title: "B", start: "2024-01-02T09:00:00.000000001", timeZone: "Asia/Tokyo", tags: ["x"] },
  ]);
});
beforeEach(countRuns);
afterEach(() => jest.restoreAllMocks());

/** The different replies to five runs. */
async function repliesTo(query: string, variables?: object) {
  const replies = new Set<string>();
  for (let run = 0; run < 5; run++) {
    const response = await api.post(query, variables);
    replies.add(`${response.status} ${await response.text()}`);
  }
  return [...replies];
}

const BATCH =
  'query ($pairs: [PairInput!]!, $locale: String! = "en") { diffs(pairs: $pairs, timeZone: "America/New_York") { hours nanoseconds text(locale: $locale) } }';
const pair = { start: "2024-03-10", end: "2024-03-11" };
const ALL =
  "id name title description tags attributes { key value } start end version status diff { hours text } localStart { local } history { kind edit { id } }";

test.each<[string, object?]>([
  [`${BATCH} #1`, { pairs: [pair], locale: "de" }],
  [`${BATCH} #2`, { pairs: [pair, { ...pair, end: "banana" }] }],
  [`${BATCH} #3`, { pairs: [pair], locale: "xx" }],
  [`${BATCH} #4`, { pairs: [{ start: {} }] }],
  [`${BATCH} #5`, { pairs: pair }],
  [`${BATCH} #6`, { pairs: [pair], locale: null }],
  [
    '{ a: diff(start: 1717852417.25, end: "2030", units: DAYS, round: {}) { ...F businessDays } } fragment F on DateDiff { __typename days hours }',
  ],
  [
    'query ($e: TimeInput!, $m: RoundingMode! = EXPAND, $z: String) { diffs(pairs: [{ start: "2024", end: $e, timeZone: $z }], round: { mode: $m }) { days within(tolerance: "1d") } }',
    { e: "2024-01-01T01:00", m: "EXPAND", z: "UTC" },
  ],
  [
    'query ($p: ParseOptions, $r: Boolean) { diff(start: "3/4/2014", end: "monday", parse: $p, running: $r) { start end months } }',
    { p: { dateOrder: "DMY" } },
  ],
  ['query ($r: Boolean) { diff(start: "2014", end: "2016", running: $r) { months } }', { r: null }],
  ['{ diff(start: "20240101", end: "240101 \\" ${x} \\\\", parse: { pattern: "yyyyMMdd" }) { days } }'],
  ['{ time(input: "2024-02-29") { local } timeZones(search: "berlin") }'],
  [
    `{ a: interval(name: "a") { ${ALL} } b: interval(name: "b") { ${ALL} } none: interval(name: "c") { id } }`,
  ],
  [`{ intervals(first: 1) { totalCount edges { cursor node { ${ALL} } } pageInfo { hasNextPage } } }`],
  ['{ intervals { nodes { name localStart(timeZone: "Mars") { local } } } }'],
  ["{ intervalStats { count percentile(p: 200) { text } groups(by: TAG) { key stats { sum { text } } } } }"],
  [
    'query ($by: GroupBy!) { intervalBuckets(during: "2024-01", by: WEEK) { count groups(by: $by) { key } } }',
    { by: "TAG" },
  ],
])("a query is compiled on its third run, and answers the same: %s", async (...[query, variables]) => {
  expect(await repliesTo(query, variables)).toHaveLength(1);
  expect(runs.compiled).toBe(3);
});

test("so is one through the Node interface", async () => {
  const query = "query ($id: ID!) { node(id: $id) { __typename ... on SavedInterval { name } } }";
  expect(await repliesTo(query, { id })).toEqual([
    '200 {"data":{"node":{"__typename":"SavedInterval","name":"a"}}}\n',
  ]);
  expect(runs.compiled).toBe(3);
});

test.each<[string, object?]>([
  ['{ __proto__: diff(start: 2014, end: "now") { constructor: days } }'],
  ['query ($no: Boolean!) { diff(start: "2014", end: "2016") { days @skip(if: $no) years } }', { no: true }],
  ["{ s: intervalStats { groups(by: TAG) { stats { count } } } s_groups: intervalStats { max { text } } }"],
  ['mutation { saveIntervals(inputs: [{ name: "a", start: "2024" }], existing: SKIP) { name } }'],
])("one that graphql-jit would run differently is left to graphql-js: %s", async (...[query, variables]) => {
  expect(await repliesTo(query, variables)).toEqual([expect.stringMatching(/^200 \{"data":/)]);
  expect(runs.compiled).toBe(0);
});

test.each([[[]], [""], [0], [true], [{ attributes: [[]] }]])(
  "a filter of %j is refused on every run",
  async (filter) => {
    const query = `query ($filter: IntervalFilter) { intervals(filter: $filter) { totalCount } } # ${JSON.stringify(filter)}`;
    expect(await repliesTo(query, { filter })).toEqual([expect.stringMatching(/^400 .*BAD_USER_INPUT/)]);
  },
);

test("a compiled query reads the database each time", async () => {
  const query = "query ($id: ID!) { interval(id: $id) { description } }";
  for (const description of ["1", "2", "3", "4", "5"]) {
    await api.sql(`UPDATE intervals SET description = '${description}' WHERE name = 'a'`);
    expect(await api.get(query, { id })).toEqual({ description });
  }
  expect(runs.compiled).toBe(3);
});

test("a database that fails is asked once, and the reply is the same", async () => {
  const asked = jest.spyOn(Database.prototype, "read").mockRejectedValue(unavailable());
  const replies = await repliesTo("{ intervalStats { max { text } count sum { text } } }");
  expect(replies).toEqual([expect.stringContaining("UNAVAILABLE")]);
  expect([runs.compiled, asked.mock.calls.length]).toEqual([3, 5]);
});

describe("queries that differ only in their strings", () => {
  const days = (end: string) => `{ diff(start: "2024-01-01", end: "${end}") { days } }`;

  test("are validated once, and each gets its own answer and the place of its own error", async () => {
    const answers = [await api.get(days("2024-01-03")), await api.get(days("2024-02"))];
    expect([answers, runs.validated]).toEqual([[{ days: 2 }, { days: 31 }], 1]);
    for (const text of ["2024", "2024-01-01"]) {
      const query = `{ a: time(input: "${text}") { year } b: time(input: "banana") { year } }`;
      expect((await api.reply(query)).errors[0].locations).toEqual([
        { line: 1, column: query.indexOf("b:") + 1 },
      ]);
    }
  });

  test.each([
    [
      '{ time(input: "2024") { year } time(input: "2024") { day } }',
      '{ time(input: "2024") { year } time(input: "2025") { day } }',
    ],
    ['{ # "\n time(input: 2024) { year } # "\n }', '{ # "\n time(input: 2024) { nothing } # "\n }'],
    [
      '{ a: timeZones(search: "\\"") b: timeZones(search: "\\"") }',
      '{ a: timeZones(search: "\\"") b: nothing(search: "\\"") }',
    ],
    [
      '{ a: timeZones(search: """ " """) b: timeZones(search: """ " """) }',
      '{ a: timeZones(search: """ " """) b: nothing(search: """ " """) }',
    ],
  ])("let no invalid one through: %s", async (valid, invalid) => {
    expect([await api.code(valid), await api.code(invalid)]).toEqual([
      undefined,
      "GRAPHQL_VALIDATION_FAILED",
    ]);
  });

  test("rest on this: a scalar of ours in an input takes every string", () => {
    const types = Object.values(createSchema().getTypeMap());
    const inputs = types.flatMap((type): any[] => {
      if (isInputObjectType(type)) return Object.values(type.getFields());
      return isObjectType(type) ? Object.values(type.getFields()).flatMap(({ args }) => args) : [];
    });
    const scalars = new Set(inputs.map(({ type }) => getNamedType(type)).filter(isScalarType));
    const ours = [...scalars].filter((scalar) => !isSpecifiedScalarType(scalar));
    expect(ours.length).toBeGreaterThan(0);
    for (const scalar of ours)
      for (const text of ["", "banana", "2024-13-45"])
        expect(scalar.parseLiteral(parseValue(`"${text}"`))).toBe(text);
  });
});
