/** How a report is planned and run, on a week small enough to check by eye. The model test covers the arithmetic. */
import { unavailable } from "../../src/database/errors";
import { describeOnBoth, runSql } from "../support/databases";
import { useService } from "../support/service";
import { watchReports } from "../support/statements";

const entry = (name: string, start: string, end: string, client: string | null, ...tags: string[]) => ({
  name,
  start: `2024-03-${start}`,
  end: `2024-03-${end}`,
  attributes: client ? [{ key: "client", value: client }] : [],
  tags,
});

const WEEK = [
  entry("across the start", "03T23:00", "04T01:00", "acme", "call"),
  entry("morning", "04T09:00", "04T12:00", "acme", "code"),
  entry("inside the morning", "04T10:00", "04T10:30", "bolt", "call", "code"),
  entry("afternoon", "05T13:00", "05T15:00", "bolt", "code"),
  entry("a nanosecond", "06T09:00", "06T09:00:00.000000001", null),
];
const DURING = 'during: "2024-W10"';
const BY_CLIENT = 'by: ATTRIBUTE, attribute: "client"';
const hours = (count: number, extra = 0n) => ({ nanoseconds: `${BigInt(count * 3600e9) + extra}` });

describeOnBoth("reports", (kind) => {
  const api = useService(kind);
  beforeEach(() => api.save(WEEK));
  afterEach(() => jest.restoreAllMocks());

  test("all totals share one statement", async () => {
    const seen = watchReports();
    expect(
      await api.get(`{ intervalStats(${DURING}) { count sum { ...N } billed: sum(roundEach: "1h") { ...N } min { ...N } max { ...N }
        mean { ...N } percentile(p: 50) { ...N } span { start end } } } fragment N on ExactDuration { nanoseconds }`),
    ).toEqual({
      count: 5,
      sum: hours(6.5, 1n),
      billed: hours(8),
      min: hours(0, 1n),
      max: hours(3),
      mean: hours(1.3),
      percentile: hours(1),
      span: { start: "2024-03-04T00:00:00Z", end: "2024-03-06T09:00:00.000000001Z" },
    });
    expect(seen).toEqual({ snapshots: 1, statements: 1 });
  });

  test("a level of groups is one statement with its totals, and one more for each sweep", async () => {
    const seen = watchReports();
    const { groups } = await api.get(`{ intervalStats(${DURING}) { groups(${BY_CLIENT}) { key stats {
      max { nanoseconds } covered { nanoseconds } coverage groups(by: TAG, first: 1) { key stats { count min { nanoseconds } } } } } } }`);
    expect(groups).toMatchObject([
      {
        key: "acme",
        stats: {
          max: hours(3),
          covered: hours(4),
          groups: [{ key: "code", stats: { count: 1, min: hours(3) } }],
        },
      },
      {
        key: "bolt",
        stats: {
          max: hours(2),
          covered: hours(2.5),
          groups: [{ key: "code", stats: { count: 2, min: hours(0.5) } }],
        },
      },
      { key: null, stats: { max: hours(0, 1n), groups: [{ key: null, stats: { count: 1 } }] } },
    ]);
    expect(seen).toEqual({ snapshots: 1, statements: 3 });
  });

  test("the plan follows fragments, aliases, variables and directives", async () => {
    const query = `query ($step: DurationInput, $withPeak: Boolean!) { intervalStats(${DURING}) {
        ... on IntervalStats { one: groups(${BY_CLIENT}, first: 1) { ...G } }
        one: groups(${BY_CLIENT}, first: 1) { stats { count } }
        same: groups(${BY_CLIENT}, first: 1) { stats { max { nanoseconds } } }
        peak @include(if: $withPeak) { count at } } }
      fragment G on IntervalGroup { stats { billed: sum(roundEach: $step) { nanoseconds } } }`;
    const seen = watchReports();
    const same = [{ stats: { max: hours(3) } }];
    expect(await api.get(query, { step: "2h", withPeak: false })).toEqual({
      one: [{ stats: { billed: hours(6), count: 2 } }],
      same,
    });
    expect(seen.statements).toBe(1);
    expect(await api.get(query, { withPeak: true })).toEqual({
      one: [{ stats: { billed: hours(4), count: 2 } }],
      same,
      peak: { count: 2, at: "2024-03-04T10:00:00Z" },
    });
  });

  test.each([
    ["{ intervalStats { __typename uncovered { text } } }", 0],
    ['{ intervalBuckets(during: "2024-W10", by: DAY) { start } }', 0],
    ['{ intervalStats(during: "2020") { groups(by: TAG) { stats { peak { at } gaps { start } } } } }', 1],
  ])("what needs no statement gets none: %s", async (query, statements) => {
    const seen = watchReports();
    await api.get(query);
    expect(seen.statements).toBe(statements);
  });

  test("buckets take one statement for each kind of total, and one to choose their groups", async () => {
    const seen = watchReports();
    const days = await api.get(`{ intervalBuckets(${DURING}, by: DAY) {
      count sum { nanoseconds } covered { nanoseconds } groups(${BY_CLIENT}) { key sum { nanoseconds } } } }`);
    expect(days.map(({ count }: any) => count)).toEqual([3, 1, 1, 0, 0, 0, 0]);
    expect(days[0]).toMatchObject({
      sum: hours(4.5),
      covered: hours(4),
      groups: [
        { key: "acme", sum: hours(4) },
        { key: "bolt", sum: hours(0.5) },
      ],
    });
    expect(seen).toEqual({ snapshots: 1, statements: 4 });
  });

  test("a bad argument fails its own field alone", async () => {
    const { data, errors } = await api.reply("{ intervalStats { count percentile(p: 101) { text } } }");
    expect(data).toEqual({ intervalStats: { count: 5, percentile: null } });
    expect(errors).toMatchObject([
      { path: ["intervalStats", "percentile"], extensions: { code: "BAD_USER_INPUT", field: "p" } },
    ]);
  });

  test("a statement that fails leaves the answers before it", async () => {
    watchReports((statement) => statement === 2 && Promise.reject(unavailable()));
    const { data, errors } = await api.reply("{ intervalStats { count peak { count } } }");
    expect(data).toEqual({ intervalStats: { count: 5, peak: null } });
    expect(errors).toMatchObject([{ path: ["intervalStats", "peak"], extensions: { code: "UNAVAILABLE" } }]);
  });

  test("times past a bigint of nanoseconds start the report again, exactly", async () => {
    await api.create({ name: "far", start: "2500-01-01", end: "2500-01-01T01:00" });
    const seen = watchReports();
    expect(await api.get("{ intervalStats { count covered { nanoseconds } } }")).toEqual({
      count: 6,
      covered: hours(8, 1n),
    });
    expect(seen.snapshots).toBe(2);
  });

  test.each([
    ["2024-03-04T10:00:00.0000005Z/2024-03-04T10:00:00.0000007Z", 400n],
    ["2024-03-06T09:00:00.000000000Z/2024-03-06T09:00:00.000999999Z", 1n],
    ["2024-03-05T13:00:00.000000001Z/2024-03-05T15:00:00.000000001Z", 7_200_000_000_000n - 1n],
    ["2024-03-05T12:59:59.999999999Z/2024-03-05T14:59:59.999999999Z", 7_200_000_000_000n - 1n],
  ])("an interval is cut to the nanosecond by %s", async (during, nanoseconds) => {
    expect(await api.get(`{ intervalStats(during: "${during}") { sum { nanoseconds } } }`)).toEqual({
      sum: hours(0, nanoseconds),
    });
  });

  if (kind === "server") {
    test("a write between two statements is in neither", async () => {
      const insert = "INSERT INTO intervals (name, start_at, tags) VALUES ('late', now(), '{late}')";
      watchReports((statement) => statement === 2 && runSql(api.settings.DATABASE_URL, insert));
      const { count, groups } = await api.get("{ intervalStats { count groups(by: TAG) { key } } }");
      expect([count, groups.map(({ key }: any) => key), await api.count()]).toEqual([
        5,
        ["code", "call", null],
        6,
      ]);
    });
  }
});
