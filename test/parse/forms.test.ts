import { readDuration } from "../../src/parse/lengths/length";
import { UNMETERED } from "../../src/base/limits";
import { type Options, rangeOf, refusalOf, timeOf } from "../support/reading";

const NEW_YORK = { timeZone: "America/New_York" };
/** Expected times are written without their trailing zeros. */
const full = (time: string) => `${time}${"T00:00:00".slice(time.length - 10)}Z`;

// Now is Saturday 2023-07-15T17:03Z.
const READ: [string | number, string, Options?][] = [
  ["2024-W05-3", "2024-01-31"],
  ["2024W053T1030", "2024-01-31T10:30"],
  ["2024-060", "2024-02-29"],
  ["20170228T050137Z", "2017-02-28T05:01:37"],
  ["2016-12-31T23:59:60Z", "2016-12-31T23:59:59"],
  ["2024-02-29t24:00", "2024-03-01"],
  ["\u00a02024-03-10  10:00:00,5\u202f+0530 ", "2024-03-10T04:30:00.5"],
  ["2024-07-01T07:00Z[!Europe/Berlin][u-ca=iso8601]", "2024-07-01T07"],
  ["2024-11-03T01:30-05:00[America/New_York]", "2024-11-03T06:30"],
  ["2024-11-03T01:30", "2024-11-03T06:30", { ...NEW_YORK, disambiguation: "LATER" }],
  ["2018-11-04", "2018-11-04T03", { timeZone: "America/Sao_Paulo", disambiguation: "EARLIER" }],
  ["2024-H2", "2024-07-01"],
  ["q3 2024", "2024-07-01"],
  ["20170228", "2017-02-28"],
  ["201702280501", "2017-02-28T05:01"],
  ["2018-07-04 12:03:07.2911671 +0800 +08 m=+0.002000201", "2018-07-04T04:03:07.2911671"],
  ["2014-04-22 23:41:12.518845115 +0800 CST", "2014-04-22T15:41:12.518845115"],
  ["Fri, 09 Aug 2013 19:39:39 GMT", "2013-08-09T19:39:39"],
  ["Fri, 9 Aug 2013 19:39 -0700 (PDT)", "2013-08-10T02:39"],
  ["Sunday, 06-Nov-94 08:49:37 GMT", "1994-11-06T08:49:37"],
  ["Sun Nov  6 08:49:37 1994", "1994-11-06T08:49:37"],
  ["Thu May 31 00:00:01 +0000 2012", "2012-05-31T00:00:01"],
  ["Thu Apr 7 15:13:13 2005 -0700", "2005-04-07T22:13:13"],
  ["Mon Jan  2 03:04:05 PM MST 2006", "2006-01-02T22:04:05"],
  ["Mon Jan  2 15:04:05 +04 2006", "2006-01-02T11:04:05"],
  ["Tue Aug 19 1975 23:15:30 GMT+0200 (Central European Summer Time)", "1975-08-19T21:15:30"],
  ["8/19/1975, 11:15:30\u202fPM", "1975-08-19T23:15:30"],
  ["2016-02-04 14:32:17-0700", "2016-02-04T21:32:17"],
  ["1883-01-01 00:00:00-04:56:02", "1883-01-01T04:56:02"],
  ["Wed Dec 17 07:37:16 1997 PST", "1997-12-17T15:37:16"],
  ["[10/Oct/2000:13:55:36 -0700]", "2000-10-10T20:55:36"],
  ["2024-01-15 09:00 IST", "2024-01-15T03:30", { timeZone: "Asia/Kolkata" }],
  ["2024-01-15 09:00 CST", "2024-01-15T15"],
  ["2024-01-15 09:00 CST", "2024-01-15T01", { timeZone: "Asia/Shanghai" }],
  ["2024-01-15 09:00 Europe/Paris", "2024-01-15T08"],
  ["1717852417", "2024-06-08T13:13:37"],
  [1717852417000, "2024-06-08T13:13:37"],
  ["1717852417123456", "2024-06-08T13:13:37.123456"],
  ["1717852417123456789", "2024-06-08T13:13:37.123456789"],
  ["1717852417.25", "2024-06-08T13:13:37.25"],
  ["-1.5", "1969-12-31T23:59:58.5", { numbers: "UNIX_SECONDS" }],
  ["0", "1970-01-01", { numbers: "UNIX_SECONDS" }],
  ["45292.5", "2024-01-01T12", { numbers: "EXCEL" }],
  ["45292.333333333", "2024-01-01T13", { numbers: "EXCEL", ...NEW_YORK }],
  ["12/28/2015", "2015-12-28"],
  ["31-3-2014 UTC-8", "2014-03-31T08"],
  ["2014/3/31 UTC+1", "2014-03-30T23"],
  ["11/2/2013", "2013-11-02", { dateOrder: "MDY" }],
  ["11/2/2013", "2013-02-11", { dateOrder: "DMY" }],
  ["4/4/2013", "2013-04-04"],
  ["03.04.2024", "2024-04-03"],
  ["7 oct, 1970", "1970-10-07"],
  ["Oct. 7, 1970", "1970-10-07"],
  ["january, 2017", "2017-01-01"],
  ["2020-Jan-03", "2020-01-03"],
  ["September 17, 2012 UTC+7", "2012-09-16T17"],
  ["November 3rd, 1986 at 4:30pm", "1986-11-03T16:30"],
  ["the 3rd of november 1986, 12 a.m.", "1986-11-03"],
  ["NOW+1.5days-3.21hours", "2023-07-17T01:50:24"],
  ["now+1d-3w4mo+7y6h4m", "2030-02-23T23:07"],
  ["now-1M/M", "2023-06-01"],
  ["now-1m/m", "2023-07-15T17:02"],
  ["now-7d/d+8h", "2023-07-08T08"],
  ["now/w", "2023-07-09", { weekStart: "SUNDAY" }],
  ["2024-01-31 + 1 month", "2024-02-29"],
  ["2024-01-31+1d+1M", "2024-03-01"],
  ["2024-01-01T10:00+02:00-1d", "2023-12-31T08"],
  ["2024-01-01 + 0.1y", "2024-02-07"],
  ["2024-03-09T17:00Z + P1D", "2024-03-10T16", NEW_YORK],
  ["3 feb 2024 - 1µs", "2024-02-02T23:59:59.999999"],
  ["today", "2023-07-15"],
  ["2024-03-11 10:00 +90 min", "2024-03-11T11:30"],
  ["2024-03-11 10:00 +10 mon", "2025-01-11T10"],
  ["noon UTC -30 days", "2023-06-15T12"],
  ["today", "2023-07-15T12", { timeZone: "Pacific/Auckland" }],
  ["today", "2018-11-04T03", { timeZone: "America/Sao_Paulo", now: "2018-11-04T12:00" }],
  ["three days ago", "2023-07-12T17:03"],
  ["twenty-one minutes ago", "2023-07-15T16:42"],
  ["half an hour ago", "2023-07-15T16:33"],
  ["2 days ago at 5pm", "2023-07-13T17"],
  ["in 15 seconds", "2023-07-15T17:03:15"],
  ["in 1 hour and 30 minutes", "2023-07-15T18:33"],
  ["one year from now", "2024-07-15T17:03"],
  ["2 hours before noon tomorrow", "2023-07-16T10"],
  ["yesterday at 10am", "2023-07-14T10"],
  ["last sunday at 5:30pm", "2023-07-09T17:30"],
  ["next sunday at 22:45", "2023-07-16T22:45"],
  ["next monday at 10pm", "2023-07-17T22"],
  ["next saturday", "2023-07-22"],
  ["last saturday", "2023-07-08"],
  ["this wednesday", "2023-07-12"],
  ["this sunday", "2023-07-09", { weekStart: "SUNDAY" }],
  ["friday next week", "2023-07-21"],
  ["monday", "2023-07-10"],
  ["monday", "2023-07-17", { prefer: "FUTURE" }],
  ["saturday at 9am", "2023-07-22T09", { prefer: "FUTURE" }],
  ["next August", "2023-08-01"],
  ["next july", "2024-07-01"],
  ["last july", "2022-07-01"],
  ["last September", "2022-09-01"],
  ["next feb 29", "2024-02-29"],
  ["next December 25th at 7:30am UTC-7", "2023-12-25T14:30"],
  ["january", "2024-01-01", { prefer: "FUTURE" }],
  ["december 20", "2022-12-20", { prefer: "PAST" }],
  ["at 3pm", "2023-07-15T15"],
  ["noon tomorrow + 1 week", "2023-07-23T12"],
  ["next-week", "2023-07-17"],
  ["end of the month", "2023-08-01"],
  ["5 March of last year", "2022-03-05"],
  ["next year in march", "2024-03-01"],
  ["feb 29 next year at noon", "2024-02-29T12"],
  ["first monday of july", "2023-07-03"],
  ["first monday of july", "2024-07-01", { prefer: "FUTURE" }],
  ["the last Friday of the month", "2023-07-28"],
  ["2nd tuesday in november 2024", "2024-11-12"],
  ["100th day of 2024", "2024-04-09"],
  ["last day of q3 2024 at 5pm EST", "2024-09-30T22"],
  ["first day of next week", "2023-07-16", { weekStart: "SUNDAY" }],
  ["2 days after the first monday of next month", "2023-08-09"],
  ["tonight at 9", "2023-07-15T21"],
  ["last night at 11pm", "2023-07-14T23"],
  ["7:30 in the evening", "2023-07-15T19:30"],
  ["12:30 in the morning", "2023-07-15T00:30"],
  ["12:30 this afternoon", "2023-07-15T12:30"],
  ["next friday evening at 20:15 +02:00", "2023-07-21T18:15"],
  ["2020, Dec 1", "2020-12-01", { goLayout: "2006, Jan 2" }],
  [
    "2020-12-01T10:00:00.123456789+02:00",
    "2020-12-01T08:00:00.123456789",
    { goLayout: "2006-01-02T15:04:05Z07:00" },
  ],
  ["logs-2024_05_26.txt", "2024-05-26", { pattern: "'logs-'yyyy_MM_dd'.txt'" }],
  ["3/4/14 2:05 pm EST", "2014-04-03T19:05", { pattern: "d/M/yy h:mm a z" }],
  ["10.03.2024 02:30", "2024-03-10T02:30", { pattern: "dd.MM.yyyy HH:mm" }],
  ["04/29/1453", "1453-04-29", { pattern: "P" }],
  ["now-1d", "2023-07-14T17:03", { pattern: "yyyy" }],
];

test.each(READ.map(([input, expected, options]) => [input, options, expected] as const))(
  "%j with %j is %s",
  (input, options, expected) => {
    expect(timeOf(input, options)).toBe(full(expected));
  },
);

const REFUSED: [string | number, string, string, Options?][] = [
  ["3/4/2014", "AMBIGUOUS_TIME", "2014-04-03 (DMY) or 2014-03-04 (MDY). Set dateOrder"],
  ["2024-01-15 09:00 IST", "AMBIGUOUS_TIME", "+05:30"],
  ["45292", "AMBIGUOUS_TIME", "numbers"],
  ["31/3/14", "AMBIGUOUS_TIME", "1914 or 2014"],
  ["31/3/45", "AMBIGUOUS_TIME", "1945 or 2045", { dateOrder: "DMY" }],
  ["9:00-10:00", "AMBIGUOUS_TIME", "two times"],
  ["2024-03-10d", "AMBIGUOUS_TIME", "stray unit"],
  ["05:30", "AMBIGUOUS_TIME", "5 am or 5 pm", { pattern: "hh:mm" }],
  ["Feb 30 2024", "INVALID_TIME", "February 2024 has 29 days"],
  ["20240230120000", "INVALID_TIME", "February 2024 has 29 days"],
  ["feb 29", "INVALID_TIME", "February 2023 has 28 days"],
  ["2023-366", "INVALID_TIME", "365 days"],
  ["2024-W53", "INVALID_TIME", "52 ISO weeks"],
  ["2024-13", "INVALID_TIME", "no month 13"],
  ["2024-Q5", "INVALID_TIME", "Q1 to Q4"],
  ["2024-01-01T24:01", "INVALID_TIME", "24:00"],
  ["2024-01-01T10:00:00.1234567891", "INVALID_TIME", "nanosecond"],
  ["2024-07-01T09:00+01:00[Europe/Berlin]", "INVALID_TIME", "+02:00"],
  ["2024-07-01[u-ca=hebrew]", "INVALID_TIME", "calendar"],
  ["Mon, 09 Aug 2013 19:39:39 GMT", "INVALID_TIME", "is a Friday"],
  ["13pm", "INVALID_TIME", "1 to 12"],
  ["29 feb last year", "INVALID_TIME", "February 2022 has 28 days"],
  ["fifth monday of february", "INVALID_TIME", "too few"],
  ["32nd day of next month", "INVALID_TIME", "too few"],
  ["last friday of tomorrow", "INVALID_TIME", "whole week"],
  ["9am this evening", "INVALID_TIME", "not in the evening"],
  ["tonight at 1:30", "AMBIGUOUS_TIME", "on the next"],
  ["midnight tonight", "AMBIGUOUS_TIME", "on the next"],
  ["next week at 5pm", "INVALID_TIME", "no single day"],
  ["60", "INVALID_TIME", "never was", { numbers: "EXCEL" }],
  ["now+8000y", "INVALID_TIME", "out of range"],
  ["now+99999999999999999999999d", "INVALID_TIME", "out of range"],
  ["start+1d", "INVALID_TIME", "no start"],
  ["2024-01-13", "INVALID_TIME", "no month 13", { pattern: "yyyy-dd-MM" }],
  ["2024-01-13", "INVALID_TIME", "does not fit", { pattern: "dd/MM/yyyy" }],
  ["13/01/24", "INVALID_TIME", "does not fit", { pattern: "dd/MM/yyyy" }],
  ["2024-07-01[Mars/Olympus]", "INVALID_TIME_ZONE", "Mars/Olympus"],
  ...[
    "",
    "banana 3pm",
    "3pm banana",
    "next",
    "now+",
    "now+1",
    "2024-01-01 +1",
    "oct 7 1970 1971",
    "tomorrow yesterday",
    "3pm 4pm",
    "2024-01-01T",
    "1e9",
    "tonight",
    "5 this morning",
    "first day of start",
  ].map((input): [string, string, string] => [input, "INVALID_TIME", "no known form"]),
];

test.each(REFUSED.map(([input, code, words, options]) => [input, options, code, words] as const))(
  "%j with %j gets %s",
  (input, options, code, words) => {
    const { message, ...error } = refusalOf(() => timeOf(input, options));
    expect(error.code).toBe(code);
    expect(message).toContain(JSON.stringify(input));
    expect(message).toContain(words);
  },
);

test("numbers past 2^53, long inputs and bad layouts are refused", () => {
  expect(refusalOf(() => timeOf(2 ** 60))).toMatchObject({
    code: "INVALID_TIME",
    message: expect.stringContaining("string"),
  });
  expect(timeOf("2024".padEnd(256))).toBe(full("2024-01-01"));
  expect(refusalOf(() => timeOf("2024".padEnd(257))).code).toBe("LIMIT_EXCEEDED");
  for (const options of [
    { pattern: "YYYY-MM-DD" },
    { pattern: "logs-yyyy" },
    { goLayout: "none" },
    { pattern: "yyyy", goLayout: "2006" },
  ]) {
    expect(refusalOf(() => timeOf("2024", options)).code).toBe("BAD_USER_INPUT");
  }
});

test.each<[string, string, string, string?]>([
  ["last year", "2022-01-01", "2023-01-01"],
  ["last quarter", "2023-04-01", "2023-07-01"],
  ["next week", "2023-07-17", "2023-07-24"],
  ["last 7 days", "2023-07-08T17:03", "2023-07-15T17:03"],
  ["now-1M/M", "2023-06-01", "2023-07-01"],
  ["today - 1d", "2023-07-14", "2023-07-15"],
  ["now", "2023-07-15T17:03", "2023-07-15T17:03"],
  ["2020-W01", "2019-12-30", "2020-01-06"],
  ["2024-Q1", "2023-12-31T23", "2024-03-31T22", "Europe/Berlin"],
  ["2024-03-10", "2024-03-10T05", "2024-03-11T04", "America/New_York"],
  ["31/3/2014", "2014-03-31", "2014-04-01"],
  ["2024/2026", "2024-01-01", "2026-01-01"],
  ["2024-01-31/P1M", "2024-01-31", "2024-02-29"],
  ["P1M/2024-03-31", "2024-02-29", "2024-03-31"],
  ["now-7d/d/now/d", "2023-07-08", "2023-07-15"],
  ["2024-01-01[Europe/Paris]/2024-01-02[Europe/Paris]", "2023-12-31T23", "2024-01-01T23"],
  ["from 3 feb 2022 until 6 oct 2022", "2022-02-03", "2022-10-06"],
  ["3 feb to 6 oct 2021", "2021-02-03", "2021-10-06"],
  ["last year to july", "2022-01-01", "2023-07-01"],
  ["2 years ago at 9:00 +0100 to july", "2021-07-15T08", "2023-07-01", "UTC"],
  ["3 feb to 2 years from now at 9:00 +0100", "2023-02-03", "2025-07-15T08", "UTC"],
  ["10pm until 6am tomorrow", "2023-07-15T22", "2023-07-16T06"],
  ["9am to 5pm yesterday", "2023-07-14T09", "2023-07-14T17"],
  ["dec 20 to jan 5", "2023-12-20", "2024-01-05"],
  ["yesterday 9am to 5pm", "2023-07-14T09", "2023-07-14T17"],
  ["3 march to 5 april next year", "2024-03-03", "2024-04-05"],
  ["monday to friday next week", "2023-07-17", "2023-07-21"],
  ["monday to next friday", "2023-07-10", "2023-07-21"],
  ["first monday of july to last friday of august 2025", "2025-07-07", "2025-08-29"],
  ["tomorrow from 9am to 5pm", "2023-07-16T09", "2023-07-16T17"],
  ["2024-03-10 between 09:00 and 17:00", "2024-03-10T13", "2024-03-10T21", "America/New_York"],
  ["9:00 to 5pm", "2023-07-15T09", "2023-07-15T17"],
  ["07:30 to 9:30pm", "2023-07-15T07:30", "2023-07-15T21:30"],
  ["between 2024-01-01 and start+1w", "2024-01-01", "2024-01-08"],
  ["from tuesday at 5pm -12:00 until thursday 23:52 +14:00", "2023-07-12T05", "2023-07-13T09:52"],
])("the range %s runs from %s to %s", (...[input, start, end, timeZone]) => {
  const range = rangeOf(input, { timeZone });
  expect([range.start.toString(), range.end.toString()]).toEqual([full(start), full(end)]);
});

test("a two-digit year is shared with the other end of a range", () => {
  const range = rangeOf("3/2/21 to 6 oct", { dateOrder: "DMY" });
  expect(range.end.toString()).toBe("2021-10-06T00:00:00Z");
});

test.each([
  ["2024-02-01/2024-01-01", "END_BEFORE_START"],
  ["3/4/2014", "AMBIGUOUS_TIME"],
  ["3/4/2014 to 2015", "AMBIGUOUS_TIME"],
  ["9am to 5pm tomorrow", "AMBIGUOUS_TIME"],
  ["7:30 to 9:30pm", "AMBIGUOUS_TIME"],
  ["tomorrow from 7:30 to 9:30 in the evening", "AMBIGUOUS_TIME"],
  ["2024-02-30/P1D", "INVALID_TIME"],
  ["P1D/P1D", "INVALID_TIME"],
  ["2024-01-01/05", "INVALID_TIME"],
  ["from monday", "INVALID_TIME"],
  ["9999", "INVALID_TIME"],
])("the range %s gets %s", (input, code) => {
  expect(refusalOf(() => rangeOf(input)).code).toBe(code);
});

test.each([
  ["P1Y2M", 14, 0, 0n],
  ["-P1W2DT0,5S", 0, -9, -500_000_000n],
  ["1h30m", 0, 0, 5_400_000_000_000n],
  ["1.5 days", 0, 1, 43_200_000_000_000n],
  ["-3w", 0, -21, 0n],
  ["1M - 1d 1ns", 1, -1, -1n],
])("the length %s", (input, months, days, nanos) => {
  expect(readDuration(input, UNMETERED)).toEqual({ months, days, nanos });
});

test.each(["", "P", "PT", "5", "1 banana", "1h 3", "0.5ns"])("%j is not a length", (input) => {
  expect(refusalOf(() => readDuration(input, UNMETERED)).code).toBe("INVALID_TIME");
});
