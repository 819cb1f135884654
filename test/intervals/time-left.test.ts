import { execFileSync } from "node:child_process";
import { WorkingCalendar } from "../../src/schedules/working/working-calendar";
import { ALL_ZONES } from "../support/arbitraries";
import { until } from "../support/client";
import { describeOnBoth, describeOnServer } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, attributes, holder } from "../support/tokens";

// Now is 17:03 on Saturday 15 July 2023.
const WAITS = [{ filter: { tags: ["waiting"] }, sameAttribute: "ticket" }];
const TARGET = {
  limits: [
    { filter: { attributes: attributes({ priority: "high" }) }, duration: "4h" },
    { filter: { tags: ["ticket"] }, duration: "8h" },
  ],
  schedule: { hours: "mon-fri 9-17" },
  except: WAITS,
};
const BREACHED = { timeLeft: { target: TARGET, under: "0s" } };
const entry = (tag: string, name: string, start: string, end: string | null, more: object = {}) => ({
  ...{ name: tag === "ticket" ? name : `${tag} ${name}`, start, end, tags: [tag] },
  attributes: attributes({ ticket: name, team: "a", ...more }),
});
const DESK = [
  entry("ticket", "late", "2023-07-14 10:00", null, { priority: "high" }),
  entry("ticket", "waited", "2023-07-14 10:00", null, { priority: "high" }),
  entry("waiting", "waited", "2023-07-14 11:00", "start+3h30m", { team: "b" }),
  entry("ticket", "fresh", "2023-07-14 16:00", null),
  entry("ticket", "done", "2023-07-13 09:00", "2023-07-14 09:00"),
  entry("lease", "flat", "1801", "9999"),
];
const LIST = `query ($filter: IntervalFilter, $sort: IntervalSort, $target: Target, $after: String, $before: String, $first: Int, $last: Int) {
  intervals(filter: $filter, sort: $sort, target: $target, after: $after, before: $before, first: $first, last: $last) {
    nodes { name } pageInfo { startCursor endCursor } } }`;
const CHANGES = `subscription ($filter: IntervalFilter, $after: String) {
  intervalChanged(filter: $filter, after: $after) { cursor kind before { name } interval { name } } }`;
const namesIn = ({ nodes }: any) => nodes.map(({ name }: any) => name);
const told = ({ events }: any) =>
  events.map(({ kind, before, interval }: any) => `${kind} ${(interval ?? before).name}`);

describeOnBoth("asking by computed time", (kind) => {
  const service = useService(kind, GUARDED);
  const api = () => service.withKey(ADMIN_KEY);
  beforeEach(() => api().save(DESK));
  const names = async (filter: object, caller = api()) =>
    namesIn(await caller.get(LIST, { filter, sort: "NAME" }));
  const write = (call: string, filter: object) =>
    api().reply(`mutation ($filter: IntervalFilter!) { done: ${call} { __typename } }`, { filter });

  test("breached, at risk, met and with no limit", async () => {
    const left = (bounds: object) => names({ timeLeft: { target: TARGET, ...bounds } });
    expect(await left({ under: "0s" })).toEqual(["late"]);
    expect(await left({ atLeast: "0s" })).toEqual(["done", "fresh", "waited"]);
    expect(await left({ atLeast: "0s", under: "1h" })).toEqual(["done", "waited"]);
    expect(await left({ under: "-3h" })).toEqual([]);
    expect(await names({ not: { timeLeft: { target: TARGET } } })).toEqual(["lease flat", "waiting waited"]);
    const { nodes } = await api().get(
      "query ($target: Target!) { intervals(sort: TIME_LEFT, target: $target) { nodes { timeLeft(target: $target) { clock } due(target: $target) } } }",
      { target: TARGET },
    );
    expect(nodes.map(({ timeLeft, due }: any) => `${timeLeft?.clock} ${due}`)).toEqual([
      "-3:00:00 2023-07-14T14:00:00Z",
      "0:00:00 2023-07-13T17:00:00Z",
      "0:30:00 2023-07-17T09:30:00Z",
      "7:00:00 2023-07-17T16:00:00Z",
      "undefined null",
      "undefined null",
    ]);
  });

  test("a cursor keeps the first page's now, for the sort and for the filter", async () => {
    const asked = {
      filter: { timeLeft: { target: TARGET, atLeast: "0s" } },
      sort: "TIME_LEFT",
      target: TARGET,
    };
    const first = await api().get(LIST, { ...asked, first: 1 });
    service.clock.set("2023-07-18T12:00:00Z");
    const rest = await api().get(LIST, { ...asked, after: first.pageInfo.endCursor });
    expect([namesIn(first), namesIn(rest)]).toEqual([["done"], ["waited", "fresh"]]);
    const back = await api().get(LIST, { ...asked, last: 2, before: rest.pageInfo.endCursor });
    expect(namesIn(back)).toEqual(["done", "waited"]);
    expect(namesIn(await api().get(LIST, asked))).toEqual(["done"]);
    const after = first.pageInfo.endCursor;
    expect(await api().code(LIST, { ...asked, after, target: { ...TARGET, except: [] } })).toBe(
      "BAD_USER_INPUT",
    );
    const spelt = { ...TARGET, schedule: { holidays: null, ...TARGET.schedule } };
    expect(namesIn(await api().get(LIST, { ...asked, after, target: spelt }))).toEqual(["waited", "fresh"]);
  });

  test("a ticket that a bad clock dated 1970 is counted too, and a limit that cannot apply is warned of", async () => {
    await api().save([entry("ticket", "epoch", "1970-01-01", null)]);
    expect(await names(BREACHED)).toEqual(["epoch", "late"]);
    const target = { limits: [{ duration: "8h" }, ...TARGET.limits] };
    const { extensions } = await api().reply(LIST, { sort: "TIME_LEFT", target });
    expect(extensions.warnings).toMatchObject([{ code: "UNUSED_LIMIT" }]);
  });

  test.each([
    { shorterThan: "1h" },
    { search: "fresh 2" },
    { endsIn: "2020" },
    { attributes: attributes({ room: "A" }) },
  ])("not of %j, which matches nothing, matches everything", async (filter) =>
    expect([await names(filter), (await names({ not: filter })).length]).toEqual([[], DESK.length]),
  );

  test("an inner filter takes the zone and the options of the one around it, unless it has its own", async () => {
    const day = { endsIn: "14/07/2023 00:00 to 14/07/2023 05:01" };
    const outer = { timeZone: "America/New_York", parse: { dateOrder: "DMY" } };
    expect(await names({ ...outer, anyOf: [{ not: { not: day } }] })).toEqual(["done"]);
    expect(await names({ ...outer, anyOf: [{ ...day, timeZone: "UTC" }] })).toEqual([]);
    const inner = { endsIn: "today", parse: { dateOrder: "MDY" } };
    expect(await names({ tags: ["ticket"], parse: { now: "2023-07-14" }, anyOf: [inner] })).toEqual(["done"]);
  });

  test("bulk writes, stopping, exclusions and exports take the same filters", async () => {
    const exported = async (filter: object, more = "") =>
      (
        await (
          await api().fetch(`/export.ics?filter=${encodeURIComponent(JSON.stringify(filter))}${more}`)
        ).text()
      ).match(/(?<=^SUMMARY:).*\b/gm);
    expect(await exported({ anyOf: [BREACHED, { longerThan: "5 years" }] })).toEqual(["late", "lease flat"]);
    expect(await exported({ not: BREACHED }, "&open=true")).toEqual(["fresh", "waited"]);
    const less = await api().get(
      `query ($except: [Exclusion!]) { intervalStats(during: "2023-07-14", filter: { tags: "lease" }, except: $except) { sum { clock } }
        interval(name: "done") { counted(except: $except) { clock } } }`,
      { except: [{ filter: BREACHED }] },
    );
    expect(less).toEqual({ sum: { clock: "10:00:00" } });
    await write('updateIntervals(filter: $filter, input: { addTags: "over" })', BREACHED);
    expect(await names({ tags: ["over"] })).toEqual(["late"]);
    await write('createInterval(input: { name: "next", start: "now" }, stopping: $filter)', BREACHED);
    expect(await names({ open: true })).toEqual(["fresh", "next", "waited"]);
    await write("deleteIntervals(filter: $filter)", { not: { anyOf: [BREACHED, { open: true }] } });
    expect(await names({})).toEqual(["fresh", "late", "next", "waited"]);
  });

  test.each([
    { anyOf: [{}] },
    { anyOf: [{ tags: ["ticket"] }, { timeZone: "UTC" }] },
    { not: { anyOf: [] } },
    { not: { ids: [] } },
    { not: { not: { tags: [] } } },
    { timeLeft: { target: { limits: [{ duration: "1h" }] } } },
  ])("a bulk write whose filter says nothing needs expectedCount: %j", async (filter) => {
    const { errors } = await write("deleteIntervals(filter: $filter)", filter);
    expect(errors[0].extensions).toEqual({ code: "BAD_USER_INPUT", field: "expectedCount" });
    expect(await names(filter)).toHaveLength(DESK.length);
  });

  test("a subscriber hears writes to what is breached before or after, by the pauses that it can see", async () => {
    const teamA = holder(service, "u7", { team: "a" });
    expect(await names(BREACHED, teamA)).toEqual(["late", "waited"]);
    const [all, seeing, blind] = await Promise.all([
      api().subscribe(CHANGES),
      api().subscribe(CHANGES, { filter: BREACHED }),
      teamA.subscribe(CHANGES, { filter: BREACHED }),
    ]);
    // Its schedule would have to go back to 1801, so its filter fails, and harms no other.
    const greedy = await api().subscribe(CHANGES, {
      filter: { timeLeft: { target: { ...TARGET, limits: [{ duration: "1h" }] }, under: "0s" } },
    });
    await write('updateIntervals(filter: $filter, input: { title: "Seen" })', { not: { tags: ["waiting"] } });
    await api().save([{ ...DESK[0], start: "2023-07-14 16:00" }]);
    await api().save([{ ...DESK[0], start: "2023-07-14 15:00" }]);
    await api().save([
      {
        ...entry("ticket", "abroad", "2023-07-14 09:00", null, { priority: "high" }),
        timeZone: "Asia/Tokyo",
      },
    ]);
    await write("deleteIntervals(filter: $filter)", { search: "abroad" });
    await until(() => [seeing, blind].every((heard) => told(heard).includes("DELETED abroad")));
    const heard = ["UPDATED late", "UPDATED late", "CREATED abroad", "DELETED abroad"];
    expect(told(seeing)).toEqual(heard);
    expect(told(blind).sort()).toEqual([...heard, "UPDATED waited"].sort());
    await write('updateIntervals(filter: $filter, input: { addTags: "old" })', { tags: ["lease"] });
    await until(() => greedy.errors.length > 0);
    expect(greedy.errors[0]).toMatchObject({
      message: expect.stringContaining("1801"),
      extensions: { code: "LIMIT_EXCEEDED" },
    });
    const resumed = await api().subscribe(CHANGES, { filter: BREACHED, after: all.events[4].cursor });
    await until(() => resumed.events.length === 3);
    expect(told(resumed)).toEqual(heard.slice(1));
  });
});

describe("bad input", () => {
  const api = useService();
  const nested = (depth: number): object => (depth === 0 ? { open: true } : { not: nested(depth - 1) });
  const under = (target: object, bound = "0s") => ({
    filter: { timeLeft: { target: { ...TARGET, ...target }, under: bound } },
  });
  const manyTags = { tags: Array.from({ length: 100 }, (_, index) => `t${index}`) };

  test.each<[object, string, string]>([
    [{ sort: "TIME_LEFT" }, "BAD_USER_INPUT", "needs target"],
    [
      under({ limits: [{ filter: { anyOf: [BREACHED] }, duration: "1h" }] }),
      "BAD_USER_INPUT",
      "target's own",
    ],
    [under({ except: [{ filter: BREACHED }] }), "BAD_USER_INPUT", "target's own"],
    [under({ limits: [{ duration: "1d" }] }), "BAD_USER_INPUT", "Give hours"],
    [under({ limits: [{ duration: "-1h" }] }), "BAD_USER_INPUT", "negative"],
    [under({}, "1d"), "BAD_USER_INPUT", "Give hours"],
    [under({ schedule: null }, "1 month"), "BAD_USER_INPUT", "no fixed length"],
    [under({ schedule: { hours: "whenever" } }), "BAD_USER_INPUT", "whenever"],
    [under({ limits: Array(101).fill({ duration: "1h" }) }), "LIMIT_EXCEEDED", "100 limits"],
    [{ filter: { longerThan: "-1y" } }, "BAD_USER_INPUT", "from zero"],
    [{ filter: nested(11) }, "LIMIT_EXCEEDED", "10 deep"],
    [{ filter: nested(200) }, "LIMIT_EXCEEDED", "too deeply"],
    [{ filter: { anyOf: Array(201).fill({ open: true }) } }, "LIMIT_EXCEEDED", "200 others"],
    [
      { filter: { anyOf: Array(200).fill({ ...manyTags, anyTags: manyTags.tags }) } },
      "LIMIT_EXCEEDED",
      "too many",
    ],
  ])("%#", async (variables, code, words) => {
    const [{ extensions, message }] = (await api.reply(LIST, variables)).errors;
    expect([extensions.code, message]).toEqual([code, expect.stringContaining(words)]);
  });

  test("over 100 zones are refused, unless the schedule has its own", async () => {
    await api.save(ALL_ZONES.slice(0, 101).map((timeZone) => ({ ...DESK[0], name: timeZone, timeZone })));
    expect((await api.reply(LIST, under({}))).errors[0].message).toContain("Give the schedule a timeZone");
    expect(await api.code(LIST, under({ schedule: { timeZone: "UTC" } }))).toBeUndefined();
    await api.sql("DELETE FROM intervals WHERE id = (SELECT id FROM intervals LIMIT 1)");
    expect((await api.get(LIST, { ...under({}), first: 200 })).nodes).toHaveLength(100);
  });

  test("a deep filter in the query's text is refused too, and one at the limit is not", async () => {
    const query = (depth: number) =>
      `{ intervals(filter: ${"{not:".repeat(depth)}{}${"}".repeat(depth)}) { totalCount } }`;
    expect(await Promise.all([10, 11, 1500, 4000].map((depth) => api.code(query(depth))))).toEqual([
      undefined,
      ...Array(3).fill("LIMIT_EXCEEDED"),
    ]);
  });

  test.each(["{", "[]", "null", '{"opne":true}', '{"not":{"open":"yes"}}', '{"timeLeft":{}}'])(
    "an export's filter of %s",
    async (filter) => {
      const response = await api.fetch(`/export.csv?filter=${encodeURIComponent(filter)}`);
      expect([response.status, (await response.json()).errors[0].extensions]).toEqual([
        400,
        { code: "BAD_USER_INPUT", field: "filter" },
      ]);
    },
  );
});

describeOnServer("beside another client", () => {
  const api = useService("server");
  afterEach(() => jest.restoreAllMocks());

  test("a bulk write leaves a ticket that arrives from a new zone after the zones were read", async () => {
    await api.save([DESK[3]]);
    const { periodsIn } = WorkingCalendar.prototype;
    jest.spyOn(WorkingCalendar.prototype, "periodsIn").mockImplementationOnce(function (this: any, ...args) {
      const insertion =
        "INSERT INTO intervals (name, start_at, tags, time_zone) VALUES ('newcomer', '2023-07-01Z', '{ticket}', 'Asia/Tokyo')";
      execFileSync(process.execPath, [
        "-e",
        `const client = new (require("pg").Client)(process.argv[1]); client.connect().then(() => client.query(process.argv[2])).then(() => client.end())`,
        api.settings.DATABASE_URL,
        insertion,
      ]);
      return periodsIn.apply(this, args);
    });
    await api.get("mutation ($filter: IntervalFilter!) { deleteIntervals(filter: $filter) { deleted } }", {
      filter: { not: BREACHED },
    });
    expect(await api.list("name")).toEqual([{ name: "newcomer" }]);
  });
});
