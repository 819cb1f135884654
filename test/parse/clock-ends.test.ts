/** An end that is only a time of day. Now is Saturday 2023-07-15T17:03Z. */
import { diff } from "../../src";
import { NOW } from "../support/clock";
import { rangeOf, refusalOf } from "../support/reading";
import { useService } from "../support/service";

const endOf = (start: string, end: string, timeZone?: string) =>
  diff({ start, end, timeZone, reversed: "SIGNED", parse: { now: NOW } }).toJSON().end;

test.each([
  ["2025-02-03 13:00", "14:00", "2025-02-03T14:00:00Z"],
  ["2025-02-03 22:00", "06:00", "2025-02-04T06:00:00Z"],
  ["2025-02-03 13:00", "1pm", "2025-02-03T13:00:00Z"],
  ["2025-02-03T23:30:00-05:00", "midnight", "2025-02-04T05:00:00Z"],
  ["yesterday 9am", "5pm", "2023-07-14T17:00:00Z"],
  ["1738587600", "14:00", "2025-02-03T14:00:00Z"],
  ["2025-02-03 13:00Z", "09:00 EST", "2025-02-03T14:00:00Z"],
  ["2024-11-03T01:10-05:00[America/New_York]", "01:30", "2024-11-03T06:30:00Z"],
])("after %j, %j is the next such time, as in a range", (start, end, expected) => {
  expect([endOf(start, end), rangeOf(`${start} to ${end}`).end].map(String)).toEqual([expected, expected]);
});

test.each([
  ["2025-02-03 13:00", "today 14:00"],
  ["now", "14:00"],
  ["3 days ago", "14:00"],
  ["15:00", "14:00"],
  ["2023-07-01", "14:00"],
])("after %j, %j is today's", (start, end) => expect(String(endOf(start, end))).toBe("2023-07-15T14:00:00Z"));

test("an end that could be in the afternoon is refused", () => {
  expect(refusalOf(() => endOf("2025-02-03 9:00", "5:00"))).toMatchObject({
    code: "AMBIGUOUS_TIME",
    field: "end",
  });
});

describe("in the service", () => {
  const api = useService();
  const timeZone = "Europe/Berlin";
  const patch = (id: string, input: string) =>
    api.mutate(`updateInterval(id: "${id}", input: { ${input} })`, "start end");

  test("a saved interval ends at the next such time", async () => {
    const input = { name: "a", start: "2023-02-03 13:00", end: "14:00", timeZone };
    expect(await api.create(input, "end")).toEqual({ end: "2023-02-03T13:00:00Z" });
    expect(await api.save([{ ...input, end: "02:00" }], "end")).toEqual([{ end: "2023-02-04T01:00:00Z" }]);
  });

  test("patched alone onto a closed interval, a time of day keeps its day", async () => {
    const { id } = await api.create({
      name: "a",
      start: "2023-02-03 13:00",
      end: "2023-02-06 00:30",
      timeZone,
    });
    expect((await patch(id, 'end: "14:00"')).end).toBe("2023-02-06T13:00:00Z");
    expect((await patch(id, 'start: "09:00"')).start).toBe("2023-02-03T08:00:00Z");
    expect(await patch(id, 'start: "22:00", end: "06:00"')).toEqual({
      start: "2023-02-03T21:00:00Z",
      end: "2023-02-04T05:00:00Z",
    });
    expect((await patch(id, 'end: "today 14:00"')).end).toBe("2023-07-15T12:00:00Z");
  });

  test("it closes an open interval after its start, but stopInterval means today", async () => {
    const [one, other] = await api.save(["a", "b"].map((name) => ({ name, start: "2023-02-03 22:00" })));
    expect((await patch(one.id, 'end: "06:00"')).end).toBe("2023-02-04T06:00:00Z");
    expect(await api.mutate(`stopInterval(id: "${other.id}", at: "14:00")`, "end")).toEqual({
      end: "2023-07-15T14:00:00Z",
    });
  });
});
