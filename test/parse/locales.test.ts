import { newDatabase } from "../support/databases";
import { LANGUAGES } from "../support/languages";
import { momentOf, rangeOf, refusalOf, timeOf } from "../support/reading";
import { startHere } from "../support/service";

test("a date that Intl writes in any language, with its own digits, is read right or refused", () => {
  const date = new Date("2025-09-24T15:30:00Z");
  let read = 0;
  for (const locale of LANGUAGES) {
    const style = { dateStyle: "long", timeStyle: "short", timeZone: "UTC", calendar: "gregory" } as const;
    const text = new Intl.DateTimeFormat(locale, style).format(date);
    let instant;
    try {
      instant = timeOf(text, { locale });
    } catch (error: any) {
      expect(error.code).toMatch(/^(?:INVALID|AMBIGUOUS)_TIME$/);
      continue;
    }
    expect([locale, text, instant]).toEqual([locale, text, "2025-09-24T15:30:00Z"]);
    read++;
  }
  expect(read / LANGUAGES.length).toBeGreaterThan(0.9);
});

test.each([
  ["gd", "6mh Màrt 2025", "03-06T00:00"],
  ["fr", "le 6 mars 2025", "03-06T00:00"],
  ["fr", "le jeudi 6 mars 2025 à 14 h 30", "03-06T14:30"],
  ["fr", "2025-03-06 10:00 +12 h", "03-06T22:00"],
  ["it", "il 6 marzo 2025 alle 14:30", "03-06T14:30"],
  ["es", "6 de marzo del 2025 a la 1:30 p. m.", "03-06T13:30"],
  ["pt", "dia 6 de março de 2025 às 14 horas", "03-06T14:00"],
  ["pl", "6 marca 2025 r.", "03-06T00:00"],
  ["pl", "06.03.2025r. o godz. 14:30", "03-06T14:30"],
  ["de", "6. Mrz 2025", "03-06T00:00"],
  ["de", "um 12:30 am 6. März 2025", "03-06T12:30"],
  ["de", "6 March 2025 12:30 am", "03-06T00:30"],
  ["de", "am Donnerstag, den 6. März 2025 um 14 Uhr", "03-06T14:00"],
  ["de", "am 6. März 2025 um 20.15 Uhr", "03-06T20:15"],
  ["ar", "6 آذار 2025", "03-06T00:00"],
  ["ru", "6 марта 2025 года в 14:30", "03-06T14:30"],
  ["sk", "st 5. 3. 2025", "03-05T00:00"],
  ["sk", "št 6. 3. 2025", "03-06T00:00"],
  ["hi", "६ मार्च २०२५", "03-06T00:00"],
  ["fa", "۶ مارس ۲۰۲۵", "03-06T00:00"],
  ["th", "6 มีนาคม 2025", "03-06T00:00"],
])("in %s, %j", (locale, text, expected) => expect(timeOf(text, { locale })).toBe(`2025-${expected}:00Z`));

test.each([
  ["fr", "6 mars à 14"],
  ["es", "6 de marzo a las 14"],
  ["es", "marzo del 25"],
  ["fr", "6 mars 2025 9 h - 17 h"],
])("in %s, no number of %j is taken for another part", (locale, text) => {
  expect(refusalOf(() => rangeOf(text, { locale, dateOrder: "DMY" })).code).toBe("INVALID_TIME");
});

test.each([
  ["th", "6 มีนาคม 2568"],
  ["th", "๖ มีนาคม พ.ศ. ๒๕๖๘"],
  ["th-TH", "29 ก.พ. 2567"],
  ["th", "2568-03-06T00:00:00Z"],
  ["th", "25680306"],
  ["th", "6/3/69"],
  ["fa", "1403/12/16"],
  ["fa", "۱۶ اسفند ۱۴۰۳"],
  ["ne", "२०८१-११-२२"],
  ["lo", "16/3/2568"],
  ["ps", "1403-02-31"],
  ["ar", "١٤٤٦/٠٩/٠٦"],
  ["en-u-ca-buddhist", "6 March 2568"],
])("in %s, the year of %j is ambiguous", (locale, text) => {
  for (const read of [timeOf, rangeOf])
    expect(refusalOf(() => read(text, { locale, dateOrder: "DMY" }))).toMatchObject({
      code: "AMBIGUOUS_TIME",
      message: expect.stringContaining("-u-ca-gregory"),
    });
});

test("a year of another calendar is refused under a pattern too, and read where the locale says Gregorian", () => {
  expect(refusalOf(() => timeOf("060369", { locale: "th", pattern: "ddMMyy" })).code).toBe("AMBIGUOUS_TIME");
  expect(momentOf("6 มีนาคม 2568", { locale: "th-u-ca-gregory" }).year).toBe(2568);
  expect(timeOf("tomorrow 10:00", { locale: "th" })).toBe("2023-07-16T10:00:00Z");
});

test("an import reads a locale's digits, and refuses its years", async () => {
  const { api } = await startHere(await newDatabase("embedded"));
  const arabic = "task,date,from,to\na,٠٦/٠٣/٢٠٢٥,٠٩:٠٠,١٠:٣٠\nb,٢٥/٠٣/٢٠٢٥,٠٩:٠٠,١٠:٠٠";
  expect((await api.import(arabic, "locale=ar")).preview[0]).toMatchObject({
    start: "2025-03-06T09:00:00Z",
    end: "2025-03-06T10:30:00Z",
  });
  const withLength = "name,date,time,hours\nd,٢٠٢٥/٠٣/١٦,٥:٠٠ م,١٫٥";
  expect((await api.import(withLength, "locale=ar")).preview).toMatchObject([
    { start: "2025-03-16T17:00:00Z", end: "2025-03-16T18:30:00Z" },
  ]);
  const thai = await api.import("name,start\nc,2568-03-06 09:00", "locale=th");
  expect([thai.status, JSON.stringify(thai)]).toEqual([422, expect.stringContaining("buddhist")]);
});
