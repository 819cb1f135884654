/** Calendars as programs write them, which is not always as RFC 5545 says. */
import iconv from "iconv-lite";
import { calendarOf, codesOf, eventOf, spansIn } from "../support/files";
import { useService } from "../support/service";

const api = useService("embedded");
const event = (lines: string, uid = "a") => eventOf(`UID:${uid}|SUMMARY:${uid}|DURATION:PT1H|${lines}`);
const season = (kind: string, month: string, from: string, to: string) =>
  `BEGIN:${kind}|DTSTART:19700101T020000|RRULE:FREQ=YEARLY;BYMONTH=${month}|TZOFFSETFROM:${from}|TZOFFSETTO:${to}|END:${kind}`;
const zoneOf = (id: string, winter: string, summer: string) =>
  `BEGIN:VTIMEZONE|TZID:${id}|${season("STANDARD", "11;BYDAY=1SU", summer, winter)}|${season("DAYLIGHT", "3;BYDAY=2SU", winter, summer)}|END:VTIMEZONE`.replaceAll(
    "|",
    "\r\n",
  );
const inJuly = (zone: string, uid?: string) => event(`DTSTART;TZID=${zone}:20250703T090000`, uid);
const MONDAY = "DTSTART:20250303T090000Z";

test.each<[string, string | Buffer, string[], string[]?]>([
  [
    "its own EST, with summer time",
    calendarOf(zoneOf("EST", "-0500", "-0400"), inJuly("EST")),
    ["a 07-03T13:00"],
  ],
  [
    "its own zone under an inexact name",
    calendarOf(zoneOf("/x/Europe/Berlin", "-0500", "-0400"), inJuly("/x/Europe/Berlin")),
    ["a 07-03T13:00"],
  ],
  [
    "an old copy of an exact zone",
    calendarOf(zoneOf("Europe/Berlin", "-0500", "-0400"), inJuly("Europe/Berlin")),
    ["a 07-03T07:00"],
  ],
  [
    "two calendars with their own zones",
    [
      calendarOf(zoneOf("Home", "-0500", "-0400"), inJuly("Home")),
      calendarOf(zoneOf("Home", "-0800", "-0700"), inJuly("Home", "b")),
      calendarOf("X-WR-TIMEZONE:Asia/Tokyo", event("DTSTART:20250703T090000", "c")),
    ].join("\r\n"),
    ["c 07-03T00:00", "a 07-03T13:00", "b 07-03T16:00"],
  ],
  [
    "Outlook's shown names, with and without quotes",
    calendarOf(
      inJuly('"(UTC-06:00) Central Time (US & Canada)"'),
      inJuly("(UTC+01:00) Amsterdam, Berlin, Bern", "b"),
      inJuly("(GMT-07:00) Arizona", "c"),
    ),
    ["b 07-03T07:00", "a 07-03T14:00", "c 07-03T16:00"],
  ],
  [
    "such a name of no known place",
    calendarOf(inJuly("(UTC+03:00) Somewhere")),
    ["a 07-03T06:00"],
    ["UNKNOWN_ZONE"],
  ],
  [
    "a zone that it does not describe",
    calendarOf(inJuly("Customized Time Zone")),
    ["a 07-03T09:00"],
    ["UNKNOWN_ZONE"],
  ],
  ["an offset as a zone", calendarOf(inJuly("UTC+02")), ["a 07-03T07:00"]],
  ["an empty rule", calendarOf(event(`${MONDAY}|RRULE:`)), ["a 03-03T09:00"]],
  [
    "a count that says nothing",
    calendarOf(event(`${MONDAY}|RRULE:FREQ=WEEKLY;UNTIL=20250311T000000Z;COUNT=-1;BYDAY=;`)),
    ["a 03-03T09:00", "a 03-10T09:00"],
  ],
  [
    "a count and an until",
    calendarOf(event(`${MONDAY}|RRULE:FREQ=WEEKLY;UNTIL=20250311T000000Z;COUNT=5`)),
    ["a 03-03T09:00", "a 03-10T09:00"],
  ],
  [
    "events that share a UID",
    calendarOf(event(MONDAY), event("DTSTART:20250305T140000Z"), event(MONDAY)),
    ["a 03-03T09:00", "a 03-05T14:00"],
  ],
  [
    "two versions of an event",
    calendarOf(event("DTSTART:20250305T140000Z|SEQUENCE:2"), event(MONDAY)),
    ["a 03-05T14:00"],
  ],
  [
    "an override that a later version has excluded, and one that it has not",
    calendarOf(
      event(`${MONDAY}|RRULE:FREQ=WEEKLY;COUNT=3|EXDATE:20250310T090000Z|SEQUENCE:2`),
      event("DTSTART:20250311T150000Z|RECURRENCE-ID:20250310T090000Z|SEQUENCE:1"),
      event("DTSTART:20250318T150000Z|RECURRENCE-ID:20250317T090000Z|SEQUENCE:1"),
    ),
    ["a 03-03T09:00", "a 03-18T15:00"],
  ],
  [
    "a description that is too long",
    calendarOf(event(`${MONDAY}|DESCRIPTION:${"long ".repeat(3000)}`)),
    ["a 03-03T09:00"],
    ["TEXT_LEFT_OUT"],
  ],
  [
    "UTF-16, and folded keywords",
    iconv.encode(
      calendarOf(event("DTST| ART:20250303T090000Z")).replace("END:VEV", "END:V\r\n EV"),
      "utf-16le",
      { addBOM: true },
    ),
    ["a 03-03T09:00"],
  ],
])("%s", async (...[, file, expected, warnings = []]) => {
  expect(codesOf(await api.import(file, "timeZone=UTC"))).toEqual(warnings);
  expect((await spansIn(api)).map((span: string) => span.replace(/ \S+$/, ""))).toEqual(expected);
  expect(await api.import(file, "timeZone=UTC")).toMatchObject({ edit: null });
});

test("a fold may fall inside a character, and text that looks like a calendar's own stays text", async () => {
  const text = "DESCRIPTION:Use ;VALUE=DATE: or\r\n RRULE:FREQ=DAILY\r\nwhere it says so";
  const file = Buffer.from(
    calendarOf(eventOf(`UID:a|${MONDAY}|SUMMARY:R\xc3\r\n \xa9union|${text}`)),
    "latin1",
  );
  await api.import(file);
  expect(await api.list("title description")).toEqual([
    { title: "Réunion", description: "Use ;VALUE=DATE: orRRULE:FREQ=DAILY\nwhere it says so" },
  ]);
});

test("a bad event is known by its line, whatever was folded before it", async () => {
  const { problems, question } = await api.import(
    calendarOf(event(`${MONDAY}|DESCRIPTION:a| b| c`), event("DTSTART:soon", "b")),
  );
  expect([problems[0].row, question.parameter]).toEqual([11, "invalidRows"]);
});
