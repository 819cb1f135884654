/** Three callers and an admin do random things. Each caller's service must be one that holds only their intervals. */
import fc from "fast-check";
import { seeded } from "../support/arbitraries";
import { until } from "../support/client";
import { QUICKEST } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, attributes, holder } from "../support/tokens";

const CALLERS = [
  { sub: "a", read: { user: "a" }, write: { state: "draft" } },
  { sub: "b", read: { user: "b" }, write: {} },
  { sub: "c", read: { team: "x" }, write: { user: "c" } },
];
const ADMIN = { sub: "admin", read: {}, write: {} };
type Caller = (typeof CALLERS)[number] | typeof ADMIN;

const has = (row: any, needed: object) =>
  Object.entries(needed).every(([key, value]) => row.attributes[key] === value);
const sees = ({ read }: Caller, row: any) => row !== undefined && has(row, read);
const mayChange = ({ read, write }: Caller, row: any) => has(row, read) && has(row, write);

const sometimes = (...values: unknown[]) => fc.constantFrom(undefined, ...values);
const given = fc
  .record({
    user: sometimes(undefined, undefined, undefined, undefined, "a", "b", "c"),
    state: sometimes(undefined, "draft", "billed"),
    team: sometimes("x"),
    room: sometimes("1"),
  })
  .map((pairs) => attributes(JSON.parse(JSON.stringify(pairs))));
const input = fc.record({
  name: sometimes(..."mnopqrst"),
  title: fc.constantFrom("Work", "Talk"),
  start: fc.constantFrom(..."456789").map((hour) => `2023-03-01T0${hour}:00Z`),
  end: sometimes("start+1h", "start+1h", "start+3h"),
  tags: sometimes(["pause"], ["file"]),
  attributes: given,
});
const step = fc.noBias(
  fc.record({
    caller: fc.constantFrom<Caller>(...CALLERS, ...CALLERS, ADMIN, ADMIN),
    action: fc.constantFrom(
      ..."create create switch save save update update stop delete mark move clear import undo".split(" "),
    ),
    input,
    other: input,
    existing: fc.constantFrom("REPLACE", "MERGE", "SKIP"),
    pick: fc.nat(),
  }),
);

const ROW = "name title start end tags attributes { key value } version";
const READS = `{
  intervals(sort: NAME) { totalCount nodes { id ${ROW} counted(except: { filter: { tags: "pause" } }) { iso } } }
  found: intervals(filter: { overlaps: "2023-03-01T06:00Z/2023-03-01T08:00Z", text: "work" }, sort: START) { nodes { id } }
  interval(name: "m") { id }
  intervalStats(except: { filter: { tags: "pause" }, sameAttribute: "room" }) {
    count sum { iso } peak { count } gaps { start } groups(by: ATTRIBUTE, attribute: "user") { key stats { covered { iso } } } }
  intervalBuckets(during: "2023-03-01", by: HOUR) { count sum { iso } }
}`;

/** Its answer, without what differs between any two databases. */
async function act(api: any, { action, input, other, existing }: any, id: string, edit: string) {
  if (action === "import") {
    const rows = [input, other].map(({ title, start }) => `${title},${start},2023-03-01T10:00Z`);
    const reply = await api.import(
      ["title,start,end", ...rows].join("\n"),
      "tag=file&mirror=true&invalidRows=SKIP",
    );
    return { ...reply, edit: undefined };
  }
  const filter = `filter: { title: "${input.title}" }`;
  const [declared, call, variables] = {
    create: ["($input: IntervalInput!)", "createInterval(input: $input) { title end }", { input }],
    switch: [
      "($input: IntervalInput!)",
      "createInterval(input: $input, stopping: { open: true }) { title }",
      { input },
    ],
    save: [
      "($inputs: [IntervalInput!]!)",
      `saveIntervals(inputs: $inputs, existing: ${existing}) { ${ROW} }`,
      { inputs: [input, other] },
    ],
    update: ["($input: IntervalPatch!)", `updateInterval(id: "${id}", input: $input) { ${ROW} }`, { input }],
    stop: ["", `stopInterval(id: "${id}") { ${ROW} }`],
    delete: ["", `deleteInterval(id: "${id}") { ${ROW} }`],
    mark: ["", `updateIntervals(${filter}, input: { addTags: "pause" }) { updated }`],
    move: [
      "($set: [AttributeInput!])",
      `updateIntervals(${filter}, input: { setAttributes: $set }) { updated }`,
      { set: input.attributes },
    ],
    clear: ["", `deleteIntervals(filter: { title: "${input.title}", tags: "pause" }) { deleted }`],
    undo: ["", `undo(edit: "${edit}") { created }`],
  }[action as string]!;
  const { data, errors } = await api.reply(`mutation ${declared} { ${call} }`, variables);
  // A message may have a name that was made with part of an id.
  return { data, errors: errors?.map(({ extensions: { code } }: any) => ({ extensions: { code } })) };
}

const shared = useService(QUICKEST, GUARDED);
const own = useService(QUICKEST, GUARDED);

const stored = async () =>
  new Map<string, any>(
    (await shared.sql("SELECT to_jsonb(intervals) AS row FROM intervals")).map(({ row }) => [row.id, row]),
  );

function holdOnly(caller: Caller, rows: Map<string, any>) {
  const json = JSON.stringify([...rows.values()].filter((row) => sees(caller, row)));
  return own.sql(`DO $$ BEGIN DELETE FROM intervals;
    INSERT INTO intervals SELECT * FROM json_populate_recordset(NULL::intervals, '${json}'); END $$`);
}

function changesBetween(before: Map<string, any>, after: Map<string, any>) {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((id) => ({ id, before: before.get(id), after: after.get(id) }))
    .filter((change) => JSON.stringify(change.before) !== JSON.stringify(change.after));
}

const STATES = "before { id version } after: interval { id version }";
const statesOf = (changes: any[]) => changes.flatMap(({ before, after }) => [before, after]).filter(Boolean);

function asSeenBy(caller: Caller, changes: any[]) {
  const shown = (row: any) => (sees(caller, row) ? { id: row.id, version: row.version } : null);
  return changes
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .map((change) => ({ before: shown(change.before), after: shown(change.after) }))
    .map((change) => ({ kind: !change.before ? "CREATED" : change.after ? "UPDATED" : "DELETED", ...change }))
    .filter(({ before, after }) => before ?? after)
    .sort((a, b) => "CUD".indexOf(a.kind[0]) - "CUD".indexOf(b.kind[0]));
}

test("each caller's answers, events and edits are those of a service with only their intervals", async () => {
  const as = (api: any, { sub, read, write }: Caller) => holder(api, sub, read, write);
  const heard = await Promise.all(
    CALLERS.map((caller) =>
      as(shared, caller).subscribe(`subscription { intervalChanged { kind ${STATES} } }`),
    ),
  );
  for (const api of [shared, own])
    await api.withKey(ADMIN_KEY).mutate('addOverlapRule(attribute: "room")', "attribute");
  const edits: { id: string; author: string; changes: any[] }[] = [];
  const outcomes = new Set<string>();
  let rows = await stored();

  for (const each of fc.sample(step, seeded(150))) {
    const { caller, action, pick } = each;
    const id = [...rows.keys()].sort()[pick % rows.size] ?? "none";
    const edit = edits.at(-1 - (pick % 3));
    await holdOnly(caller, rows);
    const answer = await act(as(shared, caller), each, id, edit?.id ?? "0");
    const code = answer.errors?.[0].extensions.code;
    outcomes.add(code ?? action);
    const [before, after] = [rows, (rows = await stored())];
    const changes = changesBetween(before, after);
    expect(statesOf(changes).filter((row) => code || !mayChange(caller, row))).toEqual([]);
    if (changes.length > 0)
      edits.push({
        ...(await shared.withKey(ADMIN_KEY).get("{ edits(first: 1) { id } }"))[0],
        author: caller.sub,
        changes,
      });

    if (action === "undo") {
      const states = statesOf(edit?.changes ?? []);
      const now = (edit?.changes ?? []).map(({ id }) => before.get(id)).filter((row) => sees(caller, row));
      const isSeen = edit && states.every((row) => sees(caller, row));
      if (!isSeen) expect(code).toBe("NOT_FOUND");
      else if (![...states, ...now].every((row) => mayChange(caller, row))) expect(code).toBe("FORBIDDEN");
      else expect([undefined, "VERSION_CONFLICT", "NAME_TAKEN", "OVERLAP"]).toContain(code);
    } else {
      const hidden = [...before.values()].filter((row) => !sees(caller, row));
      const said = code ?? answer.skipped?.map(({ code }: any) => code).join();
      const isHeld = ({ name }: any) =>
        name.includes("#") || [each.input.name, each.other.name].includes(name);
      const showsThrough =
        (said?.includes("NAME_TAKEN") && hidden.some(isHeld)) ||
        (said === "OVERLAP" && hidden.some((row) => row.attributes.room));
      if (!showsThrough) expect([each, answer]).toEqual([each, await act(as(own, caller), each, id, "")]);
    }

    const reader = CALLERS[pick % 3];
    await holdOnly(reader, rows);
    const [theirs, alone] = [as(shared, reader), own.withKey(ADMIN_KEY)];
    expect(await theirs.reply(READS)).toEqual({ data: (await alone.reply(READS)).data });
    expect(await (await theirs.fetch("/export.csv")).text()).toBe(
      await (await alone.fetch("/export.csv")).text(),
    );
  }

  for (const [index, caller] of CALLERS.entries()) {
    const events = edits.flatMap(({ changes }) => asSeenBy(caller, changes));
    await until(() => heard[index].events.length >= events.length);
    expect(heard[index].events).toEqual(events);
    const whole = edits
      .filter(({ changes }) => statesOf(changes).every((row) => sees(caller, row)))
      .reverse();
    const listed = await as(shared, caller).get(
      `{ edits(first: 200) { id author changes(first: 100) { kind ${STATES.replace(": interval", "")} } } }`,
    );
    expect(listed).toEqual(
      whole.slice(0, 200).map((edit) => ({ ...edit, changes: asSeenBy(caller, edit.changes) })),
    );
    for (const { id, history } of await as(shared, caller).list("id history(first: 50) { edit { id } }"))
      expect(history).toEqual(
        whole
          .filter(({ changes }) => changes.some((change) => change.id === id))
          .slice(0, 50)
          .map(({ id }) => ({ edit: { id } })),
      );
  }
  expect([...outcomes]).toEqual(
    expect.arrayContaining(["FORBIDDEN", "NOT_FOUND", "NAME_TAKEN", "OVERLAP", "move", "import"]),
  );
}, 600_000);
