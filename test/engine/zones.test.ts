import fc from "fast-check";
import { diff } from "../../src";
import { dateOf, epochDayOf } from "../../src/time/calendar";
import { zoneNamed } from "../../src/time/zones";
import { ALL_ZONES, evenly, seeded } from "../support/arbitraries";

/** Worked out from the wall clock that Intl shows, not from the offset that the engine reads. */
function offsetOracle(timeZone: string) {
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone,
    hourCycle: "h23",
    day: "numeric",
    hour: "numeric",
    minute: "numeric",
    second: "numeric",
  });
  return (seconds: number) => {
    const [day, hour, minute, second] = format
      .format(seconds * 1000)
      .match(/\d+/g)!
      .map(Number);
    const days = [-1, 0, 1].find(
      (shift) => new Date((seconds + shift * 86_400) * 1000).getUTCDate() === day,
    )!;
    return days * 86_400 + hour * 3600 + minute * 60 + second - (((seconds % 86_400) + 86_400) % 86_400);
  };
}

test("cached offsets equal Intl's in every zone, inside the table and far beyond it", () => {
  const times = fc.sample(fc.oneof(evenly(-6e9, 6e9), evenly(4e9, 2.5e11)), seeded(100));
  const wrong = ALL_ZONES.flatMap((name) => {
    const expected = offsetOracle(name);
    return times
      .filter((seconds) => zoneNamed(name).offsetAt(seconds) !== expected(seconds))
      .map((seconds) => [name, seconds]);
  });
  expect(wrong).toEqual([]);
});

test.each([
  ["America/Boa_Vista", 2000],
  ["Africa/Casablanca", 2087],
  ["America/New_York", 9999],
  ["America/Santiago", 2400],
])("no transition is missed in %s in %d", (name, year) => {
  const expected = offsetOracle(name);
  const hours = Array.from({ length: 364 * 24 }, (_, hour) => epochDayOf(year, 1, 1) * 86_400 + hour * 3600);
  const times = hours.flatMap((seconds) => [seconds - 1, seconds]);
  expect(new Set(times.map(expected)).size).toBe(2);
  expect(times.filter((seconds) => zoneNamed(name).offsetAt(seconds) !== expected(seconds))).toEqual([]);
});

test("dates agree with Date across the whole range", () => {
  const wrong = [];
  for (let day = epochDayOf(0, 1, 1); day < epochDayOf(10_001, 1, 1); day += 37) {
    const { year, month, day: dayOfMonth } = dateOf(day);
    const date = new Date(day * 86_400_000);
    const isRight =
      year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && dayOfMonth === date.getUTCDate();
    if (!isRight || epochDayOf(year, month, dayOfMonth) !== day) wrong.push(day);
  }
  expect(wrong).toEqual([]);
});

test("a warm diff asks Intl nothing", () => {
  const measure = () =>
    diff({ start: "1961-03-01T10:00", end: "2077-11-05T12:00", timeZone: "Antarctica/Palmer" }).toJSON();
  const asked = jest.spyOn(Intl.DateTimeFormat.prototype, "format", "get");
  try {
    measure();
    expect(asked).toHaveBeenCalled();
    asked.mockClear();
    measure();
    expect(asked).not.toHaveBeenCalled();
  } finally {
    asked.mockRestore();
  }
});
