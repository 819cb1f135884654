import { until } from "../support/client";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, attributes, holder } from "../support/tokens";

const READ_KEY = "r".repeat(32);
const STANDUP = { title: "Standup", start: "2023-03-01T09:00Z", end: "start+15m" };
const SHOWN = "name attributes { key value }";
const WEEK =
  "title,start,end\nPlan,2023-03-01T09:00Z,2023-03-01T10:00Z\nBuild,2023-03-02T09:00Z,2023-03-02T12:00Z";
const calendar = (count: number) =>
  `BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nUID:weekly\r\nSUMMARY:Weekly\r\nDTSTART:20230301T090000Z\r\nDURATION:PT1H\r\nRRULE:FREQ=WEEKLY;COUNT=${count}\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n`;

describeOnBoth("scopes", (kind) => {
  const api = useService(kind, { ...GUARDED, READ_KEYS: READ_KEY });
  const admin = () => api.withKey(ADMIN_KEY);
  const worker = (user: string) => holder(api, user, { user }, { state: "draft" });
  const booker = (user: string) => holder(api, user, {}, { user });
  const invoice = (filter: string) =>
    admin().mutate(
      `updateIntervals(filter: { ${filter} }, input: { setAttributes: { key: "state", value: "invoiced" } })`,
    );
  const code = (caller: any, call: string) => caller.code(`mutation { ${call} { __typename } }`);

  test("what is saved gets its writer's attributes, and a name of its own", async () => {
    const [first] = await worker("u7").save([STANDUP], SHOWN);
    expect(first.attributes).toEqual(attributes({ state: "draft", user: "u7" }));
    expect(first.name).toMatch(/^Standup 2023-03-01T09:00:00Z #\w{12}$/);
    expect(await worker("u7").save([{ ...STANDUP, attributes: attributes({ user: "u7" }) }], SHOWN)).toEqual([
      first,
    ]);
    const { id, name } = await worker("u8").create(STANDUP, "id name");
    expect(name).toMatch(/^Standup 2023-03-01T09:00:00Z #\w{12}$/);
    expect(await admin().count()).toBe(2);
    expect(
      await worker("u8").mutate(
        `updateInterval(id: "${id}", input: { attributes: { key: "job", value: "7" } })`,
        SHOWN,
      ),
    ).toEqual({ name, attributes: attributes({ job: "7", state: "draft", user: "u8" }) });
    const byJob =
      'saveIntervals(inputs: { title: "Job", start: "2023", attributes: { key: "job", value: "7" } }, identifiedBy: "job")';
    for (const user of ["u7", "u8", "u7"]) await worker(user).mutate(byJob);
    expect(await admin().count()).toBe(4);
  });

  test("an invoiced entry is seen and locked, and none can be given away", async () => {
    const u7 = worker("u7");
    const [locked, draft] = await u7.save([
      { name: "locked", start: "2023" },
      { name: "draft", start: "2023" },
    ]);
    const [{ id: both }] = await u7.edits("id");
    await invoice('search: "locked"');
    const before = await admin().list("name version");
    for (const call of [
      `updateInterval(id: "${locked.id}", input: {})`,
      `updateInterval(id: "${locked.id}", input: { attributes: { key: "state", value: "draft" } })`,
      'stopInterval(name: "locked")',
      `deleteInterval(id: "${locked.id}")`,
      'saveIntervals(inputs: [{ name: "new", start: "2023" }, { name: "locked", start: "2023" }])',
      'saveIntervals(inputs: { name: "locked", start: "2022" }, existing: MERGE)',
      `undo(edit: "${both}")`,
      `updateInterval(id: "${draft.id}", input: { attributes: { key: "user", value: "u8" } })`,
      'createInterval(input: { name: "x", start: "2023", attributes: { key: "state", value: "invoiced" } })',
      'updateIntervals(filter: { open: true }, input: { removeAttributes: "user" })',
      'updateIntervals(filter: { open: true }, input: { setAttributes: { key: "state", value: "invoiced" } })',
    ])
      expect([call, await code(u7, call)]).toEqual([call, "FORBIDDEN"]);
    expect(await u7.list("name version")).toEqual(before);
    expect(
      await code(u7, 'saveIntervals(inputs: { name: "locked", start: "2022" }, existing: SKIP)'),
    ).toBeUndefined();
    await u7.mutate('createInterval(input: { name: "next", start: "now" }, stopping: { open: true })');
    expect(await u7.mutate("deleteIntervals(filter: {}, expectedCount: 2)", "deleted")).toEqual({
      deleted: 2,
    });
    expect(await u7.list("name end")).toEqual([{ name: "locked", end: null }]);
  });

  test("a name that is taken is never replaced, even in a race", async () => {
    const { id } = await worker("u7").create({ name: "mine", start: "2023" });
    await worker("u8").create({ name: "taken", start: "2023" });
    for (const call of [
      'createInterval(input: { name: "taken", start: "2024" })',
      `updateInterval(id: "${id}", input: { name: "taken" })`,
      ...["REPLACE", "MERGE", "SKIP", "REFUSE"].map(
        (existing) => `saveIntervals(inputs: { name: "taken", start: "2024" }, existing: ${existing})`,
      ),
    ])
      expect([call, await code(worker("u7"), call)]).toEqual([call, "NAME_TAKEN"]);
    for (const parameters of ["", "dryRun=true", "existing=SKIP"])
      expect(
        (await worker("u7").import("name,start,end\ntaken,2024-01-01,2024-01-02", parameters)).problems,
      ).toMatchObject([{ row: 2, code: "NAME_TAKEN" }]);
    const { question } = await worker("u7").import("name,start,end\ntaken,2024-01-01,2024-01-02");
    expect(
      await worker("u7").import("name,start,end\ntaken,2024-01-01,2024-01-02", question.choices[1].query),
    ).toMatchObject({ created: 1 });
    expect(await worker("u8").list("version")).toEqual([{ version: 1 }]);
    for (let round = 0; round < 10; round++) {
      const call = `saveIntervals(inputs: { name: "raced ${round}", start: "2024" })`;
      expect((await Promise.all(["u7", "u8"].map((user) => code(worker(user), call)))).sort()).toEqual([
        "NAME_TAKEN",
        undefined,
      ]);
    }
  });

  test("a clash shows the times of what cannot be seen, and the id of what can", async () => {
    await admin().mutate('addOverlapRule(attribute: "room")', "attribute");
    const booking = { ...STANDUP, attributes: attributes({ room: "A" }) };
    const { id } = await booker("u8").create({ ...booking, title: "secret" });
    const create = "mutation ($input: IntervalInput!) { createInterval(input: $input) { id } }";
    const file = "title,start,end,room\nx,2023-03-01T09:05Z,2023-03-01T10:00Z,A";
    for (const [caller, conflict] of [
      [booker("u7"), id],
      [worker("u7"), undefined],
    ])
      for (const reply of [
        await caller.reply(create, { input: booking }),
        await caller.import(file),
        await caller.import(file, "dryRun=true"),
      ]) {
        expect(reply.errors[0].extensions).toEqual({ code: "OVERLAP", conflict });
        expect(reply.errors[0].message).toContain("from 2023-03-01T09:00:00Z to 2023-03-01T09:15:00Z");
        expect(JSON.stringify(reply)).not.toMatch(
          conflict ? /(?<!"title":")secret|u8/ : RegExp(`secret|u8|${id}`),
        );
      }
  });

  test("rules and metrics need a caller whose token names no attributes", async () => {
    const tried = async (caller: any) => [
      (await caller.fetch("/metrics")).status,
      await caller.code("{ overlapRules { attribute } }"),
      await caller.code('mutation { removeOverlapRule(attribute: "room") }'),
    ];
    expect(await tried(booker("u7"))).toEqual([403, "FORBIDDEN", "FORBIDDEN"]);
    expect(await tried(holder(api, "page", { public: "yes" }))).toEqual([403, "FORBIDDEN", "FORBIDDEN"]);
    expect(await tried(holder(api, "auditor", {}))).toEqual([200, undefined, "FORBIDDEN"]);
    expect(await tried(holder(api, "owner", {}, {}))).toEqual([200, undefined, undefined]);
    expect((await holder(api, "auditor", {}).import(WEEK)).status).toBe(403);
  });

  test("two people import the same files, and each mirrors only their own drafts", async () => {
    for (const user of ["u7", "u8"]) {
      expect(await worker(user).import(WEEK, "tag=week")).toMatchObject({ created: 2 });
      expect(await worker(user).import(WEEK, "tag=week")).toMatchObject({ unchanged: 2 });
      expect(await worker(user).import(calendar(3))).toMatchObject({ created: 3 });
    }
    expect(await worker("u7").import(calendar(2))).toMatchObject({ unchanged: 2, removed: 1 });
    await invoice('title: "Plan"');
    const later = WEEK.replace("Build", "Test");
    expect(await worker("u7").import(later, "tag=week&mirror=true")).toMatchObject({
      status: 403,
      problems: [{ row: 2, code: "FORBIDDEN" }],
      question: { parameter: "invalidRows", choices: [{ value: "SKIP" }] },
    });
    expect(await worker("u7").import(later, "tag=week&mirror=true&invalidRows=SKIP")).toMatchObject({
      ...{ rows: 1, created: 1, removed: 1, skippedCount: 1, summary: { hours: 3 } },
      warnings: [{ code: "NOT_YOURS_SKIPPED" }],
    });
    const titles = async (user: string) =>
      (await worker(user).list("title")).map(({ title }: any) => title).join();
    expect([await titles("u7"), await titles("u8")]).toEqual([
      "Plan,Test,Weekly,Weekly",
      "Build,Plan,Weekly,Weekly,Weekly",
    ]);
    const renamed = await worker("u7").import(
      later.replace("Plan", "Sketch"),
      "tag=week&mirror=true&dryRun=true",
    );
    // An event that came with no tag has the same times.
    const warnings = [{ code: "LOCKED_NOT_IN_FILE" }, { code: "LOOKS_CHANGED" }];
    expect(renamed).toMatchObject({ created: 1, removed: 0, warnings });
    const byName = (other: string) =>
      `Task,User,Start,End\na,u7,2023-01-01T09:00Z,2023-01-01T10:00Z\nb,${other},2023-01-02T09:00Z,2023-01-02T10:00Z`;
    expect((await worker("u7").import(byName("u8"), "dryRun=true")).warnings).toMatchObject([
      { code: "ALL_ROWS_YOURS" },
    ]);
    expect((await worker("u7").import(byName("u7"), "dryRun=true")).warnings).toEqual([]);
    for (const header of ["title", "name"]) {
      const ofTeam = `${header},start,user\na,2023-01-01,u7\nb,2023-01-02,u8`;
      expect((await worker("u7").import(ofTeam)).problems).toMatchObject([{ row: 3, code: "FORBIDDEN" }]);
    }
  });

  test("a large write is counted and numbered as if the rest of it were not there", async () => {
    const rows = (user: string, count: number) =>
      Array.from({ length: count }, (_, index) => ({
        name: `${user} ${index}`,
        start: "2023",
        attributes: attributes({ user }),
      }));
    const changes = "subscription ($after: String) { intervalChanged(after: $after) { kind count cursor } }";
    const [few, many] = [await worker("u7").subscribe(changes), await worker("u8").subscribe(changes)];
    await admin().save([...rows("u8", 1001), ...rows("u7", 2)]);
    await admin().mutate(
      'updateIntervals(filter: { open: true }, input: { setAttributes: { key: "user", value: "u7" } })',
    );
    const created = () =>
      [few, many].map(({ events }) => events.slice(events.findIndex(({ kind }) => kind === "CREATED")));
    await until(() => created()[0].length >= 3 && created()[1].length >= 2);
    const told = ({ kind, count, cursor }: any) => [
      kind,
      count,
      JSON.parse(Buffer.from(cursor, "base64url").toString())[2],
    ];
    expect(created().map((events) => events.map(told))).toEqual([
      [
        ["CREATED", 1, 1],
        ["CREATED", 1, null],
        ["CREATED", 1001, null],
      ],
      [
        ["CREATED", 1001, null],
        ["DELETED", 1001, null],
      ],
    ]);
    const resumed = await worker("u7").subscribe(changes, { after: created()[0][0].cursor });
    await until(() => resumed.events.length >= 2);
    expect(resumed.events).toEqual(created()[0].slice(1));
  });

  test("edits' ids do not count the edits in between", async () => {
    for (let count = 0; count < 8; count++) await worker("u7").create(STANDUP);
    const endings = (await worker("u7").edits("id")).map(({ id }: any) => Number(id.slice(-3)));
    expect(
      new Set(endings.map((ending: number, index: number) => (ending + index) % 1000)).size,
    ).toBeGreaterThan(4);
  });

  test("a watch ends when its interval leaves sight", async () => {
    const { id } = await admin().create({
      name: "Outage",
      start: "2023",
      attributes: attributes({ public: "yes" }),
    });
    const heard = await holder(api, "page", { public: "yes" }).subscribe(
      `subscription { watchInterval(id: "${id}") { title } }`,
    );
    await until(() => heard.events.length > 0);
    await admin().mutate(`updateInterval(id: "${id}", input: { title: "secret", attributes: [] })`);
    await until(() => heard.isOver);
    expect(heard.events).toEqual([{ title: "Outage" }]);
  });

  test("each edit has its author and its changes", async () => {
    const odd = `o'brien "\\ é`;
    const [{ id }] = await holder(api, odd, {}, {}).save([
      { name: "a", start: "2023" },
      { name: "b", start: "2023" },
    ]);
    await admin().mutate(`updateInterval(id: "${id}", input: { title: "second" })`);
    await api.sql(
      "WITH gone AS (DELETE FROM intervals WHERE name = 'b') UPDATE intervals SET title = 'third' WHERE name = 'a'",
    );
    const [{ role }] = await api.sql("SELECT session_user::text AS role");
    const change = (kind: string, ...titles: (string | null)[]) => {
      const [before, after] = titles.map((title) => title && { title });
      return { kind, before, after };
    };
    const fields = "author changes { kind before { title } after { title } }";
    expect(await api.withKey(READ_KEY).edits(fields)).toEqual([
      { author: role, changes: [change("UPDATED", "second", "third"), change("DELETED", "b", null)] },
      { author: "key 2", changes: [change("UPDATED", "a", "second")] },
      { author: odd, changes: [change("CREATED", null, "a"), change("CREATED", null, "b")] },
    ]);
    expect(await admin().mutate("deleteIntervals(filter: { open: true })", fields)).toEqual({
      author: "key 2",
      changes: [change("DELETED", "third", null)],
    });
    expect(
      (await admin().edits("changes(first: 1) { kind }")).map(({ changes }: any) => changes.length),
    ).toEqual([1, 1, 1, 1]);
    expect(await admin().code("{ edits { changes(first: 1001) { kind } } }")).toBe("LIMIT_EXCEEDED");
  });
});
