import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Budget } from "../../src/api/budget";
import { COSTS } from "../../src/base/costs";
import { until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { watchReports } from "../support/statements";

/** The docs' own query that has this word. */
function recipe(page: string, word: string) {
  const text = readFileSync(join(__dirname, `../../docs/${page}.md`), "utf8");
  return text.match(/(?<=```graphql\n)[^`]*/g)!.find((query) => query.includes(word))!;
}

const PAUSED = 'except: { filter: { tags: "pause" }, sameAttribute: "ticket" }';
const ticket = (value: string) => ({ attributes: [{ key: "ticket", value }] });

describeOnBoth("exclusions", (kind) => {
  const api = useService(kind);
  afterEach(() => jest.restoreAllMocks());

  const fill = (tag: string, count: number, start: string, length: string, attributes: string) =>
    api.sql(`INSERT INTO intervals (name, tags, start_at, end_at, attributes)
      SELECT '${tag} ' || n, '{${tag}}', ${start}, ${start} + ${length}::interval, jsonb_build_object(${attributes})
      FROM generate_series(0, ${count - 1}) AS n`);
  const data = async (query: string) => {
    const { data, errors } = await api.reply(query);
    expect(errors).toBeUndefined();
    return data;
  };

  test("a page of 1,000 tickets fits the budget, in one statement for each field", async () => {
    await fill("ticket", 1000, "timestamptz '2023-07-14 09:00Z'", "NULL", "'ticket', '\"{' || n");
    await fill(
      "waiting",
      3000,
      "timestamptz '2023-07-14 10:00Z' + n / 1000 * interval '2 h'",
      "'1 h'",
      "'ticket', '\"{' || n % 1000",
    );
    const seen = watchReports();
    const { intervals } = await data(
      recipe("exclusions", "dueAfter").replace("intervals(", "intervals(first: 1000, "),
    );
    expect(intervals.nodes).toEqual(
      Array(1000).fill({
        name: expect.any(String),
        counted: { clock: "5:00:00" },
        dueAfter: "2023-07-17T12:00:00Z",
      }),
    );
    expect(seen.statements).toBe(2);
  });

  test("a due time loads the pauses before it, and not the many that come later", async () => {
    await api.create({ name: "ticket", start: "2024-01-01" });
    await fill("later", 12_000, "(timestamptz '2024-02-01Z' + n * interval '1 min')", "'30 s'", "");
    await fill("chained", 300, "(timestamptz '2024-01-01 00:59Z' + n * interval '1 min')", "'1 min'", "");
    const spending = jest.spyOn(Budget.prototype, "spend");
    const due = async (duration: string) => {
      spending.mockClear();
      const except = 'except: { filter: { anyTags: ["later", "chained"] } }';
      const { dueAfter } = await api.get(
        `{ interval(name: "ticket") { dueAfter(duration: "${duration}", ${except}) } }`,
      );
      return [
        dueAfter,
        spending.mock.calls.reduce((sum, [units]) => sum + units, 0) / COSTS.loadedPause < 12_000,
      ];
    };
    expect(await due("30m")).toEqual(["2024-01-01T00:30:00Z", true]);
    expect(await due("1h")).toEqual(["2024-01-01T06:00:00Z", true]);
    // The first guess takes in the later ones, and is given up.
    expect(await due("30d")).toEqual(["2024-01-31T05:00:00Z", true]);
    expect(await due("40d")).toEqual(["2024-02-14T09:00:00Z", false]);
  });

  test("100 services for 90 days fit the budget", async () => {
    const day = "timestamptz '2023-07-14Z' - n / 100 * interval '24 h'";
    await fill("outage", 9000, day, "'6 h'", "'service', 's' || n % 100");
    await fill("maintenance", 900, day, "'3 h'", "'service', 's' || n % 100");
    const byService = 'groups(by: ATTRIBUTE, attribute: "service", first: 100)';
    const about = `during: "today-90d/P90D", filter: { tags: "outage" }, except: { filter: { tags: "maintenance" }, sameAttribute: "service" }`;
    const { tree, days } = await data(`{
      tree: intervalStats(${about}) { ${byService} { stats { periods(by: DAY) { key stats { coverage } } } } }
      days: intervalBuckets(${about}, by: DAY) { ${byService} { key coverage } } }`);
    expect(
      tree.groups.map(({ stats }: any) => stats.periods.map(({ stats }: any) => stats.coverage)),
    ).toEqual(Array(100).fill([...Array(81).fill(0.25), ...Array(9).fill(0.125)]));
    expect(days.map(({ groups }: any) => groups.map(({ coverage }: any) => coverage))).toEqual([
      ...Array(81).fill(Array(100).fill(0.25)),
      ...Array(9).fill(Array(100).fill(0.125)),
    ]);
  });

  test("2,500 clients come in one query, each once", async () => {
    await fill(
      "work",
      4000,
      "timestamptz '2023-01-01Z'",
      "'1 h'",
      "'client', 'c' || n, 'user', 'u' || CASE WHEN n < 2500 THEN 1 + n % 3 ELSE 4 END",
    );
    const pages = [0, 1, 2].map(
      (page) =>
        `page${page + 1}: groups(by: ATTRIBUTE, attribute: "client", first: 1000, skip: ${page * 1000}) { key stats { sum { total(unit: HOURS) } } }`,
    );
    const { groupCount, page1, page2, page3 } = await api.get(
      `{ intervalStats(filter: { not: { attributes: { key: "user", value: "u4" } } }) { groupCount(by: ATTRIBUTE, attribute: "client") ${pages} } }`,
    );
    const keys = [...page1, ...page2, ...page3].map(({ key }) => key);
    expect([groupCount, keys.length, new Set(keys).size]).toEqual([2500, 2500, 2500]);
  });

  test("the docs' bill for 1,000 clients fits the budget", async () => {
    await fill("work", 2000, "timestamptz '2023-06-01Z'", "'1 min'", "'client', 'c' || n / 2, 'rate', '10'");
    const { periods } = await api.get(recipe("reports", "byStart"));
    expect(periods[0].stats.groups.map(({ stats }: any) => stats.amount.value)).toEqual(
      Array(1000).fill("5.00"),
    );
  });

  test("pauses in any century are found, whatever the sign and the digits of their nanoseconds", async () => {
    const years = ["0001", "1000", "1900", "1969", "1970", "1975", "2024", "2300", "5200", "9999"];
    const hours = (year: string, from: number, to: number, tag: string) => ({
      name: `${tag} ${year}`,
      start: `${year}-06-01T${from}:00Z`,
      end: `${year}-06-01T${to}:00Z`,
      tags: [tag],
      ...ticket("T"),
    });
    await api.save(years.flatMap((year) => [hours(year, 10, 14, "work"), hours(year, 11, 12, "pause")]));
    const unused = '{ filter: { tags: "off" }, sameAttribute: "user" }';
    const own = PAUSED.replace("except: ", "");
    for (const except of [own, '{ filter: { tags: "pause" } }', `[${own}, ${unused}]`])
      for (const during of ["null", '"0001-02/9999-11"']) {
        const stats = await api.get(
          `{ intervalStats(during: ${during}, except: ${except}) { sum { iso } covered { iso } gaps { start } } }`,
        );
        expect(stats).toMatchObject({ sum: { iso: "P1DT6H" }, covered: { iso: "P1DT6H" } });
        expect(stats.gaps.filter(({ start }: any) => start.includes("T11"))).toEqual(
          years.map((year) => ({ start: `${year}-06-01T11:00:00Z` })),
        );
      }
  });

  test("a ticket's clock can be watched, and an exclusion of everything is warned of", async () => {
    const { id } = await api.create({ name: "a", start: "now-1h" });
    const except =
      'except: [{ filter: { tags: "pause" }, sameAttribute: "ticket" }, { filter: { tags: "off" } }]';
    const { events, errors } = await api.subscribe(
      `subscription { watchInterval(id: "${id}") { counted(${except}) { iso } dueAfter(duration: "2h", ${except}) } }`,
    );
    await until(() => events.length + errors.length > 0);
    expect(events).toEqual([{ counted: { iso: "PT1H" }, dueAfter: "2023-07-15T18:03:00Z" }]);
    expect(await api.reply("{ intervalStats(except: { filter: { tags: [] } }) { count } }")).toMatchObject({
      data: { intervalStats: { count: 0 } },
      extensions: { warnings: [{ code: "EVERYTHING_EXCLUDED" }] },
    });
  });

  test("an imported day off is taken out in its own zone, on a day of 25 hours", async () => {
    const event = "UID:1\nSUMMARY:Closed\nDTSTART;VALUE=DATE:20221030";
    await api.import(
      `BEGIN:VCALENDAR\nBEGIN:VEVENT\n${event}\nEND:VEVENT\nEND:VCALENDAR`,
      "tag=day-off&timeZone=Europe/Berlin",
    );
    await api.create({ name: "on call", start: "2022-10-29T12:00Z", end: "start+48h" });
    expect(
      await api.get('{ intervalStats(except: { filter: { tags: "day-off" } }) { count sum { clock } } }'),
    ).toEqual({
      count: 1,
      sum: { clock: "23:00:00" },
    });
  });

  test("a mutation's answer sees its own write, and an earlier state is counted as it was", async () => {
    await api.create({ name: "pause", start: "now-2h", end: "now-1h", tags: ["pause"], ...ticket("1") });
    const { id } = await api.create({ name: "a", start: "now-3h", ...ticket("1") });
    const counted = `counted(${PAUSED}) { iso }`;
    expect(
      await data(`mutation {
        first: updateInterval(id: "${id}", input: { title: "A" }) { ...clock }
        deleteIntervals(filter: { tags: "pause" }) { deleted }
        second: updateInterval(id: "${id}", input: { title: "B" }) { ...clock }
        third: updateInterval(id: "${id}", input: { tags: "pause", attributes: null }) { ...clock history(first: 1) { before { ...clock } } }
      } fragment clock on SavedInterval { ${counted} }`),
    ).toMatchObject({
      first: { counted: { iso: "PT2H" } },
      second: { counted: { iso: "PT3H" } },
      third: { counted: { iso: "PT0S" }, history: [{ before: { counted: { iso: "PT3H" } } }] },
    });
  });

  test("with no schedule a day is 24 hours, and what cannot be answered is refused", async () => {
    await api.create({ name: "a", start: "2023-03-11T12:00", timeZone: "America/New_York" });
    const due = (args: string) => `{ interval(name: "a") { dueAfter(${args}) } }`;
    expect(await api.get(due('duration: "1d"'))).toEqual({ dueAfter: "2023-03-12T17:00:00Z" });
    for (const query of [
      due('duration: "1d", schedule: {}'),
      due('duration: "-1h"'),
      due('duration: "1 month"'),
      due('duration: "500000w"'),
      due('duration: "1h", except: { filter: {}, sameAttribute: " " }'),
      '{ intervalBuckets(during: "today", by: DAY, byStart: true, schedule: {}) { key } }',
      "{ intervalStats { groups(by: TAG, skip: -1) { key } } }",
      "{ intervalStats { groupCount(by: ATTRIBUTE) } }",
    ])
      expect([query, await api.code(query)]).toEqual([query, "BAD_USER_INPUT"]);
  });

  test("the budget counts each exclusion", async () => {
    const report = (count: number) =>
      `{ intervalStats(except: [${"{ filter: { open: true } }".repeat(count)}]) {
        count covered { iso } peak { at } gaps { start } attributeKeys groups(by: TAG) { key } groupCount(by: TAG) } }`;
    expect([await api.code(report(2)), await api.code(report(20))]).toEqual([undefined, "LIMIT_EXCEEDED"]);
  });

  test("an export picks by start too", async () => {
    await api.save([{ name: "across", start: "2023-01-31T23:55Z", end: "start+15m" }]);
    const has = async (month: string) =>
      (await (await api.fetch(`/export.csv?startsIn=${month}`)).text()).includes("across");
    expect([await has("2023-01"), await has("2023-02")]).toEqual([true, false]);
  });
});
