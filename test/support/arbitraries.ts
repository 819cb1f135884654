import fc from "fast-check";
import moment from "moment-timezone";
import { Temporal } from "temporal-polyfill";
import { intlOffsets } from "../../src/time/zones/intl-offsets";
import { zoneNamed } from "../../src/time/zones/lookup";
import { searchZoneNames } from "../../src/time/zones/names";

const SCALE = Number(process.env.TEST_RUNS_SCALE ?? 1);
export const seeded = (runs: number) => ({
  seed: Number(process.env.TEST_SEED ?? 20240229),
  numRuns: Math.ceil(runs * SCALE),
});

/** The oracles read Node's rules, so they can judge only where those equal ours. Most changes are about the years ahead. */
function agreesWithNode(name: string) {
  const [ours, nodes] = [zoneNamed(name), intlOffsets(name)];
  const times = Array.from({ length: 120 }, (_, month) => 1.767e9 + month * 2.63e6);
  return (
    !/Chisinau|Tehran|Bogota/.test(name) &&
    times.every((time) => ours.offsetAt(time) === nodes?.offsetAt(time))
  );
}

/** IANA has also corrected Ireland's 1925, and Brazil's 1965 and 1966. */
export function isUncorrected(name: string, seconds: number) {
  const year = 1970 + seconds / 31_556_952;
  if (name === "Europe/Dublin") return year < 1924 || year > 1927;
  return year < 1964 || year > 1968 || !BRAZIL.includes(name);
}
const BRAZIL = moment.tz.zonesForCountry("BR");
const isJudged = (time: Temporal.ZonedDateTime) =>
  isUncorrected(time.timeZoneId, time.epochMilliseconds / 1000);

export const ALL_ZONES = searchZoneNames("").filter(agreesWithNode);
/** Skipped days, half-hour shifts, changes at or across midnight, and offsets with seconds. */
const ODD_ZONES = [
  "Pacific/Apia",
  "Australia/Lord_Howe",
  "America/Sao_Paulo",
  "America/St_Johns",
  "America/Havana",
  "Antarctica/Troll",
  "America/New_York",
  "Europe/Dublin",
  "Africa/Monrovia",
  "Pacific/Kwajalein",
  "America/Sitka",
  "America/Toronto",
].filter(agreesWithNode);

/** fast-check's integers crowd around zero and the ends; these are spread evenly. */
export const evenly = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));

export const zone = fc.oneof(
  evenly(0, ALL_ZONES.length - 1).map((index) => ALL_ZONES[index]),
  fc.constantFrom(...ODD_ZONES),
);

const FIRST = -62_135_596_800 + 86_400 * 800;
const LAST = 253_402_300_799 - 86_400 * 800;
const nanos = fc.oneof(fc.constant(0), fc.constantFrom(1, 999_999_999), evenly(0, 999_999_999));

export const instantOf = (seconds: number, nano = 0) =>
  Temporal.Instant.fromEpochNanoseconds(BigInt(seconds) * 1_000_000_000n + BigInt(nano));

export const anyInstant = fc
  .tuple(evenly(FIRST, LAST), nanos)
  .map(([seconds, nano]) => instantOf(seconds, nano));

/** The next transition after a random time, a month's end, or any time at all. */
const landmark = fc
  .tuple(
    zone,
    fc.constantFrom("transition", "transition", "month", "any"),
    evenly(-3.3e9, 2.2e9),
    evenly(FIRST, LAST),
  )
  .map(([name, kind, recent, any]) => {
    const time = instantOf(kind === "any" ? any : recent).toZonedDateTimeISO(name);
    if (kind === "month") return time.with({ day: 31 }).startOfDay();
    return (
      (kind === "transition" &&
        (time.getTimeZoneTransition("next") ?? time.getTimeZoneTransition("previous"))) ||
      time
    );
  });

const nearby = fc.record({
  months: fc.oneof({ weight: 3, arbitrary: fc.constant(0) }, evenly(-14, 14)),
  days: fc.oneof(fc.constant(0), evenly(-2, 2), evenly(-40, 40)),
  seconds: fc.oneof(
    evenly(-8, 8).map((quarters) => quarters * 900),
    evenly(-7200, 7200),
    evenly(-90_000, 90_000),
  ),
  nanoseconds: nanos,
});

function near(time: Temporal.ZonedDateTime, { months, days, seconds, nanoseconds }: Record<string, number>) {
  return time.add({ months }).add({ days }).add({ seconds }).add({ nanoseconds });
}

export const awkwardTime = fc
  .tuple(landmark, nearby)
  .map(([time, step]) => near(time, step))
  .filter(isJudged);

/** Two times in one zone, in either order, crowded around the same transition or month end. */
export const awkwardPair = fc
  .oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(landmark, nearby, nearby)
        .map(([time, first, second]) => [near(time, first), near(time, second)]),
    },
    fc
      .tuple(awkwardTime, anyInstant)
      .map(([time, other]) => [time, other.toZonedDateTimeISO(time.timeZoneId)]),
  )
  .filter((pair) => pair.every(isJudged));

export function argumentsOf([start, end]: Temporal.ZonedDateTime[]) {
  return {
    start: start.toInstant().toString(),
    end: end.toInstant().toString(),
    timeZone: start.timeZoneId,
    reversed: "SIGNED" as const,
  };
}
