import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NOW } from "../support/clock";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const SWITCH =
  "mutation ($input: IntervalInput!, $stopping: IntervalFilter) { createInterval(input: $input, stopping: $stopping) { start } }";
const SAVE =
  "mutation ($inputs: [IntervalInput!]!, $by: [String!]) { saveIntervals(inputs: $inputs, identifiedBy: $by) { name version } }";
const of = (user: string) => ({ attributes: [{ key: "user", value: user }] });

describeOnBoth("timers", (kind) => {
  const api = useService(kind);
  const switchTo = (name: string, start: string) => ({
    input: { name, start, ...of("u1") },
    stopping: of("u1"),
  });

  test("a stop reads its time under parse", async () => {
    await api.create({ name: "a", start: "2023-01-01" });
    const stop = (more = "") => `stopInterval(name: "a", at: "3/4/2023 17:00" ${more})`;
    expect(await api.code(`mutation { ${stop()} { end } }`)).toBe("AMBIGUOUS_TIME");
    expect(await api.mutate(stop("parse: { dateOrder: DMY }"), "end")).toEqual({
      end: "2023-04-03T17:00:00Z",
    });
  });

  test("a stop with no time takes the now of parse", async () => {
    await api.create({ name: "a", start: "2023-01-01" });
    expect(await api.mutate('stopInterval(name: "a", parse: { now: "2023-02" })', "end")).toEqual({
      end: "2023-02-01T00:00:00Z",
    });
  });

  test("a switch ends the open intervals that match, in one edit that can be undone", async () => {
    await api.mutate('addOverlapRule(attribute: "user")', "tag");
    await api.save([
      { name: "closed", start: "now-3h", end: "now-2h", ...of("u1") },
      { name: "mine", start: "now-1h", ...of("u1") },
      { name: "other's", start: "now-1h", ...of("u2") },
    ]);
    const start = "2023-07-15T17:00:00.000000001Z";
    await api.get(SWITCH, switchTo("next", start));
    expect((await api.list("end version")).map(Object.values)).toEqual([
      ["2023-07-15T15:03:00Z", 1],
      [start, 2],
      [null, 1],
      [null, 1],
    ]);
    const [{ id, ...counts }] = await api.edits("id created updated");
    expect(counts).toEqual({ created: 1, updated: 1 });
    await api.mutate(`undo(edit: "${id}")`);
    expect(await api.get('{ interval(name: "mine") { end } }')).toEqual({ end: null });
  });

  test("a switch that is refused stops nothing", async () => {
    await api.get(SWITCH, switchTo("mine", "now-1h"));
    expect(await api.code(SWITCH, switchTo("mine", "now"))).toBe("NAME_TAKEN");
    expect(await api.code(SWITCH, switchTo("earlier", "now-2h"))).toBe("END_BEFORE_START");
    expect(await api.code(SWITCH, { ...switchTo("all", "now"), stopping: {} })).toBe("BAD_USER_INPUT");
    expect(await api.list("name end")).toEqual([{ name: "mine", end: null }]);
  });

  test("now follows a replica whose clock is ahead, but not a timer that is planned", async () => {
    await api.get(SWITCH, switchTo("ahead", "now"));
    api.clock.advance(-2000);
    const running = { ...switchTo("behind", "now"), stopping: { status: "ACTIVE" } };
    expect(await api.get(SWITCH, running)).toEqual({ start: NOW });
    expect(await api.list("end")).toEqual([{ end: NOW }, { end: null }]);
    await api.get(SWITCH, switchTo("planned", "now+30s"));
    expect(await api.code(SWITCH, switchTo("too early", "now"))).toBe("END_BEFORE_START");
  });

  test("a stop takes a name, and can be sent twice", async () => {
    await api.save([
      { name: "a", start: "now-1h" },
      { name: "b", start: "now-1h" },
      { name: "booked", start: "now-1h", end: "now+1h" },
    ]);
    for (let times = 0; times < 2; times++, api.clock.advance(1000)) {
      expect(await api.mutate('stopInterval(name: "a")', "end version")).toEqual({ end: NOW, version: 2 });
      expect(await api.mutate('stopInterval(name: "b", at: "17:00")', "version")).toEqual({ version: 2 });
    }
    expect(await api.edits()).toHaveLength(3);
    for (const [args, code] of [
      ['(name: "b", at: "17:01")', "BAD_USER_INPUT"],
      ['(name: "booked")', "BAD_USER_INPUT"],
      ['(name: "nobody")', "NOT_FOUND"],
      ['(name: "a", id: "x")', "BAD_USER_INPUT"],
      ["", "BAD_USER_INPUT"],
    ])
      expect(await api.code(`mutation { stopInterval${args} { id } }`)).toBe(code);
  });

  test.each(["or", "ro", "oro", "ror", "oorr", "rroo"])(
    "the recipe for opened and resolved events holds for %s",
    async (order) => {
      const page = readFileSync(join(__dirname, "../../docs/bookings.md"), "utf8");
      const [resolved, opened] = page.match(/(?<=```graphql\n)[^`]*incident 41[^`]*/g)!;
      for (const event of order) await api.get(event === "o" ? opened : resolved);
      expect(await api.list("title start end version")).toEqual([
        { title: "Checkout down", start: "2023-07-14T10:00:00Z", end: "2023-07-14T10:45:00Z", version: 2 },
      ]);
    },
  );

  test("identifiedBy keeps two people's entries apart, and finds each again", async () => {
    const standup = (user: string, more = {}) => ({
      title: "Standup",
      start: "2024-03-04T09:00Z",
      ...of(user),
      ...more,
    });
    const [first] = await api.get(SAVE, { inputs: [standup("u1")], by: ["user", "team"] });
    const [second] = await api.get(SAVE, { inputs: [standup("u2")], by: ["user"] });
    // A stored format: another recipe would save every entry twice.
    expect(first.name).toBe("Standup 2024-03-04T09:00:00Z #b5fcf04f2c08");
    const again = [standup("u2", { end: "start+15m" }), standup("u1"), { name: "named", start: "2024" }];
    expect(await api.get(SAVE, { inputs: again, by: ["team", "user"] })).toEqual([
      { ...second, version: 2 },
      first,
      { name: "named", version: 1 },
    ]);
    expect(await api.code(SAVE, { inputs: [standup("u1")], by: ["usr"] })).toBe("BAD_USER_INPUT");
  });
});
