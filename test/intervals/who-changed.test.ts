import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, attributes, holder } from "../support/tokens";

describeOnBoth("who changed what", (kind) => {
  const api = useService(kind, GUARDED);
  const admin = () => api.withKey(ADMIN_KEY);

  test("an undo names the edit that it undid, and no later write does", async () => {
    await admin().create({ name: "a", start: "2024" });
    const [{ id }] = await admin().edits("id");
    expect(await admin().mutate(`undo(edit: "${id}")`, "undoes")).toEqual({ undoes: id });
    await admin().create({ name: "b", start: "2024" });
    expect(await admin().edits("undoes")).toEqual([{ undoes: null }, { undoes: id }, { undoes: null }]);
  });

  test("a revision has what its own edit left, though the next edit is hidden", async () => {
    const [{ id }] = await admin().save(
      ["u7", "u8"].map((user) => ({ title: "One", start: "2024", attributes: attributes({ user }) })),
    );
    const retitle = (title: string) =>
      admin().mutate(`updateInterval(id: "${id}", input: { title: "${title}" })`);
    await retitle("Two");
    await admin().mutate('updateIntervals(filter: { overlaps: "2024" }, input: { addTags: "both" })');
    await retitle("Three");
    const state = "{ title tags }";
    expect(
      await holder(api, "u7", { user: "u7" }).get(
        `{ interval(id: "${id}") { history { before ${state} after ${state} } } }`,
      ),
    ).toEqual({
      history: [
        { before: { title: "Two", tags: ["both"] }, after: { title: "Three", tags: ["both"] } },
        { before: { title: "One", tags: [] }, after: { title: "Two", tags: [] } },
      ],
    });
  });

  test("the pages of a large edit have each of its changes once", async () => {
    const names = Array.from({ length: 1500 }, (_, index) => `n${index}`);
    const { edit } = await admin().import(["name,start", ...names.map((name) => `${name},2024`)].join("\n"));
    const query = (skip: number) =>
      `{ edit(id: "${edit}") { changes(first: 800, skip: ${skip}) { after { name } } } }`;
    const pages = [await admin().get(query(0)), await admin().get(query(800))];
    expect(pages.flatMap(({ changes }) => changes.map(({ after }: any) => after.name)).sort()).toEqual(
      names.sort(),
    );
    expect([await admin().code(query(-1)), await holder(api, "u7", { user: "u7" }).get(query(0))]).toEqual([
      "BAD_USER_INPUT",
      null,
    ]);
  });
});
