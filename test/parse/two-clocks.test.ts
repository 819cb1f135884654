/** A hyphen after a clock. Now is Saturday 2023-07-15T17:03Z. */
import { findTimes } from "../../src/parse/prose/find-times";
import { rangeOf, refusalOf, timeOf } from "../support/reading";
import { hear } from "./hearing";

test.each([
  ["2025-05-06 09:00-17:00", "2025-05-06T09:00", "2025-05-06T17:00"],
  ["2025-05-06 09:00-10:30", "2025-05-06T09:00", "2025-05-06T10:30"],
  ["2025-05-06 09:00-10:00", "2025-05-06T09:00", "2025-05-06T10:00"],
  ["2025-05-06 22:00-06:00", "2025-05-06T22:00", "2025-05-07T06:00"],
  ["2025-05-06 09:00:00-10:00:00", "2025-05-06T09:00", "2025-05-06T10:00"],
  ["2025-05-06 09:00-1700", "2025-05-06T09:00", "2025-05-06T17:00"],
  ["tomorrow 9am-11:30", "2023-07-16T09:00", "2023-07-16T11:30"],
  ["tomorrow 9:30-11", "2023-07-16T09:30", "2023-07-16T11:00"],
  ["2025年05月06日10点-11点", "2025-05-06T10:00", "2025-05-06T11:00"],
  ...[" CET", " (CET)", "+01:00", " Europe/London"].map((zone) => [
    `2025-05-06 09:00-10:00${zone}`,
    "2025-05-06T08:00",
    "2025-05-06T09:00",
  ]),
  ["2025-05-06 09:00-05:00 to 2025-05-06 17:00-05:00", "2025-05-06T14:00", "2025-05-06T22:00"],
  ["2025-05-06 09:00-10:00/PT1H", "2025-05-06T19:00", "2025-05-06T20:00"],
])("%s runs from %s to %s", (text, start, end) => {
  const range = rangeOf(text, { timeZone: "UTC" });
  expect([range.start, range.end].map(String)).toEqual([`${start}:00Z`, `${end}:00Z`]);
});

test.each([
  "2025-05-06T09:00-10:00",
  "2025-05-06 09:00 -10:00",
  "2025-05-06 09:00:00-10",
  "2025-05-06 09:00:00-10:00",
  "2025-05-06 14:00-0500",
])("%s has an offset, even as a range", (text) => {
  expect([timeOf(text), String(rangeOf(text).end)]).toEqual(Array(2).fill("2025-05-06T19:00:00Z"));
});

test("one time keeps an offset that a place has, or had then", () => {
  expect(timeOf("2025-05-06 09:00-10:00")).toBe("2025-05-06T19:00:00Z");
  expect(timeOf("1940-05-06 09:00-10:30")).toBe("1940-05-06T19:30:00Z");
});

test.each([
  "2025-05-06 09:00-17:00",
  "2025-05-06 09:00-10:30",
  "2025-05-06 09:00:00-17:00",
  "today 9am-11:30",
])("%s is not one time", (text) => expect(refusalOf(() => timeOf(text)).code).toBe("AMBIGUOUS_TIME"));

test.each(["2025-05-06 09:00-05:00", "2025-05-06 09:00-09:00", "2025年5月6日下午3点-5点"])(
  "the range %s is ambiguous",
  (text) => expect(refusalOf(() => rangeOf(text)).code).toBe("AMBIGUOUS_TIME"),
);

test.each([
  ["2025-05-06T09:00:00-17:00", ["UNUSUAL_OFFSET"]],
  ["2025-05-06 09:00 -17:00", ["UNUSUAL_OFFSET"]],
  ["2025-05-06T09:00:00+14:00", []],
])("%s gives the warnings %j", (text, codes) => {
  expect(hear((reader) => reader.pair(text, "2025-06-01T00:00:00Z", undefined)).codes).toEqual(codes);
});

test.each([
  ["09:00-17:00", []],
  ["07:00-08:00", ["RANGE_OR_OFFSET"]],
])("in prose, %s is a range with the warnings %j", (clocks, codes) => {
  const heard = hear((reader) => findTimes(`We meet 2025-05-06 ${clocks} upstairs`, undefined, reader));
  expect(heard.value.map(({ range }) => String(range.end))).toEqual([`2025-05-06T${clocks.slice(6)}:00Z`]);
  expect(heard.codes).toEqual(codes);
});
