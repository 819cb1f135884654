import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { diff } from "../../src";
import { UNITS } from "../../src/diff/units";
import { argumentsOf, awkwardPair, awkwardTime, evenly, seeded } from "../support/arbitraries";
import { momentOf, refusalOf, timeOf } from "../support/reading";

const TEMPORAL_UNITS = UNITS.filter((unit) => unit !== "QUARTERS");
const fieldOf = (unit: string): any => unit.toLowerCase();
const MODES = { TRUNC: "trunc", EXPAND: "expand", HALF_EXPAND: "halfExpand" } as const;

/** The units that Temporal uses from a largest to a smallest. */
function unitsFrom(largest: string, smallest = "NANOSECONDS") {
  const all = TEMPORAL_UNITS.slice(
    TEMPORAL_UNITS.indexOf(largest as any),
    TEMPORAL_UNITS.indexOf(smallest as any) + 1,
  );
  return all.filter((unit) => unit !== "WEEKS" || unit === largest || unit === smallest);
}

/** There the polyfill counts from the first pass, and its answer does not add up. The sums below cover it. */
function startsInSecondPass(start: Temporal.ZonedDateTime) {
  return !start.toPlainDateTime().toZonedDateTime(start.timeZoneId).equals(start);
}

/** The polyfill fails or mixes signs where a clock falls back across midnight. */
function datesRunBackwards([start, end]: Temporal.ZonedDateTime[]) {
  return Temporal.PlainDate.compare(start, end) * Temporal.ZonedDateTime.compare(start, end) < 0;
}

/** The polyfill throws next to a day that a zone skipped or repeated whole. */
function unlessOracleFails<T>(ask: () => T): T {
  try {
    return ask();
  } catch (error) {
    fc.pre(!/Out-of-bounds TimeZone gap|Cannot mix duration signs/.test(String(error)));
    throw error;
  }
}

const comparablePair = awkwardPair.filter((pair) => !startsInSecondPass(pair[0]) && !datesRunBackwards(pair));

function landing(start: Temporal.ZonedDateTime, result: any) {
  const count = (unit: string) => result[unit] ?? 0;
  const calendar = {
    months: count("years") * 12 + count("quarters") * 3 + count("months"),
    days: count("weeks") * 7 + count("days"),
  };
  const sizes = {
    hours: 3600e9,
    minutes: 60e9,
    seconds: 1e9,
    milliseconds: 1e6,
    microseconds: 1e3,
    nanoseconds: 1,
  };
  return Object.entries(sizes).reduce(
    (sum, [unit, size]) => sum + BigInt(count(unit)) * BigInt(size),
    start.add(calendar).epochNanoseconds,
  );
}

test("the host's zone is the one that the tests asked for", () => {
  expect(Intl.DateTimeFormat().resolvedOptions().timeZone).toBe(process.env.TZ);
});

test("the running breakdown is Temporal's until", () => {
  fc.assert(
    fc.property(
      comparablePair,
      fc.constantFrom("YEARS", "MONTHS", "WEEKS", "DAYS", "HOURS", "SECONDS"),
      ([start, end], largest) => {
        const result = diff({ ...argumentsOf([start, end]), units: unitsFrom(largest), running: true });
        expect(result.iso).toBe(start.until(end, { largestUnit: fieldOf(largest) }).toString());
      },
    ),
    seeded(4000),
  );
});

test("a separate unit is Temporal's largest", () => {
  fc.assert(
    fc.property(
      comparablePair,
      fc.constantFrom("years", "months", "weeks", "days", "hours", "minutes"),
      ([start, end], unit) => {
        expect(diff(argumentsOf([start, end]))[unit]).toBe(start.until(end, { largestUnit: unit })[unit]);
      },
    ),
    seeded(1500),
  );
});

const someUnits = fc.shuffledSubarray([...UNITS], { minLength: 1 });
const monthEnd = fc.constantFrom("STRICT" as const, "CLAMP" as const);

test("start + breakdown + remainder = end for any units, and no two fields differ in sign", () => {
  fc.assert(
    fc.property(awkwardPair, someUnits, monthEnd, ([start, end], units, monthEnd) => {
      const result: any = diff({ ...argumentsOf([start, end]), units, monthEnd, running: true });
      expect(landing(start, result) + result.remainderNanoseconds).toBe(end.epochNanoseconds);
      const values = [...units.map((unit) => result[fieldOf(unit)]), result.remainderNanoseconds];
      expect(values.filter((value) => Number(value) * result.sign < 0 || Object.is(value, -0))).toEqual([]);
    }),
    seeded(4000),
  );
});

const mode = fc.constantFrom(...(Object.keys(MODES) as (keyof typeof MODES)[]));

test("a rounded breakdown still adds up, ends on a multiple, and goes the way it was told", () => {
  fc.assert(
    fc.property(
      awkwardPair,
      someUnits,
      monthEnd,
      mode,
      evenly(1, 50),
      ([start, end], units, monthEnd, mode, increment) => {
        const result: any = diff({
          ...argumentsOf([start, end]),
          units,
          monthEnd,
          running: true,
          round: { mode, increment },
        });
        expect(landing(start, result) + result.remainderNanoseconds).toBe(end.epochNanoseconds);
        expect(
          BigInt(result[fieldOf(UNITS.findLast((unit) => units.includes(unit))!)]) % BigInt(increment),
        ).toBe(0n);
        const shortOfEnd = Number(result.remainderNanoseconds) * result.sign;
        if (mode === "TRUNC") expect(shortOfEnd).toBeGreaterThanOrEqual(0);
        if (mode === "EXPAND") expect(shortOfEnd).toBeLessThanOrEqual(0);
      },
    ),
    seeded(3000),
  );
});

const INCREMENTS = {
  YEARS: [1, 2],
  MONTHS: [1, 2, 5],
  WEEKS: [1, 2],
  DAYS: [1, 3, 10],
  HOURS: [1, 2, 6],
  MINUTES: [1, 15, 30],
  SECONDS: [1, 20],
  MILLISECONDS: [1, 250],
};

test("rounding is Temporal's", () => {
  const unit = fc.constantFrom(...Object.keys(INCREMENTS));
  fc.assert(
    fc.property(comparablePair, unit, unit, mode, fc.nat(5), ([start, end], one, other, mode, pick) => {
      const [largest, smallest] = [one, other].sort((a, b) => UNITS.indexOf(a) - UNITS.indexOf(b));
      const increment = INCREMENTS[smallest][pick % INCREMENTS[smallest].length];
      const args = { ...argumentsOf([start, end]), units: unitsFrom(largest, smallest), running: true };
      // Past a clamped month end Temporal can carry a day away: see the example of 31 January.
      fc.pre(diff(args).iso === diff({ ...args, monthEnd: "CLAMP" }).iso);
      const options = {
        largestUnit: fieldOf(largest),
        smallestUnit: fieldOf(smallest),
        roundingMode: MODES[mode],
        roundingIncrement: increment,
      };
      const expected = unlessOracleFails(() => start.until(end, options).toString());
      expect(diff({ ...args, round: { mode, increment } }).iso).toBe(expected);
    }),
    seeded(4000),
  );
});

test("totals are Temporal's", () => {
  fc.assert(
    fc.property(comparablePair, fc.constantFrom(...TEMPORAL_UNITS), ([start, end], unit) => {
      const expected = start
        .until(end, { largestUnit: "hours" })
        .total({ unit: fieldOf(unit), relativeTo: start });
      expect(Math.abs(diff(argumentsOf([start, end])).total(unit) - expected)).toBeLessThanOrEqual(
        Math.abs(expected) * 1e-12,
      );
    }),
    seeded(1500),
  );
});

test("local times are disambiguated as in Temporal", () => {
  fc.assert(
    fc.property(
      awkwardTime,
      evenly(-60, 60),
      fc.constantFrom("COMPATIBLE", "EARLIER", "LATER", "REJECT"),
      (time, minutes, disambiguation) => {
        const wall = time.toPlainDateTime().add({ minutes });
        const read = () => timeOf(wall.toString(), { timeZone: time.timeZoneId, disambiguation });
        const [earlier, later] = ["earlier", "later"].map((choice: any) =>
          wall.toZonedDateTime(time.timeZoneId, { disambiguation: choice }),
        );
        if (disambiguation === "REJECT" && !earlier.equals(later))
          expect(refusalOf(read).code).toBe("AMBIGUOUS_TIME");
        else
          expect(read()).toBe(
            wall
              .toZonedDateTime(time.timeZoneId, { disambiguation: fieldOf(disambiguation) })
              .toInstant()
              .toString(),
          );
      },
    ),
    seeded(2000),
  );
});

test("a moment's calendar fields are Temporal's, and its local form reads back", () => {
  fc.assert(
    fc.property(awkwardTime, (time) => {
      const moment = momentOf(time.toString());
      const { year, month, day, hour, minute, second, dayOfYear } = time;
      expect(moment).toMatchObject({
        year,
        month,
        day,
        hour,
        minute,
        second,
        dayOfYear,
        isoWeek: time.weekOfYear,
        isoWeekYear: time.yearOfWeek,
        offsetSeconds: time.offsetNanoseconds / 1e9,
      });
      expect(momentOf(moment.local).unixNanoseconds).toBe(time.epochNanoseconds);
    }),
    seeded(1500),
  );
});
