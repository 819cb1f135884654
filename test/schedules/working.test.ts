import fc from "fast-check";
import { diff } from "../../src";
import { readHours } from "../../src/schedules/working/read-hours";
import { awkwardTime, evenly, seeded } from "../support/arbitraries";
import { QUICKEST, newDatabase } from "../support/databases";
import { startHere } from "../support/service";
import { readerFor, refusalOf } from "../support/reading";
import { MomentView, RangeView } from "../../src/diff/moment";
import { Instant } from "../../src/time/instant";
import { zoneNamed } from "../../src/time/zones/lookup";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const shown = (hours: string) =>
  readHours(hours)
    .map(({ weekday, from, to }) => `${weekday}:${from / 3600}-${to / 3600}`)
    .join(" ");

test.each([
  ["mon-tue 9-17", "0:9-17 1:9-17"],
  ["Mo-Tu 09:00-17:00", "0:9-17 1:9-17"],
  ["weekends 9am-5pm", "5:9-17 6:9-17"],
  ["sun-mon", "6:9-17 0:9-17"],
  ["Mondays: 8:30 to noon and 1–5 p.m.", "0:8.5-12 0:13-17"],
  ["mon 9-5pm, sat 22-6", "0:9-17 5:22-30"],
  ["9am-5pm mon, fri; sun 24h", "0:9-17 4:9-17 6:0-24"],
  ["fri 0900-2400", "4:9-24"],
  ["24/7; mon-sat off", "6:0-24"],
  ["tue 08:00-08:00", "1:8-32"],
  ["thu-fri 9-17; fri 13:00-17:00 off", "3:9-17 4:9-13"],
  ["thu-fri 9-17; 12-13 off", "3:9-12 3:13-17 4:9-12 4:13-17"],
  ["sat 8-14, fri 9-17, closed 12-13", "5:8-14 4:9-12 4:13-17"],
  ["fri 9-17; fri 9-10, 16-17 off", "4:10-16"],
  ["fri 9-17; closed fri 13-17", "4:9-13"],
  ["9-17 fri, 13-17 fri off", "4:9-13"],
  ["thu-sat 9-17, closed sat", "3:9-17 4:9-17"],
  ["thu 22:00-06:00; fri 02:00-03:00 off", "3:22-26 3:27-30"],
  ["fri 22:00-06:00 closed 02:00-03:00", "4:22-26 4:27-30"],
  ["mon 24h; sun 22:00-02:00 off", "0:2-24"],
  ["fri 18:00-sun 18:00", "4:18-24 5:0-24 6:0-18"],
  ["from sun 6pm to mon 8am", "6:18-24 0:0-8"],
  ["thu-sun 24h; fri 18:00-sun 18:00 off", "3:0-24 4:0-18 6:18-24"],
])("the hours %j", (hours, expected) => expect(shown(hours)).toBe(expected));

test.each([
  ["mon-fri 9-5", "AMBIGUOUS_TIME", /09:00-17:00 or 09:00-05:00/],
  ["mon 8-12, 1-5", "AMBIGUOUS_TIME", /13:00-17:00 or 01:00-05:00/],
  ["mon 9-fri 5", "AMBIGUOUS_TIME", /"5" could be am or pm/],
  ["mon-fri 9-17, 12-13 off", "BAD_USER_INPUT", /Put ; between/],
  ["mon-fri 9-17; fri 9-13, 13-17 off", "BAD_USER_INPUT", /Put ; between/],
  ["mon-fri 9-17; sat 9-12, 14-17 closed", "BAD_USER_INPUT", /Put ; between/],
  ["mon, wed 18:00-thu 06:00", "BAD_USER_INPUT", /Put ; between/],
  ["09:00-17:00", "BAD_USER_INPUT", /no days/],
  ["mon 9-25", "BAD_USER_INPUT", /"25"/],
  ["mon-fry 9-17", "BAD_USER_INPUT", /fry/],
  ["", "BAD_USER_INPUT", /never opens/],
])("the hours %j get %s", (hours, code, message) => {
  expect(refusalOf(() => diff({ start: "2024", end: "2025" }).workingTime({ hours }))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

const halfHour = fc.oneof(evenly(0, 47), evenly(0, 7));
const clock = (halves: number) => `${String(halves >> 1).padStart(2, "0")}:${halves % 2 ? "30" : "00"}`;
test("off with hours takes back those hours and no others", () => {
  const shift = fc.tuple(evenly(0, 6), halfHour, halfHour, fc.boolean());
  fc.assert(
    fc.property(fc.array(shift, { maxLength: 6 }), (shifts) => {
      const slots = (day: number, from: number, to: number) =>
        Array.from({ length: to - from }, (_, step) => (day * 48 + from + step) % (7 * 48));
      const expected = new Set<number>();
      for (const [day, from, to, isOff] of shifts)
        for (const slot of slots(day, from, to > from ? to : to + 48))
          expected[isOff ? "delete" : "add"](slot);
      const hours = shifts.map(
        ([day, from, to, isOff]) =>
          `${DAYS[day]} ${clock(from).replace(":", "")}-${clock(to).replace(":", "")}${isOff ? " off" : ""}`,
      );
      const read = readHours(hours.join("; ")).flatMap(({ weekday, from, to }) =>
        slots(weekday, from / 1800, to / 1800),
      );
      expect(new Set(read)).toEqual(expected);
    }),
    seeded(500),
  );
});

const offsets = fc.tuple(evenly(-200, 200), evenly(1, 60), evenly(0, 1));

test("random schedules near clock changes agree with a count of every shift, and adding undoes counting", () => {
  const shifts = fc.array(fc.tuple(evenly(0, 6), halfHour, halfHour), {
    minLength: 1,
    maxLength: 12,
    size: "max",
  });
  const lists = fc.array(offsets, { maxLength: 2 });
  fc.assert(
    fc.property(
      awkwardTime,
      shifts,
      lists,
      lists,
      lists,
      evenly(-190, 190),
      evenly(1, 30),
      (time, weekly, open, closed, holidays, reach, minutes) => {
        const zone = zoneNamed(time.timeZoneId);
        const ends = ([from, length, nanoseconds]: number[]) => [
          time.add({ hours: from }),
          time.add({ hours: from + length }).add({ nanoseconds }),
        ];
        const written = (each: number[]) =>
          ends(each)
            .map((end) => end.toInstant())
            .join("/");
        const daysOff = holidays.map((each) => ends(each)[0]);
        const schedule = {
          hours: weekly.map(([day, from, to]) => `${DAYS[day]} ${clock(from)}-${clock(to)}`).join(";"),
          open: open.map(written),
          closed: closed.map(written),
          holidays: daysOff.map((day) => day.toPlainDate().toString()),
        };
        // "10:00-10:00" could also end at 22:00.
        fc.pre(!/-1[0-2]/.test(schedule.hours.replace(/0\d:\d\d-1/g, "")));

        const dates = Array.from({ length: 25 }, (_, index) => time.toPlainDate().add({ days: index - 12 }));
        const hours = dates.flatMap((date) =>
          weekly
            .filter(([day]) => day + 1 === date.dayOfWeek)
            .map(([, from, to]) =>
              [from, to > from ? to : to + 48].map((halves) =>
                date
                  .toPlainDateTime()
                  .add({ minutes: halves * 30 })
                  .toZonedDateTime(zone.name),
              ),
            ),
        );
        const sets = [
          hours,
          daysOff.map((day) =>
            [day, day.toPlainDate().add({ days: 1 }).toZonedDateTime(zone.name)].map((end) =>
              end.startOfDay(),
            ),
          ),
          open.map(ends),
          closed.map(ends),
        ].map((set) => set.map((pair) => pair.map((end) => end.epochNanoseconds)));
        const isWorking = (at: bigint) => {
          const [inHours, isHoliday, isOpen, isClosed] = sets.map((set) =>
            set.some(([from, to]) => from <= at && at < to),
          );
          return ((inHours && !isHoliday) || isOpen) && !isClosed;
        };
        const [from, to] = [time, time.add({ hours: reach })]
          .map((end) => end.epochNanoseconds)
          .sort((a, b) => Number(a - b));
        const edges = [...new Set([from, to, ...sets.flat(2).filter((at) => at > from && at < to)])].sort(
          (a, b) => Number(a - b),
        );
        const expected = edges
          .slice(1)
          .reduce((sum, edge, index) => sum + (isWorking(edges[index]) ? edge - edges[index] : 0n), 0n);

        const range = new RangeView(
          { start: Instant.fromEpochNanos(from), end: Instant.fromEpochNanos(to) },
          zone,
          readerFor(),
        );
        expect(range.diff().workingTime(schedule).nanoseconds).toBe(expected);
        expect(
          range.workingPeriods(schedule).reduce((sum, { start, end }) => sum + end.nanosSince(start), 0n),
        ).toBe(expected);
        expect(range.localStart.isWorkingTime(schedule)).toBe(isWorking(from));
        const length = minutes * Math.sign(reach) * 30;
        const due: MomentView = range.localStart.plusWorkingTime(`${length}m`, schedule);
        const counted = diff({
          start: range.start.toString(),
          end: due.instant.toString(),
          timeZone: zone.name,
          reversed: "SIGNED",
        });
        expect(counted.workingTime(schedule).nanoseconds).toBe(BigInt(length) * 60_000_000_000n);
        expect(due.plus(length > 0 ? "-1ns" : "0s").isWorkingTime(schedule)).toBe(true);
      },
    ),
    seeded(400),
  );
});

test("a running service, with holidays", async () => {
  const { api } = await startHere(await newDatabase(QUICKEST));
  const leaf = (value: any): any =>
    typeof value === "object" && !Array.isArray(value) ? leaf(Object.values(value)[0]) : value;
  const hours = (ends: string, schedule: string) =>
    `diff(${ends}) { workingTime(schedule: { ${schedule} }) { total(unit: HOURS) } }`;
  for (const [query, expected] of [
    [hours('start: "2025-05-19T10:30", end: "2025-05-16T16:00", reversed: SIGNED', ""), -2.5],
    [
      hours('start: "2025-03-29", end: "2025-03-31", timeZone: "Europe/Berlin"', 'hours: "sat 22:00-06:00"'),
      7,
    ],
    [hours('start: "2025-05-14T00:00Z", end: "2025-05-14T15:00Z"', 'timeZone: "America/New_York"'), 2],
    [
      hours(
        'start: "2025-12-22", end: "2025-12-29", timeZone: "Europe/Berlin"',
        'holidayRegion: "DE-BY", closed: ["2025-12-24 12:00 to 2025-12-25"], open: ["2025-12-27 10:00 to 12:00"]',
      ),
      21,
    ],
    [hours('start: "0500", end: "9500"', 'hours: "24/7"'), 3_287_182 * 24],
    [
      'time(input: "2025-05-16T15:00") { plusWorkingTime(duration: "2h") { instant } }',
      "2025-05-16T17:00:00Z",
    ],
    ['time(input: "2025-04-22T08:30") { plusBusinessDays(days: 10) { instant } }', "2025-05-06T08:30:00Z"],
    ['time(input: "2025-05-17") { plusBusinessDays(days: 1) { instant } }', "2025-05-19T00:00:00Z"],
    [
      'time(input: "2025-05-27") { plusBusinessDays(days: -1, holidayRegion: "US") { instant } }',
      "2025-05-23T00:00:00Z",
    ],
    ['diff(start: "2025-10-01", end: "2025-10-04") { businessDays(holidayRegion: "cn") }', 0],
    [
      'holidays(region: "AE", during: "2025-03-29/2025-04-05") { date }',
      ["03-30", "03-31", "04-01"].map((day) => ({ date: `2025-${day}` })),
    ],
    ['holidays(region: "IS", during: "2025-12-31") { date }', []],
  ] as const)
    expect([query, leaf(await api.get(`{ ${query} }`))]).toEqual([query, expected]);

  for (const [query, message] of [
    ['holidays(region: "Germny", during: "2026") { date }', /DE \(Germany\)/],
    ['holidays(region: "SA", during: "2200") { date }', /1970 to 2075/],
    ['time(input: "2025") { plusWorkingTime(duration: "0.5d") { instant } }', /plusBusinessDays/],
    [
      'time(input: "2025") { plusWorkingTime(duration: "9h", schedule: { hours: "closed", open: ["2025-02-03 9am to 5pm"] }) { instant } }',
      /that much/,
    ],
  ] as const)
    expect((await api.reply(`{ ${query} }`)).errors[0].message).toMatch(message);

  const pairs = Array.from({ length: 10_000 }, (_, index) => ({
    start: `${2000 + (index % 25)}-03-04`,
    end: "2026-01-01",
    timeZone: "Europe/Berlin",
  }));
  const batch =
    'query ($pairs: [PairInput!]!) { diffs(pairs: $pairs) { workingTime(schedule: { holidayRegion: "DE-BY", closed: ["2020-08"] }) { clock } } }';
  expect(await api.get(batch, { pairs })).toHaveLength(10_000);
});
