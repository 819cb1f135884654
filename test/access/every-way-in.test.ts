/** Each root field and each route is tried with a scope, and must answer the same whether or not others have intervals. */
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { createSchema } from "../../src/api/schema";
import { Scope } from "../../src/database/scope";
import { raw } from "../../src/database/sql";
import { type Api, until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, attributes, holder } from "../support/tokens";

const routes = new Set<string>();
const listRoutes = ({ fastify }: any) =>
  fastify.addHook("onRoute", ({ method, url }: any) =>
    [method].flat().forEach((each) => each !== "HEAD" && routes.add(`${each} ${url}`)),
  );
subscribe("fastify.initialization", listRoutes);
afterAll(() => void unsubscribe("fastify.initialization", listRoutes));

const THEIRS = "00000000-0000-7000-8000-00000000000b";
const EDIT = "created updated deleted author changes { kind before { name } after { name } }";
const PAUSES =
  'except: [{ filter: { tags: "pause" } }, { filter: { tags: "pause" }, sameAttribute: "room" }]';
const TARGET = `{ limits: [{ duration: "1h" }], schedule: { hours: "24/7" }, ${PAUSES} }`;
const LATE = `{ timeLeft: { target: ${TARGET}, under: "0s" } }`;
const INTERVAL = `name timeLeft(target: ${TARGET}) { iso } due(target: ${TARGET}) counted(${PAUSES}) { iso } dueAfter(duration: "3h", ${PAUSES}) history { kind edit { ${EDIT} } before { name } after { name } }`;
const STATS = "count sum { iso } covered { iso } gaps { start } peak { count } groups(by: TITLE) { key }";

/** `$mine` and `$theirs` are ids, and `$edit` is somebody else's edit. */
const FIELDS: Record<string, string[]> = {
  viewer: ["{ subject }"],
  interval: ["$mine", "$theirs"]
    .map((id) => `(id: "${id}") { ${INTERVAL} }`)
    .concat('(name: "secret") { name }'),
  node: ['(id: "$theirs") { __typename }'],
  intervals: [
    "",
    "(sort: LENGTH)",
    `(sort: TIME_LEFT, target: ${TARGET})`,
    `(filter: { not: ${LATE} })`,
    '(filter: { longerThan: "1 month" })',
    '(filter: { overlaps: "2023" })',
    '(filter: { text: "secret" })',
  ].map((args) => `${args} { totalCount pageInfo { hasNextPage } nodes { ${INTERVAL} } }`),
  intervalStats: [
    `{ ${STATS} }`,
    `(during: "2023-03-01", ${PAUSES}) { ${STATS} }`,
    `(during: "2023-03-01", ${PAUSES}) { periods(by: DAY, byStart: true) { stats { where(filter: ${LATE}) { ${STATS} } } } }`,
  ],
  intervalBuckets: [
    `(during: "2023-03-01", by: DAY, ${PAUSES}) { count covered { iso } groups(by: TAG) { key } }`,
  ],
  edits: [`{ ${EDIT} }`, `(before: "$edit") { ${EDIT} }`],
  edit: [`(id: "$edit") { ${EDIT} all: changes(skip: 0) { after { name } } }`],
  overlapRules: ["{ attribute }"],

  createInterval: ['(input: { title: "Next", start: "now" }, stopping: { open: true }) { name }'],
  updateInterval: ['(id: "$theirs", input: { title: "x" }, expectedVersion: 9) { name }'],
  stopInterval: ['(id: "$theirs") { name }', '(name: "secret timer") { name }'],
  deleteInterval: ['(id: "$theirs") { name }'],
  saveIntervals: ['(inputs: [{ title: "secret standup", start: "2023-03-01T09:00Z" }]) { name version }'],
  updateIntervals: [`(filter: { overlaps: "2023" }, input: { addTags: "x" }) { ${EDIT} }`],
  undo: [`(edit: "$edit") { ${EDIT} }`],
  deleteIntervals: ["(filter: {}, expectedCount: 99) { deleted }", `(filter: { tags: "pause" }) { ${EDIT} }`],
  addOverlapRule: ['(attribute: "room") { attribute }'],
  removeOverlapRule: ['(attribute: "room")'],

  intervalChanged: ["{ kind count before { name } interval { name } }"],
  watchInterval: ['(id: "$theirs") { name }'],
};

const FILE = "title,start,end\nMeeting,2023-03-01 09:00,2023-03-01 17:00";
const text = async (response: Promise<Response>) =>
  `${(await response).status} ${await (await response).text()}`;
const ROUTES: Record<string, (caller: Api) => Promise<unknown>> = {
  "GET /graphql": (caller) => text(caller.fetch("/graphql?query={intervals{totalCount}}")),
  "POST /graphql": (caller) => caller.list(),
  "GET /metrics": (caller) => text(caller.fetch("/metrics")),
  "GET /export.csv": (caller) => text(caller.fetch("/export.csv")),
  "GET /export.ics": async (caller) => (await text(caller.fetch("/export.ics"))).match(/^SUMMARY.*/gm),
  "GET /export.xlsx": async (caller) => {
    const workbook = Buffer.from(await (await caller.fetch("/export.xlsx")).arrayBuffer());
    const { headers, preview } = await caller.import(workbook, "dryRun=true");
    return [headers, preview.length];
  },
  "POST /import": async (caller) => [
    await caller.import(FILE, "dryRun=true"),
    await caller.import(FILE, "dryRun=true&tag=work"),
    { ...(await caller.import(FILE, "tag=work&mirror=true")), edit: undefined },
  ],
};
/** They need no key, so they must hold no data. */
const OPEN_ROUTES = /^GET \/(?:|healthz|readyz|dashboard(?:\/(?:|app\.js|style\.css|icon\.svg))?)$/;

describeOnBoth("every way in", (kind) => {
  const api = useService(kind, GUARDED);
  const schema = createSchema();
  const operations = {
    query: schema.getQueryType()!,
    mutation: schema.getMutationType()!,
    subscription: schema.getSubscriptionType()!,
  };
  const roots = Object.entries(operations).flatMap(([operation, type]) =>
    // A calculation is run with no database at all, whenever it is long.
    Object.values(type.getFields()).flatMap(({ name, extensions }) =>
      extensions.isCalculation ? [] : [{ operation, name }],
    ),
  );

  test("is in these tables", () => {
    expect(Object.keys(FIELDS).sort()).toEqual(roots.map(({ name }) => name).sort());
    expect(Object.keys(ROUTES).sort()).toEqual(
      [...routes].filter((route) => !OPEN_ROUTES.test(route)).sort(),
    );
  });

  /** All that a caller is told, with or without somebody else's intervals beside their own. */
  async function answers(caller: Api, hasOthers: boolean) {
    await api.clear();
    const admin = api.withKey(ADMIN_KEY);
    const of = (user: string, name: string, hours: string, tag: string) => ({
      name,
      tags: [tag],
      attributes: attributes({ user, room: "A", [`key of ${user}`]: name }),
      start: `2023-03-01T${hours.slice(0, 2)}:00Z`,
      end: hours.length > 2 ? `2023-03-01T${hours.slice(3)}:00Z` : null,
    });
    const [{ id: mine }] = await admin.save([
      of("u7", "mine", "08-12", "work"),
      of("u7", "my pause", "09-10", "pause"),
    ]);
    if (hasOthers) {
      await api.sql(
        `INSERT INTO intervals (id, name, start_at) VALUES ('${THEIRS}', 'secret', '2023-01-01Z')`,
      );
      await admin.save([
        of("u8", "secret", "09-17", "work"),
        of("u8", "secret pause", "10-11", "pause"),
        of("u8", "secret timer", "07", "work"),
        { ...of("u8", "", "09-10", "work"), name: undefined, title: "secret standup" },
      ]);
    }
    const edit = hasOthers ? (await admin.edits("id"))[0].id : "1";
    const theirs = async () =>
      (await admin.list("name version")).filter(({ name }: any) => /^secret[^#]*$/.test(name));
    const before = await theirs();
    const told: Record<string, unknown> = {};
    const heard: Record<string, any> = {};
    const ask = async (operation: string) => {
      for (const { name } of roots.filter((root) => root.operation === operation))
        for (const rest of FIELDS[name]) {
          const query = `${operation} { ${name}${rest} }`
            .replace("$mine", mine)
            .replace("$theirs", THEIRS)
            .replace("$edit", edit);
          if (operation === "subscription") heard[name] = await caller.subscribe(query);
          else told[name + rest] = await caller.reply(query);
        }
    };
    await ask("query");
    await ask("subscription");
    // A subscriber may first hear what came just before it.
    await admin.save([of("u7", "first", "01-02", "mark")]);
    if (hasOthers)
      await admin.save([of("u8", "secret", "09-17", "work"), of("u8", "also secret", "01-02", "mark")]);
    await ask("mutation");
    for (const [route, call] of Object.entries(ROUTES)) told[route] = await call(caller);
    await admin.save([of("u7", "last", "01-02", "mark")]);
    const { events } = heard.intervalChanged;
    await until(() => events.at(-1)?.interval?.name === "last");
    told.events = events.slice(events.findIndex(({ interval }: any) => interval?.name === "first"));
    told.watched = [heard.watchInterval.events, heard.watchInterval.errors];
    heard.intervalChanged.stop();
    expect(await theirs()).toEqual(before);
    return JSON.parse(
      JSON.stringify(told)
        .replaceAll(`\\"${edit}\\"`, "the edit")
        .replace(/"locations":.*?\]/g, '"at":0'),
    );
  }

  test("tells a scope nothing of others' intervals, and leaves them alone", async () => {
    const caller = holder(api, "u7", { user: "u7" }, {});
    const alone = await answers(caller, false);
    expect(await answers(caller, true)).toEqual(alone);
    const codes = new Set(JSON.stringify(alone).match(/(?<="code\\?":\\?")\w+/g));
    expect(codes).toEqual(
      new Set(["NOT_FOUND", "FORBIDDEN", "VERSION_CONFLICT", "READ_AS_UTC", "NOT_IN_FILE"]),
    );
  });

  test("a statement that knows nothing of scopes is held to them", async () => {
    const own = attributes({ user: "u7" });
    await api.withKey(ADMIN_KEY).create({ name: "mine", start: "2024", attributes: own });
    await api.withKey(ADMIN_KEY).create({ name: "secret", start: "2024" });
    await api.sql("UPDATE intervals SET title = name");
    const database = api.service.database.within(new Scope("u7", own, own));
    const names = await database.read(
      raw(`WITH RECURSIVE old AS (SELECT name FROM interval_revisions)
        SELECT other.name FROM intervals i, "intervals" other UNION ALL TABLE old
        UNION ALL SELECT created::text FROM interval_edits WHERE id IN (SELECT edit_id FROM interval_revisions)`),
    );
    expect(names.map(({ name }: any) => name).sort()).toEqual(["1", "mine", "mine", null]);
    const write = (statement: string) => database.write((client) => client.$executeRaw(raw(statement)));
    for (const statement of [
      "DELETE FROM intervals",
      `UPDATE intervals SET attributes = '{"user":"u7"}'`,
      "UPDATE intervals SET attributes = '{}' WHERE name = 'mine'",
      "INSERT INTO intervals (name, start_at) VALUES ('new', now())",
    ])
      await expect(write(statement)).rejects.toMatchObject({ code: "FORBIDDEN" });
    await expect(write("SELECT FROM intervals FOR UPDATE")).rejects.toThrow("OF which table");
    expect(
      await api.sql("SELECT name FROM intervals WHERE (name = 'mine') = (attributes ? 'user')"),
    ).toHaveLength(2);
  });
});
