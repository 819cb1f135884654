import { NOW } from "../support/clock";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const UNKNOWN_ID = "00000000-0000-4000-8000-000000000000";
const CREATE = "mutation ($input: IntervalInput!) { createInterval(input: $input) { id } }";
const UPDATE = `mutation ($id: ID!, $input: IntervalPatch!, $version: Int) {
  updateInterval(id: $id, input: $input, expectedVersion: $version) { name start end timeZone tags description version } }`;
const SAVE = "mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { id } }";

describeOnBoth("saved intervals", (kind) => {
  const api = useService(kind);

  test.each([
    ["2024-07-01T12:00:00.123456789Z", "2024-07-01T12:00:00.12345679Z"],
    ["0001-01-01T00:00:00Z", "9999-12-31T23:59:59.999999999Z"],
    ["0044-03-15T12:00:00.000000001Z", "1969-12-31T23:59:59.999999999Z"],
  ])("keeps %s to %s on every way in and out", async (start, end) => {
    const times = { start, end, timeZone: "Asia/Kolkata" };
    const fields = "start end timeZone";
    expect(await api.create({ name: "a", ...times }, fields)).toEqual(times);
    expect(await api.save([{ name: "b", ...times }], fields)).toEqual([times]);
    expect(await api.get(`{ interval(name: "b") { ${fields} } }`)).toEqual(times);
    expect(await api.list(fields)).toEqual([times, times]);
  });

  test("the column holds the true instant, as SQL sees it", async () => {
    await api.create({ name: "a", start: "2024-07-01T12:00:00.123456789Z" });
    const rows = await api.sql(
      "SELECT (start_at AT TIME ZONE 'UTC')::text AS utc, start_nanos FROM intervals",
    );
    expect(rows).toEqual([{ utc: "2024-07-01 12:00:00.123", start_nanos: 456_789 }]);
  });

  test("the database itself refuses an end one nanosecond before the start", async () => {
    const insert =
      "INSERT INTO intervals (name, start_at, start_nanos, end_at, end_nanos) VALUES ('a', now(), 2, now(), 1)";
    await expect(api.sql(insert)).rejects.toThrow("intervals_end_not_before_start");
  });

  test("stores the instant that a phrase meant, and its zone", async () => {
    await api.create({ name: "a", start: "tomorrow 9am Europe/Berlin", end: "start+2w" });
    api.clock.advance(1e9);
    expect(await api.list("start end timeZone createdAt")).toEqual([
      {
        start: "2023-07-16T07:00:00Z",
        end: "2023-07-30T07:00:00Z",
        timeZone: "Europe/Berlin",
        createdAt: NOW,
      },
    ]);
  });

  test("names are trimmed, normalised and unique", async () => {
    expect(
      await api.create({ name: "  Cafe\u0301 ", start: "now", tags: [" a", "a", "b"] }, "name tags"),
    ).toEqual({ name: "Café", tags: ["a", "b"] });
    expect(await api.code(CREATE, { input: { name: "Café", start: "now" } })).toBe("NAME_TAKEN");
    expect(await api.get('{ interval(name: " Cafe\u0301") { name } }')).toEqual({ name: "Café" });
    const { id } = await api.create({ name: "😀".repeat(200), start: "now" });
    expect(await api.code(UPDATE, { id, input: { name: "Café" } })).toBe("NAME_TAKEN");
  });

  test("text stays text", async () => {
    const text = {
      name: `'); DROP TABLE intervals; -- \\ "x"`,
      description: "2024-01-01T00:00:00.000Z",
      tags: ["NULL", '{a,"b"}', "\\", "2024-01-01T00:00:00.000Z"],
    };
    expect(await api.create({ ...text, start: "now" }, "name description tags")).toEqual(text);
    expect(await api.save([{ ...text, start: "2020" }], "name description tags")).toEqual([text]);
    expect(
      await api.get("query ($filter: IntervalFilter) { intervals(filter: $filter) { totalCount } }", {
        filter: { tags: text.tags, search: text.name },
      }),
    ).toEqual({ totalCount: 1 });
  });

  test.each([
    [{ name: " " }, "BAD_USER_INPUT", "name"],
    [{ name: "x".repeat(201) }, "BAD_USER_INPUT", "name"],
    [{ name: "a\0" }, "BAD_USER_INPUT", "name"],
    [{ name: "a\ud800" }, "BAD_USER_INPUT", "name"],
    [{ description: "\0" }, "BAD_USER_INPUT", "description"],
    [{ tags: ["\0"] }, "BAD_USER_INPUT", "tags"],
    [{ end: "start-1ns" }, "END_BEFORE_START", "end"],
    [{ start: "end-1d" }, "INVALID_TIME", "start"],
    [{ timeZone: "Nowhere" }, "INVALID_TIME_ZONE", "timeZone"],
  ])("%j is refused, naming the field", async (change, code, field) => {
    const { errors } = await api.reply(CREATE, { input: { name: "a", start: "now", ...change } });
    expect(errors[0].extensions).toEqual({ code, field });
    expect(await api.count()).toBe(0);
  });

  test.each(["nonsense", "\0", UNKNOWN_ID])(
    "the id %j is null in a query and NOT_FOUND in a mutation",
    async (id) => {
      expect(await api.get("query ($id: ID) { interval(id: $id) { id } }", { id })).toBeNull();
      for (const call of [
        "updateInterval(id: $id, input: {})",
        "stopInterval(id: $id)",
        "deleteInterval(id: $id)",
      ]) {
        expect(await api.code(`mutation ($id: ID!) { ${call} { id } }`, { id })).toBe("NOT_FOUND");
      }
    },
  );

  test("interval takes exactly one of id and name", async () => {
    expect(await api.code("{ interval { id } }")).toBe("BAD_USER_INPUT");
    expect(await api.code('{ interval(id: "1", name: "a") { id } }')).toBe("BAD_USER_INPUT");
  });

  test("a patch changes only what it names", async () => {
    const before = {
      name: "a",
      start: "2024-03-09T17:00:00.000000001Z",
      timeZone: "America/New_York",
      tags: ["t"],
      description: "d",
    };
    const { id } = await api.create(before);
    expect(await api.get(UPDATE, { id, input: { end: "start+1d" } })).toEqual({
      ...before,
      end: "2024-03-10T16:00:00.000000001Z",
      version: 2,
    });
    expect(await api.code(UPDATE, { id, input: { start: "2025" } })).toBe("END_BEFORE_START");
    expect(await api.code(UPDATE, { id, input: { name: null } })).toBe("BAD_USER_INPUT");
    const cleared = { end: null, description: null, tags: [] };
    expect(await api.get(UPDATE, { id, input: cleared })).toEqual({ ...before, ...cleared, version: 3 });
  });

  test("of 20 updates with one expectedVersion, exactly one wins", async () => {
    const { id } = await api.create({ name: "a", start: "now" });
    const codes = await Promise.all(
      Array.from({ length: 20 }, (_, index) =>
        api.code(UPDATE, { id, version: 1, input: { name: `n${index}` } }),
      ),
    );
    expect(codes.filter((code) => code === "VERSION_CONFLICT")).toHaveLength(19);
    expect(await api.list("name version")).toEqual([{ name: `n${codes.indexOf(undefined)}`, version: 2 }]);
    expect(await api.code(`mutation { deleteInterval(id: "${id}", expectedVersion: 1) { id } }`)).toBe(
      "VERSION_CONFLICT",
    );
    expect(await api.get(`mutation { deleteInterval(id: "${id}", expectedVersion: 2) { id } }`)).toEqual({
      id,
    });
    expect(await api.count()).toBe(0);
  });

  test("stopping works after the clock stepped back, and only once", async () => {
    const { id } = await api.create({ name: "a", start: "now" });
    api.clock.advance(-5000);
    expect(await api.code(`mutation { stopInterval(id: "${id}", at: "now") { id } }`)).toBe(
      "END_BEFORE_START",
    );
    expect(await api.get(`mutation { stopInterval(id: "${id}") { end updatedAt } }`)).toEqual({
      end: NOW,
      updatedAt: NOW,
    });
    expect(await api.mutate(`stopInterval(id: "${id}")`, "end version")).toEqual({ end: NOW, version: 2 });
  });

  test("saveIntervals is all or nothing, and a retry changes nothing", async () => {
    const inputs = [
      { name: "b", start: "2024" },
      { name: "a", start: "2023" },
    ];
    expect(await api.code(SAVE, { inputs: [...inputs, { name: "c", start: "banana" }] })).toBe(
      "INVALID_TIME",
    );
    expect(await api.code(SAVE, { inputs: [...inputs, { name: " a", start: "2020" }] })).toBe(
      "BAD_USER_INPUT",
    );
    expect(await api.count()).toBe(0);
    const saved = await api.save(inputs, "id name version");
    expect(saved.map(({ name }: any) => name)).toEqual(["b", "a"]);
    expect(await api.save(inputs, "id name version")).toEqual(saved);
    expect(await api.save([{ name: "b", start: "2025" }], "id name version")).toEqual([
      { ...saved[0], version: 2 },
    ]);
    expect(await api.save([])).toEqual([]);
  });

  test("two large saves of the same names in opposite orders both succeed", async () => {
    const inputs = Array.from({ length: 2500 }, (_, index) => ({ name: `n${index}`, start: "2024" }));
    await Promise.all([
      api.save(inputs),
      api.save(inputs.map(({ name }) => ({ name, start: "2025" })).reverse()),
    ]);
    expect(
      await api.sql("SELECT count(*)::int AS rows, count(DISTINCT start_at)::int AS starts FROM intervals"),
    ).toEqual([{ rows: 2500, starts: 1 }]);
  });

  test.each([
    ["2023-12-31", "2024-01-11", "UPCOMING", 0, 0, 11, 10],
    ["2024-01-01", "2024-01-11", "ACTIVE", 0, 0, 10, 10],
    ["2024-01-05", "2024-01-11", "ACTIVE", 0.4, 4, 6, 10],
    ["2024-01-11", "2024-01-11", "ENDED", 1, 10, 0, 10],
    ["2025-01-01", "2024-01-01", "ENDED", 1, 0, 0, 0],
    ["2024-01-05", null, "ACTIVE", null, 4, null, 4],
    ["2023-12-31", null, "UPCOMING", null, 0, null, 0],
  ])(
    "on %s, an interval from 2024-01-01 to %s is %s",
    async (now, end, status, progress, elapsed, remaining, days) => {
      api.clock.set(now);
      expect(
        await api.create(
          { name: "a", start: "2024-01-01", end },
          "status progress elapsed { days } remaining { days } diff { days }",
        ),
      ).toEqual({
        status,
        progress,
        elapsed: { days: elapsed },
        remaining: remaining === null ? null : { days: remaining },
        diff: { days },
      });
    },
  );

  test("one request sees one now", async () => {
    await api.save([
      { name: "a", start: "2020" },
      { name: "b", start: "2021" },
    ]);
    api.clock.drift = 1000;
    const { data } = await api.reply(
      '{ time(input: "now") { instant } intervals { nodes { elapsed { end } } } }',
    );
    expect(data.intervals.nodes).toEqual(Array(2).fill({ elapsed: { end: data.time.instant } }));
  });
});
