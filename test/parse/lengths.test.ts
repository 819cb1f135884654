import fc from "fast-check";
import { readDuration } from "../../src/parse/lengths/length";
import { UNMETERED } from "../../src/base/limits";
import { seeded } from "../support/arbitraries";
import { rangeOf, refusalOf, timeOf } from "../support/reading";

const lengthOf = (text: string) => readDuration(text, UNMETERED);

test.each([
  ["1H30M", "PT1H30M"],
  ["1h30M", "PT1H30M"],
  ["2H 15M", "PT2H15M"],
  ["2 HOURS AND 30M", "PT2H30M"],
  ["30M15S", "PT30M15S"],
  ["1D12H30M", "P1DT12H30M"],
  ["1Y2M3D4H5M6S", "P1Y2M3DT4H5M6S"],
  ["1M", "P1M"],
  ["1y2M", "P1Y2M"],
  ["1M2D", "P1M2D"],
  ["1M 12h", "P1MT12H"],
  ["1h-1M", "PT1H-P1M"],
  ["1h45", "PT1H45M"],
  ["1h05", "PT1H5M"],
  ["1 h 45", "PT1H45M"],
  ["5m30", "PT5M30S"],
  ["1H30M15", "PT1H30M15S"],
  ["1,5h", "PT1H30M"],
  ["0,500h", "PT30M"],
  ["1h,5m", "PT1H5M"],
  ["1.3333333333333333h", "PT1H20M"],
  ["1.33333333333333h", "PT1H20M"],
  ["0.30000000000000004s", "PT0.3S"],
  ["2.7777777777777776e-7h", "PT0.001S"],
  ["1E-05s", "PT0.00001S"],
  ["0.3333333333333333y", "P4M"],
  ["0.14285714285714285w", "P1D"],
])("%s is %s", (text, iso) => expect(lengthOf(text)).toEqual(lengthOf(iso)));

test.each([
  ...["1D30M", "30M 2H", "1H+30M", "1,500h"].map((text) => [text, "AMBIGUOUS_TIME"]),
  ...["1h5", "1h75", "1.5h30", "1d12", "5M30", "1e21s"].map((text) => [text, "INVALID_TIME"]),
])("%s gets %s", (text, code) => expect(refusalOf(() => lengthOf(text)).code).toBe(code));

test("seconds that were divided into hours read back", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), (seconds) => {
      expect(lengthOf(`${seconds / 3600}h`).nanos).toBe(BigInt(seconds) * 10n ** 9n);
    }),
    seeded(300),
  );
});

test.each(["2025-02-03 09:00+1H30M", "2025-02-03 09:00 + 1h30", "1,5 hours after 2025-02-03 09:00"])(
  "a sum reads lengths likewise: %s",
  (text) => expect(timeOf(text)).toBe("2025-02-03T10:30:00Z"),
);

test.each(["2025-02-17 09:40 - 11h15", "2025-02-17 09:40 to 11h15"])(
  "what may be a clock is not taken for a length in %s",
  (text) => expect(refusalOf(() => rangeOf(text)).code).toBe("INVALID_TIME"),
);
