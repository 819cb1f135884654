import { Temporal } from "temporal-polyfill";

export const ZONES = ["America/New_York", "Europe/Berlin", "Asia/Kolkata", "Australia/Sydney"];
export const FIELDS = ["years", "months", "days", "hours", "minutes", "seconds"];

let state = 20240229;

/** Park and Miller's generator. One stream serves the whole run, so no input comes twice. */
export function random() {
  state = (state * 48_271) % 2_147_483_647;
  return state / 2_147_483_647;
}

export function pairs(count, { zones = ZONES, from = "1990-01-01", to = "2035-01-01" } = {}) {
  const [first, last] = [Date.parse(from), Date.parse(to)];
  return Array.from({ length: count }, () => {
    const times = [random(), random()]
      .sort((a, b) => a - b)
      .map((share) => Math.floor(first + share * (last - first)));
    const [start, end] = times.map((time) => new Date(time).toISOString());
    return { start, end, timeZone: zones[Math.floor(random() * zones.length)] };
  });
}

export function temporalDiff({ start, end, timeZone }, { Instant } = Temporal) {
  const from = Instant.from(start).toZonedDateTimeISO(timeZone);
  return from.until(Instant.from(end).toZonedDateTimeISO(timeZone), { largestUnit: "years" });
}

export function isRight(pair, answer) {
  const expected = temporalDiff(pair);
  return FIELDS.every((field) => (answer[field] ?? 0) === expected[field]);
}

export function assertRight(pair, answer) {
  if (!isRight(pair, answer))
    throw new Error(`Wrong answer for ${JSON.stringify(pair)}: ${JSON.stringify(answer)}`);
}

export function csvOf(rows) {
  const lines = pairs(rows).map(({ start, timeZone }, index) => {
    const end = new Date(Date.parse(start) + 3_600_000 * (1 + (index % 48))).toISOString();
    return `row ${index},${start},${end},${timeZone},team-${index % 10}`;
  });
  return `name,start,end,time zone,tags\n${lines.join("\n")}\n`;
}
