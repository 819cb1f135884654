import { madeName } from "../../src/intervals/made-names";
import { describeOnBoth } from "../support/databases";
import { momentOf } from "../support/reading";
import { useService } from "../support/service";

const SAVE = `mutation ($inputs: [IntervalInput!]!, $existing: Existing!) {
  saveIntervals(inputs: $inputs, existing: $existing) { title start end timeZone tags description attributes { key value } } }`;

test("the recipe of made names, which stored rows depend on", () => {
  const { instant } = momentOf("2024-03-04T09:00:00.5Z");
  expect([
    madeName("Standup", instant),
    madeName("Standup", instant, ["", ""]),
    madeName("Standup", instant, ["7", "a"]),
    madeName("😀".repeat(200), null),
  ]).toMatchInlineSnapshot(`
   [
     "Standup 2024-03-04T09:00:00.5Z",
     "Standup 2024-03-04T09:00:00.5Z",
     "Standup 2024-03-04T09:00:00.5Z #b672284053f8",
     "😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀 #aa46750d960d",
   ]
  `);
});

describeOnBoth("entries", (kind) => {
  const api = useService(kind);

  test("a title repeats, and a made name never clashes", async () => {
    const made = await Promise.all(
      [1, 2, 3].map(() => api.create({ title: "Standup", start: "2024" }, "name title")),
    );
    expect(new Set(made.map(({ name }) => name)).size).toBe(3);
    expect(await api.create({ name: "plain", start: "2024" }, "title")).toEqual({ title: "plain" });
    expect(await api.code('mutation { createInterval(input: { start: "2024" }) { id } }')).toBe(
      "BAD_USER_INPUT",
    );
  });

  test("twins are all kept, and saving them again adds nothing", async () => {
    const inputs = [1, 2].map((hours) => ({ title: "Call", start: "2024", end: `start+${hours}h` }));
    const saved = await api.save(inputs, "id name version");
    expect(saved.map(({ name }: any) => name)).toEqual([
      "Call 2024-01-01T00:00:00Z",
      "Call 2024-01-01T00:00:00Z (2)",
    ]);
    expect(await api.save(inputs, "id name version")).toEqual(saved);
  });

  test("attributes stay text, whatever their keys, and are listed by key", async () => {
    const attributes = ["$type", "10", "9", "__proto__", "toJSON", "value"].map((key) => ({
      key,
      value: key === "$type" ? "DateTime" : `"\\ ${key}`,
    }));
    const fields = "attributes { key value }";
    const { id } = await api.create({ name: "a", start: "2024", attributes: attributes.toReversed() });
    expect(await api.list(fields)).toEqual([{ attributes }]);
    expect(await api.get(`{ interval(name: "a") { ${fields} attribute(key: " $type") } }`)).toEqual({
      attributes,
      attribute: "DateTime",
    });
    expect(await api.mutate(`deleteInterval(id: "${id}")`, fields)).toEqual({ attributes });
  });

  const stored = {
    title: "T",
    start: "2024-01-01T00:00:00Z",
    end: "2025-01-01T00:00:00Z",
    timeZone: "Asia/Tokyo",
    tags: ["t"],
    description: "d",
    attributes: [{ key: "k", value: "v" }],
  };

  test.each([
    [
      "REPLACE",
      { ...stored, start: "2024-06-01T09:00:00Z", end: null, timeZone: "UTC", tags: [], description: null },
    ],
    ["MERGE", { ...stored, start: "2024-06-01T00:00:00Z" }],
    ["SKIP", stored],
  ])("existing: %s", async (existing, expected) => {
    await api.create({ name: "a", ...stored });
    expect(await api.get(SAVE, { existing, inputs: [{ name: "a", start: "2024-06-01 09:00" }] })).toEqual([
      expected,
    ]);
  });

  test.each([
    ["REFUSE", "NAME_TAKEN"],
    ["MERGE", "END_BEFORE_START"],
  ])("existing: %s can give %s, and saves nothing", async (existing, code) => {
    await api.create({ name: "a", ...stored });
    expect(
      await api.code(SAVE, { existing, inputs: ["b", "a"].map((name) => ({ name, start: "2030" })) }),
    ).toBe(code);
    expect(await api.count()).toBe(1);
  });

  test.each([
    ["Straße", "STRASSE"],
    ["Łódź", "lodz"],
    ["ПРИВЕТ", "привет"],
    ["İzmir", "izmir"],
    ["会議室", "会議"],
    ["a\\b", "\\"],
  ])("text finds %s by %s", async (description, text) => {
    await api.save([
      { name: "x", start: "2024", description },
      { name: "y", start: "2024" },
    ]);
    expect(
      await api.get("query ($text: String) { intervals(filter: { text: $text }) { nodes { name } } }", {
        text,
      }),
    ).toEqual({ nodes: [{ name: "x" }] });
  });

  test("an open interval keeps its place by length while the pages are turned", async () => {
    await api.save([
      { name: "open", start: "now-1h" },
      { name: "closed", start: "2020", end: "start+2h" },
    ]);
    const page = (after = "null") =>
      api.get(
        `{ intervals(sort: LENGTH, first: 1, after: ${after}) { nodes { name } pageInfo { endCursor hasNextPage } } }`,
      );
    const { pageInfo } = await page();
    api.clock.advance(86_400_000);
    expect(await page(`"${pageInfo.endCursor}"`)).toMatchObject({
      nodes: [{ name: "closed" }],
      pageInfo: { hasNextPage: false },
    });
  });

  test("bulk writes are guarded, and count only what they change", async () => {
    const [{ id }] = await api.save([
      { name: "a", start: "2024", tags: ["x", "y"] },
      { name: "b", start: "2024", tags: ["z"] },
    ]);
    for (const filter of ["{}", '{ text: " ", tags: [], timeZone: "UTC" }', '{ search: " " }'])
      expect(await api.code(`mutation { deleteIntervals(filter: ${filter}) { id } }`)).toBe("BAD_USER_INPUT");
    expect(await api.code("mutation { deleteIntervals(filter: {}, expectedCount: 1) { id } }")).toBe(
      "VERSION_CONFLICT",
    );
    expect(await api.mutate("deleteIntervals(filter: { ids: [] })")).toBeNull();
    const retag =
      'updateIntervals(filter: {}, expectedCount: 2, input: { addTags: ["z"], removeTags: ["x"] })';
    expect([await api.mutate(retag, "updated"), await api.mutate(retag)]).toEqual([{ updated: 1 }, null]);
    const many = JSON.stringify(Array.from({ length: 100 }, (_, index) => `t${index}`));
    expect(
      await api.code(
        `mutation { updateIntervals(filter: { ids: ["${id}", "junk"] }, input: { addTags: ${many} }) { id } }`,
      ),
    ).toBe("LIMIT_EXCEEDED");
    expect(await api.list("tags version")).toEqual([
      { tags: ["y", "z"], version: 2 },
      { tags: ["z"], version: 1 },
    ]);
  });
});
