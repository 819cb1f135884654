import { useService } from "../support/service";

const api = useService();
const DURING = "2025-01-01/2026-01-01";
const short = ({ start }: any) => start.slice(5, 16);

async function occurrences(every: string) {
  const query = `query ($every: String!) { occurrences(every: $every, during: "${DURING}") { start } }`;
  return (await api.get(query, { every })).map(short);
}

async function imported(lines: string) {
  const file = `BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nUID:a\r\n${lines}\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n`;
  expect(await api.import(file, `during=${DURING}`)).toMatchObject({ status: 200 });
  return (await api.get("{ intervals(first: 1000) { nodes { start } } }")).nodes.map(short);
}

const weekly = (count: number) =>
  Array.from({ length: count }, (_, week) => new Date(Date.UTC(2025, 0, 7 + week * 7)));
const exdates = weekly(51)
  .slice(1)
  .map((day) => `EXDATE;TZID=Europe/Paris:${day.toISOString().slice(0, 10).replaceAll("-", "")}T080000`);

test.each([
  [
    "a start that the rule would not give counts",
    "DTSTART:20250304T070000Z|RRULE:FREQ=WEEKLY;BYDAY=TH;COUNT=2",
    ["03-04T07:00", "03-06T07:00"],
  ],
  ["it may be the only one", "DTSTART:20250304T070000Z|RRULE:FREQ=WEEKLY;BYDAY=TH;COUNT=1 ", ["03-04T07:00"]],
  [
    "it counts when it is excluded",
    "DTSTART:20250304T070000Z|RRULE:FREQ=WEEKLY;BYDAY=TH;COUNT=2|EXDATE:20250304T070000Z",
    ["03-06T07:00"],
  ],
  [
    "it counts before the range",
    "DTSTART:20241231T070000Z|RRULE:FREQ=WEEKLY;BYDAY=TH;COUNT=2",
    ["01-02T07:00"],
  ],
  [
    "it comes with UNTIL too",
    "DTSTART:20250304T070000Z|RRULE:FREQ=WEEKLY;BYDAY=TH;UNTIL=20250307",
    ["03-04T07:00", "03-06T07:00"],
  ],
  [
    "folded lines",
    "DTSTART:2025030|\t4T070000|RRULE:| FREQ=WEEKLY;BYDAY=TU,| TH;COUNT=2",
    ["03-04T07:00", "03-06T07:00"],
  ],
  [
    "a quoted zone",
    'DTSTART;TZID="Europe/Paris":20250329T090000|RRULE:FREQ=DAILY;COUNT=2',
    ["03-29T08:00", "03-30T07:00"],
  ],
  [
    "a Windows zone",
    "DTSTART;TZID=W. Europe Standard Time:20250701T090000|RRULE:FREQ=DAILY;COUNT=1",
    ["07-01T07:00"],
  ],
  [
    "fifty EXDATEs",
    `DTSTART;TZID=Europe/Paris:20250107T080000|RRULE:FREQ=WEEKLY|${exdates.join("|")}`,
    ["01-07T07:00", "12-30T07:00"],
  ],
  [
    "RDATEs alone, floating in the start's zone",
    "DTSTART;TZID=Asia/Tokyo:20250304T090000|RDATE:20250301T090000|RDATE;VALUE=PERIOD:20250305T100000Z/PT1H",
    ["03-01T00:00", "03-04T00:00", "03-05T10:00"],
  ],
  [
    "a date excludes its local day",
    "DTSTART;TZID=Asia/Tokyo:20250304T080000|RRULE:FREQ=DAILY;COUNT=2|EXDATE;VALUE=DATE:20250304",
    ["03-04T23:00"],
  ],
  [
    "whole days ignore BYHOUR",
    "DTSTART;VALUE=DATE:20250304|RRULE:FREQ=DAILY;BYHOUR=9,17;COUNT=2",
    ["03-04T00:00", "03-05T00:00"],
  ],
])("occurrences and the import agree: %s", async (_name, written, expected) => {
  const lines = written.replaceAll("|", "\r\n");
  expect([await occurrences(lines), await imported(lines)]).toEqual([expected, expected]);
});

test.each([
  "DTSTART:20250304T090000 RRULE:FREQ=WEEKLY;COUNT=2",
  "DTSTART:20250304T090000 FREQ=WEEKLY;COUNT=2",
  "\n  DTSTART:20250304T090000\n  RRULE:FREQ=WEEKLY;COUNT=2\n",
  "DTSTART:20250304 FREQ=WEEKLY;BYHOUR=9;COUNT=2",
])("occurrences also takes the loose form %j", async (every) => {
  expect(await occurrences(every)).toEqual(["03-04T09:00", "03-11T09:00"]);
});

test.each([
  ["RRULE:FREQ=DAILY\nRRULE:FREQ=WEEKLY", /one RRULE.*BAD_USER_INPUT/],
  ["DTSTART:20250304T090000\nDTEND:20250304T100000\nRRULE:FREQ=DAILY", /DTEND.*BAD_USER_INPUT/],
  ["DTSTART;TZID=Nowhere:20250304T090000\nRRULE:FREQ=DAILY", /INVALID_TIME_ZONE/],
  [`RRULE:FREQ=DAILY${"\nEXDATE:20250304".repeat(7000)}`, /100,000.*LIMIT_EXCEEDED/],
])("refusal %#", (every, refusal) => expect(occurrences(every)).rejects.toThrow(refusal));
