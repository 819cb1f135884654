import fc from "fast-check";
import { seeded } from "../support/arbitraries";
import { NOW, RANGES, TIMES } from "./typed-forms";
import { findTimes } from "../../src/parse/prose/find-times";
import { type Options, rangeOf, readerFor, refusalOf } from "../support/reading";

// Now is Saturday 2023-07-15T17:03Z.
const find = (text: string, options?: Options) => findTimes(text, undefined, readerFor(options));

test.each<[string, string[], Options?]>([
  ["Ship on 3 feb 2024, review tomorrow.", ["3 feb 2024", "tomorrow"]],
  ["😀 Closed from 3 feb 2022 to 6 oct 2022 (see 2024-Q1).", ["from 3 feb 2022 to 6 oct 2022", "2024-Q1"]],
  [
    "Call next monday at 10pm EST, or in 2 hours; it broke three days ago.",
    ["next monday at 10pm EST", "in 2 hours", "three days ago"],
  ],
  [
    "ts=2024-03-10T09:30:00.123Z took 15 ms\nFri, 09 Aug 2013 19:39:39 GMT ok",
    ["2024-03-10T09:30:00.123Z", "Fri, 09 Aug 2013 19:39:39 GMT"],
  ],
  ['1.2.3.4 - - [10/Oct/2000:13:55:36 -0700] "GET /"', ["10/Oct/2000:13:55:36 -0700"]],
  ["We may march, the sun is out; order 2024 units on 555-1234 in May or in 2025.", ["May", "2025"]],
  ["Neither Feb 30 2024, nor 3/4/2014 at 5pm, nor the last week of term.", []],
  ["It was 3/4/2014.", ["3/4/2014"], { dateOrder: "DMY" }],
  [
    "a/logs-2024_05_26.txt and logs-2024_13_01.txt",
    ["logs-2024_05_26.txt"],
    { pattern: "'logs-'yyyy_MM_dd'.txt'" },
  ],
])("%j", (...[text, expected, options]) => {
  const mentions = find(text, options);
  expect(mentions.map((mention) => mention.text)).toEqual(expected);
  expect(mentions.map(({ index }) => index)).toEqual(expected.map((words) => text.indexOf(words)));
});

test.each<[string, string[], Options?]>([
  ["Well...3 March 2025 was fine", ["3 March 2025"]],
  ["So…next friday at 5pm", ["next friday at 5pm"]],
  ["Date:3 March 2025", []],
  ["On 3... March 2025", []],
  ["On 1...5 March 2025", []],
  ["tomorrow... 5pm", []],
  ["March 3…March 5, 2024", ["March 5, 2024"]],
  ["Open 9am…5pm tomorrow", ["5pm tomorrow"]],
  ["Tuesday · March 4 · 7pm", []],
  ["**March 3**, 2024", []],
  ["**Tomorrow** at 5pm", []],
  ['"2025-03-03","10:00:00"', []],
  ["Sales for last month to date", []],
  ["Posted 6:41 PM · Mar 3, 2025", []],
  ["Posted Mar 3, 2025 | at 6 pm", []],
  ["March 3 • 2019", []],
  ["March 3 🕒 5pm", []],
  ["2025-03-03 10:00 | EST", []],
  ["Posted Mar 3, 2025 · 5 min read", ["Mar 3, 2025"]],
  ["| 2025-03-03 | 5 | 2025-03-04T10:00:00Z | 200 |", ["2025-03-03", "2025-03-04T10:00:00Z"]],
  ["Issued 4 March 2568 BE in Bangkok", []],
  ["Issued 4 March 1446 ah", []],
  ["Issued 4 March B.E. 2568", []],
  ["Will 4 March 2025 be fine? IT WILL BE 5 March 2025", ["4 March 2025", "5 March 2025"]],
  ["See you 12 March 11 o clock", [], { dateOrder: "DMY" }],
  ["On March 12, 11 guests came", [], { dateOrder: "MDY" }],
  ["Signed 12 March 11.", ["12 March 11"], { dateOrder: "DMY" }],
  ["Shows on 11-12 June at 8pm", []],
  ["في ٦ مارس 2025", [], { locale: "ar" }],
  ["Signé le 6 mars 2025.", ["6 mars 2025"], { locale: "fr" }],
])("no part of a time is dropped from %j", (...[text, expected, options]) => {
  expect(find(text, options).map((mention) => mention.text)).toEqual(expected);
});

test.each([
  ["Pay on the last friday of the month.", "last friday of the month"],
  ["Due the last day of february 2024", "last day of february 2024"],
  ["It is the second tuesday in november", "second tuesday in november"],
  ["Signed 5 march of last year", "5 march of last year"],
  ["See you tomorrow evening at 8:30", "tomorrow evening at 8:30"],
  ["It broke last night at 11pm", "last night at 11pm"],
  ["Open tomorrow from 9am to 5pm", "tomorrow from 9am to 5pm"],
  ["Shut on march 3 2024 between 2pm and 4pm", "march 3 2024 between 2pm and 4pm"],
])("takes the whole phrase in %j", (text, phrase) => {
  expect(find(text).map((mention) => mention.text)).toEqual([phrase]);
});

test.each([
  "the second tuesday",
  "a week on monday",
  "the following march",
  "last friday of Ramadan",
  "monday after next",
  "monday the 5th",
  "the monday before Easter",
  "half past 3pm",
  "ten to 5pm",
  "that evening at 7:30",
  "the next morning at 9:15",
  "5 May of the following year",
  "the next day",
  "5pm the next day",
  "10:30 pacific",
  "9am New York time",
  "two hundred and five days ago",
  "in two hours and a half",
  "15 March 1044 BC",
  "7:30 to 9:30pm",
  "every monday",
  "June 4, 212 BC",
  "April 12 - 31, 2023",
  "17 March 11 o'clock",
  "tomorrow at 5",
  "3 March 10:30 MEZ",
  "5pm in Tokyo",
  "mid-March at 5pm",
  "the week after 3 March",
  "Friday - 5pm",
  "at midnight tonight",
])("takes no piece of %j", (phrase) => {
  expect(find(`Said today: ${phrase}.`).map((mention) => mention.text)).toEqual(["today"]);
});

test.each([
  ["Tomorrow we meet at 5pm", ["Tomorrow"]],
  ["Today we meet at 5pm", ["Today", "5pm"]],
  ["Tomorrow is off. Call at 5pm", ["Tomorrow", "5pm"]],
  ["Lunch at noon and dinner tomorrow at 7pm", ["noon", "tomorrow at 7pm"]],
  ["Good morning, 10:30 works", ["10:30"]],
  ["Moved from friday to monday", ["from friday to monday"]],
  ["At 5pm we leave for tomorrow", ["tomorrow"]],
  ["March 3 or March 5, 2019", ["March 5, 2019"]],
  ["Monday, Tuesday and Friday", ["Monday", "Tuesday", "Friday"]],
  ["These 3 may fail tomorrow", ["tomorrow"]],
  ["Call us tomorrow, we are open 24/7", ["tomorrow"]],
  ["7 2024-03-10 09:30:00 200 GET /", ["2024-03-10 09:30:00"]],
  ["2024-01-01 2024-02-01", ["2024-01-01", "2024-02-01"]],
  ["It was Monday of course", ["Monday"]],
])("keeps the times that stand alone in %j", (text, expected) => {
  expect(find(text).map((mention) => mention.text)).toEqual(expected);
});

test("takes 100,000 characters and no more", () => {
  expect(find("today".padStart(100_000))[0].index).toBe(99_995);
  expect(refusalOf(() => find("today".padStart(100_001))).code).toBe("LIMIT_EXCEEDED");
});

const form = fc.constantFrom(
  ...TIMES.map(([input, , options]) => ({ input, options })),
  ...RANGES.map(([input, , , options]) => ({ input, options })),
);
const PROSE = [
  "We met # and talked",
  "The deadline is #.",
  "Note: # works for me",
  "Booked (#), please confirm",
  'She wrote "#" twice',
  "#",
  "Fine.\n#\nThanks",
];
const spanOf = ({ start, end }: any) => `${start}/${end}`;

test("any form that is read alone is found whole in prose", () => {
  const missed = fc
    .sample(fc.tuple(form, fc.constantFrom(...PROSE)), seeded(2000))
    .flatMap(([{ input, options }, prose]) => {
      // A fraction is a date only after a preposition.
      const text = prose.replace("#", input === "6/9" ? "on 6/9" : input);
      const found = find(text, { now: NOW, ...options }).map(({ range }) => spanOf(range));
      return found.join() === spanOf(rangeOf(input, { now: NOW, ...options })) ? [] : [input];
    });
  expect([...new Set(missed)]).toEqual([]);
});

test("with a stray number, era or zone beside it, a form is read whole or not at all", () => {
  const stray = fc.constantFrom(
    "7 #",
    "# 7",
    "# 1999",
    "212 #",
    "#, 45",
    "# BC",
    "# AD",
    "# EST",
    "# (CET)",
    "# +02:00",
    "# NZT",
    "# Asia/Tokyo",
    "# - 31",
    "# at 11",
  );
  const misread = fc.sample(fc.tuple(form, stray), seeded(3000)).flatMap(([{ input, options }, beside]) => {
    const phrase = beside.replace("#", input);
    // A timestamp has no room for another number.
    const isWhole = (text: string) =>
      text.length >= phrase.length - "about the ".length &&
      phrase.endsWith(text) &&
      !/^\d+ /.test(phrase.slice(0, -text.length));
    const isTimestamp = (text: string) =>
      /\d:\d\d:\d\d/.test(input) && text === input && !/[A-Z+]/.test(beside);
    return find(`We met ${phrase} and talked`, { now: NOW, ...options }).flatMap(({ text }) =>
      isWhole(text) || isTimestamp(text) ? [] : [`${phrase} => ${text}`],
    );
  });
  expect([...new Set(misread)]).toEqual([]);
});

test.each([
  "On March 3 1500 people came.",
  "March 3 2000 tickets were sold",
  "3 March 1200 guests",
  "May 1500 units",
  "March 3, 1500 people",
  "On March 3 1975 runners finished",
  "On March 3 1234 new users joined",
  "On March 3 2000 were hurt",
  "It fails in 2000 cases",
  "Room 1204 March 3",
  "Paid 3 March 2025 10.30 EUR",
  "Paid 03.03.2025 12.50 € in cash",
  "in March 20 people left",
  "In 2 hours 30 people left",
])("a count is no part of a time in %j", (text) => expect(find(text)).toEqual([]));

test.each([
  ["On March 3 2024 we shipped", "March 3 2024"],
  ["March 3, 1985 was cold", "March 3, 1985"],
  ["On March 3, 1985 police arrived", "March 3, 1985"],
  ["March 2024 sales rose", "March 2024"],
  ["See the May 2000 report", "May 2000"],
  ["On March 3, 2000 Microsoft shipped", "March 3, 2000"],
  ["On 14 October 1066 William won", "14 October 1066"],
  ["It was 3 March 1500.", "3 March 1500"],
])("a year is kept in %j", (text, date) => expect(find(text).map((mention) => mention.text)).toEqual([date]));
