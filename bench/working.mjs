import assert from "node:assert/strict";
import dayjs from "dayjs";
import businessTime from "dayjs-business-time";
import moment from "moment-business-time";
import { diff } from "../dist/index.js";
import { pairs } from "./support/inputs.mjs";
import { figure, inTurns, printTable } from "./support/report.mjs";

// The peers follow the host's zone.
process.env.TZ = "America/New_York";
dayjs.extend(businessTime);

const CONTENDERS = {
  timediff: ({ start, end }) => diff({ start, end, timeZone: process.env.TZ }).workingTime().total("HOURS"),
  "moment-business-time": ({ start, end }) => moment(end).workingDiff(moment(start), "hours", true),
  "dayjs-business-time": ({ start, end }) => dayjs(start).businessHoursDiff(dayjs(end)),
};

const yearsLong = (count) =>
  pairs(count).map(({ start }) => {
    const minute = Math.floor(Date.parse(start) / 60_000) * 60_000;
    return { start: new Date(minute).toISOString(), end: new Date(minute + 365 * 86_400_000).toISOString() };
  });

export default async function working() {
  const [ours, peer] = Object.values(CONTENDERS);
  const sample = yearsLong(100);
  assert.ok(sample.filter((pair) => Math.abs(ours(pair) - peer(pair)) < 1e-6).length >= 90);
  const times = await inTurns(
    5,
    Object.values(CONTENDERS).map((measure) => () => {
      const inputs = yearsLong(measure === ours ? 20_000 : 100);
      const started = performance.now();
      inputs.forEach(measure);
      return ((performance.now() - started) * 1000) / inputs.length;
    }),
  );
  printTable(
    "Working hours in a year",
    ["Library", "µs", "Against timediff"],
    Object.keys(CONTENDERS).map((name, index) => [name, times[index], `${figure(times[index] / times[0])}x`]),
  );
}
