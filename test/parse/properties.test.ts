import fc from "fast-check";
import { TimediffError, diff } from "../../src";
import { occurrencesOf } from "../../src/schedules/repeats/occurrences";
import { readDuration } from "../../src/parse/lengths/length";
import { findTimes } from "../../src/parse/prose/find-times";
import { formatTime } from "../../src/time/format/format";
import { UNMETERED } from "../../src/base/limits";
import { anyInstant, evenly, instantOf, seeded } from "../support/arbitraries";
import { momentOf, rangeOf, readerFor, timeOf } from "../support/reading";

const two = (value: number) => String(value).padStart(2, "0");

function piecesOf(time: any) {
  const [date, clock] = time.toPlainDateTime().toString().split("T");
  return {
    date,
    clock,
    seconds: clock.slice(0, 8),
    year: date.slice(0, 4),
    month: "JanFebMarAprMayJunJulAugSepOctNovDec".substr(time.month * 3 - 3, 3),
    weekday: "MonTueWedThuFriSatSun".substr(time.dayOfWeek * 3 - 3, 3),
    day: two(time.day),
    offset: time.offset.replace(":", ""),
    time,
  };
}

type Print = (pieces: ReturnType<typeof piecesOf>) => string;

const WITH_NANOSECONDS: Record<string, Print> = {
  "RFC 9557": ({ time }) => time.toString(),
  "RFC 3339": ({ date, clock, time }) => `${date}T${clock}${time.offset}`,
  "ISO basic": ({ date, clock, offset }) =>
    `${date.replaceAll("-", "")}T${clock.replaceAll(":", "").replace(".", ",")}${offset}`,
  "ISO week": ({ time, clock }) =>
    `${String(time.yearOfWeek).padStart(4, "0")}-W${two(time.weekOfYear)}-${time.dayOfWeek}T${clock}${time.offset}`,
  "ISO ordinal": ({ time, year, clock }) =>
    `${year}-${String(time.dayOfYear).padStart(3, "0")}T${clock}${time.offset}`,
  Go: ({ date, clock, offset }) => `${date} ${clock} ${offset} XYT m=+12.000000001`,
  Ruby: ({ date, clock, offset }) => `${date} ${clock} ${offset}`,
  Postgres: ({ date, clock, time }) => `${date} ${clock}${time.offset.replace(":00", "")}`,
};

const WHOLE_SECONDS: Record<string, Print> = {
  "RFC 2822": ({ weekday, day, month, year, seconds, offset }) =>
    `${weekday}, ${day} ${month} ${year} ${seconds} ${offset}`,
  HTTP: ({ time }) => new Date(time.epochMilliseconds).toUTCString(),
  "Unix date": ({ weekday, time, month, year, seconds, offset }) =>
    `${weekday} ${month} ${String(time.day).padStart(2)} ${seconds} ${offset} ${year}`,
  JavaScript: ({ weekday, day, month, year, seconds, offset }) =>
    `${weekday} ${month} ${day} ${year} ${seconds} GMT${offset} (Some Time)`,
  Apache: ({ day, month, year, seconds, offset }) => `[${day}/${month}/${year}:${seconds} ${offset}]`,
};

const zoned = fc.tuple(anyInstant, evenly(-48, 56)).map(([instant, quarters]) => {
  const minutes = Math.abs(quarters) * 15;
  return instant.toZonedDateTimeISO(
    `${quarters < 0 ? "-" : "+"}${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`,
  );
});

test.each(Object.entries({ ...WITH_NANOSECONDS, ...WHOLE_SECONDS }))(
  "%s reads back, in any letter case",
  (name, print) => {
    fc.assert(
      fc.property(zoned, (exact) => {
        const time = name in WHOLE_SECONDS ? exact.round({ smallestUnit: "second" }) : exact;
        const text = print(piecesOf(time));
        expect([text, text.toLowerCase(), text.toUpperCase()].map((each) => timeOf(each))).toEqual(
          Array(3).fill(time.toInstant().toString()),
        );
      }),
      seeded(200),
    );
  },
);

test("Unix time reads back in each scale, stated or by its digits", () => {
  const scales = fc.constantFrom(
    ...Object.entries({
      UNIX_SECONDS: 10n ** 9n,
      UNIX_MILLISECONDS: 10n ** 6n,
      UNIX_MICROSECONDS: 1000n,
      UNIX_NANOSECONDS: 1n,
    }),
  );
  fc.assert(
    fc.property(anyInstant, evenly(1e9, 9.9e9), scales, (instant, seconds, [numbers, size]: any) => {
      const count = instant.epochNanoseconds / size;
      expect(momentOf(String(count), { numbers }).unixNanoseconds).toBe(count * size);
      expect(timeOf(String(instantOf(seconds).epochNanoseconds / size))).toBe(instantOf(seconds).toString());
    }),
    seeded(500),
  );
});

test("Excel serials read back to the millisecond", () => {
  fc.assert(
    fc.property(evenly(-2.2e12, 2.5e14), (millis) => {
      const { excelSerial } = momentOf(new Date(millis));
      expect(momentOf(excelSerial!, { numbers: "EXCEL" }).unixMilliseconds).toBe(millis);
    }),
    seeded(500),
  );
});

test.each([
  { pattern: "EEE do MMMM yyyy h:mm:ss.SSSSSSSSS a XXX" },
  { pattern: "yyyyMMddHHmmssSSSSSSSSSxx" },
  { goLayout: "Monday _2 Jan 2006 3:04:05.999999999pm Z0700" },
])("what %j formats, it reads", (layout) => {
  fc.assert(
    fc.property(zoned, (time) => {
      const text = formatTime(momentOf(time.toString()), { locale: "en", ...layout }, UNMETERED);
      expect(timeOf(text, layout)).toBe(time.toInstant().toString());
    }),
    seeded(200),
  );
});

test("the nth weekday of a month or a year is the one that counting finds", () => {
  const weekdays = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "day"];
  const place = fc.record({
    year: fc.integer({ min: 1000, max: 9998 }),
    month: fc.option(fc.integer({ min: 1, max: 12 })),
    kind: fc.constantFrom(...weekdays),
    ordinal: fc.constantFrom("last", "1st", "2nd", "4th", "5th", "29th", "53rd", "366th"),
  });
  fc.assert(
    fc.property(place, ({ year, month, kind, ordinal }) => {
      const key = month === null ? `${year}` : `${year}-${two(month)}`;
      const days = Array.from({ length: 366 }, (_, index) => new Date(Date.UTC(year, 0, index + 1)))
        .filter((day) => kind === "day" || weekdays[day.getUTCDay()] === kind)
        .map((day) => day.toISOString().replace(".000", ""))
        .filter((day) => day.startsWith(key));
      const expected = days.at(ordinal === "last" ? -1 : parseInt(ordinal) - 1);
      const read = () => timeOf(`${ordinal} ${kind} of ${key}`);
      if (expected) expect(read()).toBe(expected);
      else expect(read).toThrow("too few");
    }),
    seeded(1000),
  );
});

const PIECES =
  "now start end today next last this in ago at from to until of the first day tonight evening year noon monday feb may week month 1 2 12 31 60 0 00 2024 0001 9999 1717852417 99999999999999999999 1.5 3rd pm T Z W Q H P PT d M y ns UTC IST EST Europe/Paris [Asia/Tokyo] 2024-02-29 10:30 23:59:60 +05:30 constructor __proto__ yyyy MM dd HH ' 2006 * L # – through weekend about past third AD BC '85 9h40 37:30 (EDT) 年 月 日 7/28 märz FREQ=DAILY ;BYSETPOS=2 ;COUNT=3 RRULE: DTSTART:20240101 W ? @".split(
    " ",
  );
const GLUE = ["", "", " ", " ", " ", "-", "+", "/", ":", ".", ",", "\0", "\ud800"];
const soup = fc.oneof(
  {
    weight: 9,
    arbitrary: fc
      .array(fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom(...GLUE)), { minLength: 1, maxLength: 6 })
      .map((parts) => parts.flat().slice(0, -1).join("")),
  },
  fc.string({ unit: "binary" }),
);

test("any text gives a result or a coded error", () => {
  const day = rangeOf("2024-02-28");
  const readers: ((text: string, other: string) => unknown)[] = [
    (text) => expect(timeOf(text)).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?Z$/),
    (text) =>
      timeOf(text, { numbers: "EXCEL", timeZone: "Pacific/Apia", prefer: "PAST", disambiguation: "REJECT" }),
    (text) => expect(rangeOf(text).end.isBefore(rangeOf(text).start)).toBe(false),
    (text) => rangeOf(text, { locale: "de", inclusiveEnd: true }),
    (text) => occurrencesOf(`0 0 ${text} * ${text}`, day, null, UNMETERED),
    (text) => occurrencesOf(`FREQ=WEEKLY;${text}`, day, null, UNMETERED),
    (text) => readDuration(text, UNMETERED),
    (text, other) => findTimes(`${text} ${other}`, undefined, readerFor()),
    (text) => occurrencesOf(text, day, null, UNMETERED),
    (text, other) => timeOf(text, { pattern: other }),
    (text, other) => timeOf(text, { goLayout: other }),
    (text) => formatTime(momentOf("now"), { pattern: text, locale: "en" }, UNMETERED),
    (text, other) => diff({ start: text, end: other, reversed: "SIGNED" }).toJSON(),
  ];
  fc.assert(
    fc.property(soup, soup, (text, other) => {
      for (const read of readers) {
        try {
          read(text, other);
        } catch (error) {
          if (!(error instanceof TimediffError)) throw error;
        }
      }
    }),
    seeded(3000),
  );
});
