import { getIntrospectionQuery } from "graphql";
import { until } from "../support/client";
import { describeOnServer } from "../support/databases";
import { useService } from "../support/service";

const times = (count: number, make: (index: number) => any) =>
  Array.from({ length: count }, (_, index) => make(index));
const aliases = (count: number, field: string) => times(count, (index) => `a${index}: ${field}`).join(" ");
const pairs = (count: number) => times(count, () => ({ start: "2024-01-01", end: "2025-07-15T10:00" }));
const batch = (fields: string) => `query ($pairs: [PairInput!]!) { diffs(pairs: $pairs) { ${fields} } }`;
const EVERY_FIELD =
  "years quarters months weeks days hours minutes seconds milliseconds microseconds nanoseconds iso text relative start end";

describe("limits", () => {
  const api = useService("embedded", {}, { keepData: true });
  beforeAll(() =>
    api.save(
      times(1000, (index) => ({
        name: `n${index}`,
        start: "2023",
        end: "2024",
        description: "x".repeat(index ? 50 : 10_000),
      })),
    ),
  );

  test.each<[string, string, object?]>([
    ["a body over 4 MB", "{ timeZones }", { padding: "x".repeat(4 * 1024 * 1024) }],
    ["10,001 pairs", batch("days"), { pairs: pairs(10_001) }],
    [
      "10,001 inputs",
      "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }",
      { inputs: times(10_001, (index) => ({ name: `x${index}`, start: "2024" })) },
    ],
    ["a page of 1,001", "{ intervals(first: 1001) { totalCount } }"],
    ["10,001 buckets", '{ intervalBuckets(during: "2024/PT10001H", by: HOUR) { key } }'],
    [
      "a deep query",
      `{ time(input: "now") { ${'plus(duration: "1d") { '.repeat(15)} year ${"} ".repeat(15)} } }`,
    ],
    ["a query nested past the stack", `{ time(input: ${"[".repeat(15_000)}`],
    ["too many tokens", `{ timeZones(search: [${"1 ".repeat(20_000)}]) }`],
    ["too many aliases", `{ ${aliases(201, "__typename")} }`],
    ["one field many times", `{ ${"__typename ".repeat(1500)} }`],
    [
      "fragments that double",
      `{ ...F0 } ${times(40, (index) => `fragment F${index} on Query { ...F${index + 1} ...F${index + 1} }`).join(" ")} fragment F40 on Query { __typename }`,
    ],
    [
      "introspection many times",
      `{ ${aliases(150, "__schema { types { fields { args { name description } } } }")} }`,
    ],
    [
      "periods inside periods",
      '{ range(input: "2000/2020") { periods(of: DAY) { periods(of: MINUTE) { start } } } }',
    ],
    ["a page with many aliases", `{ intervals(first: 1000) { nodes { ${aliases(150, "diff { text }")} } } }`],
    [
      "lists inside a page",
      "{ intervals(first: 1000) { nodes { localEnd { period(of: YEAR) { periods(of: HOUR) { key } } } } } }",
    ],
    ["a batch with many aliases", batch(aliases(100, "text")), { pairs: pairs(10_000) }],
    ["many table scans", `{ ${aliases(100, "intervalStats { count }")} }`],
    [
      "a search through every year",
      `{ ${aliases(20, 'occurrences(every: "0 0 * * 1#5", during: "0002/9998") { start }')} }`,
    ],
    [
      "many zone names",
      '{ range(input: "2000/2020", timeZone: "Europe/Rome") { periods(of: DAY) { localStart { format } } } }',
    ],
  ])("%s is refused with one error", async (...[, query, variables]) => {
    const { errors } = await api.reply(query, variables);
    expect(errors.map(({ extensions }: any) => extensions.code)).toEqual(["LIMIT_EXCEEDED"]);
  });

  test.each<[string, string, object?]>([
    [
      "introspection",
      getIntrospectionQuery({
        specifiedByUrl: true,
        directiveIsRepeatable: true,
        schemaDescription: true,
        inputValueDeprecation: true,
      }),
    ],
    ["10,000 pairs with every field", batch(EVERY_FIELD), { pairs: pairs(10_000) }],
    [
      "a full page with its diffs",
      `{ intervals(first: 1000) { totalCount nodes { name description status progress diff { ${EVERY_FIELD} } elapsed { text } remaining { text } localStart { format(pattern: "PPp") } } } }`,
    ],
    [
      "10,000 buckets",
      '{ intervalBuckets(during: "2023/PT10000H", by: HOUR) { key start end count sum { total(unit: HOURS) text } } }',
    ],
    [
      "the days of each month of a decade",
      '{ range(input: "2010/2020") { periods(of: MONTH) { key periods(of: DAY) { key diff { hours } } } } }',
    ],
    [
      "a long text full of times",
      "query ($text: String!) { findTimes(text: $text) { text range { start } } }",
      {
        text: times(
          2200,
          (index) => `On ${(index % 28) + 1} feb ${1000 + index} at 5pm we met, and then left.`,
        )
          .join(" ")
          .slice(0, 100_000),
      },
    ],
  ])("%s passes", async (...[, query, variables]) => {
    expect((await api.reply(query, variables)).errors).toBeUndefined();
  });

  test("a save whose answer would be too large is refused before it writes", async () => {
    const query = `mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { ${aliases(100, "diff { text }")} } }`;
    expect(
      await api.code(query, { inputs: times(5000, (index) => ({ name: `x${index}`, start: "2024" })) }),
    ).toBe("LIMIT_EXCEEDED");
    expect(await api.count()).toBe(1000);
  });

  test("an answer that only proves too large after the write says that the write was made", async () => {
    const { errors } = await api.reply(`mutation { saveIntervals(inputs: [{ name: "n1", start: "2020" }]) {
      localStart { period(of: YEAR) { periods(of: DAY) { periods(of: MINUTE) { start } } } } } }`);
    expect(errors).toMatchObject([{ message: expect.stringContaining("saveIntervals was carried out") }]);
  });

  test("variables hold 300,000 values at most, however they are nested", async () => {
    const codeFor = (lists: number) =>
      api.code("{ __typename }", { x: times(lists, () => Array(9999).fill(0)) });
    expect([await codeFor(29), await codeFor(31)]).toEqual([undefined, "LIMIT_EXCEEDED"]);
  });

  test("a batch stops at its budget even where its answers cost nothing but their length", async () => {
    const query = `{ ${aliases(8, "__schema { types { description fields { description args { description } } } }")} }`;
    const response = await api.fetch("/graphql", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(times(50, () => ({ query }))),
    });
    const codes = ((await response.json()) as any[]).map(({ errors }) => errors?.[0].extensions.code);
    expect([codes[0], codes[49]]).toEqual([undefined, "LIMIT_EXCEEDED"]);
  });

  test("a connection has 100 subscriptions at most, and the limits of HTTP", async () => {
    const socket = api.socket();
    const tooWide = await api.subscribe(`{ ${aliases(201, "__typename")} }`, {}, socket);
    const all: any[] = [];
    while (all.length < 101)
      all.push(await api.subscribe("subscription { intervalChanged { id } }", {}, socket));
    await until(() => all[100].errors.length > 0);
    expect(
      [tooWide, ...all].flatMap(({ errors }) => errors.map(({ extensions }: any) => extensions.code)),
    ).toEqual(["LIMIT_EXCEEDED", "LIMIT_EXCEEDED"]);
  });
});

describeOnServer("a statement that runs too long", () => {
  const api = useService("server", { STATEMENT_TIMEOUT_MS: "300" });

  test("is cancelled, and the connection serves again", async () => {
    await expect(api.sql("SELECT pg_sleep(60)::text")).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(await api.count()).toBe(0);
  });
});
