/**
 * Learns a language's words from the dates that Intl writes in it: what changes with the month is the month's name.
 * It never calls formatToParts, which aborts the whole process on a pattern that V8 does not expect, as in Gaelic.
 */
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../time/names";

/** What a word can stand for. `mar` is both a month and a weekday in Spanish. */
export interface Meanings {
  month?: string;
  weekday?: string;
  half?: string;
  /** A word that only joins the parts of a date, such as `de`. */
  joinsDate?: boolean;
  /** A word that goes with a time of day, such as `um`. */
  joinsClock?: boolean;
  /** A word that may stand before a day, such as `le`. */
  opensDate?: boolean;
}

export type Entry = [word: string, meanings: Meanings];

export const WORD = /[\p{L}\p{M}]+|\d+/gu;

type Style = Intl.DateTimeFormatOptions;
type Write = (month: number, weekday: number, hour?: number) => string;

const WIDTHS = ["long", "short"] as const;
/** A month alone and a month with a day differ in many languages: `март`, `3 марта`. */
const DATE_STYLES: Style[] = [
  ...WIDTHS.flatMap((width): Style[] => [
    { month: width, year: "numeric" },
    { month: width, day: "numeric" },
    { month: width, weekday: width, day: "numeric", year: "numeric" },
  ]),
  { dateStyle: "full" },
  { dateStyle: "medium" },
];
const CLOCK_STYLES: Style[] = [
  { dateStyle: "full", timeStyle: "short" },
  { dateStyle: "medium", timeStyle: "short" },
  { hour: "numeric" },
  { hour: "numeric", hour12: true },
  { timeStyle: "short", hour12: true },
];

/** Days are from the 13th to the 19th of 2024, so that a month's number can be told from the others. */
const DAY_OR_YEAR = /2024|24|1[3-9]/g;

function writer(locale: string, style: Style): Write {
  const format = new Intl.DateTimeFormat(locale, {
    ...style,
    timeZone: "UTC",
    calendar: "gregory",
    numberingSystem: "latn",
  });
  return (month, weekday, hour = 9) => {
    const weekdayOf13th = new Date(Date.UTC(2024, month, 13)).getUTCDay() - 1;
    const day = 13 + ((weekday - weekdayOf13th + 7) % 7);
    return format.format(Date.UTC(2024, month, day, hour)).replace(DAY_OR_YEAR, "#");
  };
}

/** Each text, cut into the words that all begin with, those that differ, and those that all end with. */
function cutAtDifference(texts: string[]): [before: string, own: string, after: string][] {
  const lists = texts.map((text) => text.match(/[\p{L}\p{M}]+|\d+|./gsu) ?? []);
  const shortest = Math.min(...lists.map(({ length }) => length));
  const agreeAt = (at: number): boolean => lists.every((list) => list.at(at) === lists[0]!.at(at));
  let [head, tail] = [0, 0];
  while (head < shortest && agreeAt(head)) head++;
  while (head + tail < shortest && agreeAt(-1 - tail)) tail++;
  return lists.map((list) => [
    list.slice(0, head).join(""),
    list.slice(head, list.length - tail).join(""),
    list.slice(list.length - tail).join(""),
  ]);
}

function monthsIn(write: Write): Entry[] {
  return cutAtDifference(MONTH_NAMES.map((_name, month) => write(month, 0))).flatMap(
    ([before, own, after], index): Entry[] => {
      // Vietnamese numbers its months, as in "thg 3". Catalan's name holds its preposition.
      const forms = /^\d+$/.test(own)
        ? [before.split("#").at(-1)! + own + after.split("#")[0]!]
        : [own, own.replace(/^\p{L}{1,2}[ ’'](?!\d)/u, "")];
      return forms.map((form) => [form, { month: MONTH_NAMES[index] }]);
    },
  );
}

function weekdaysIn(write: Write): Entry[] {
  return cutAtDifference(WEEKDAY_NAMES.map((_name, weekday) => write(0, weekday))).map(([, own], index) => [
    own,
    { weekday: WEEKDAY_NAMES[index] },
  ]);
}

function halvesIn(write: Write): Entry[] {
  const texts = [9, 15].map((hour) => write(0, 0, hour).replace(/0?[39]|00/g, "#"));
  return cutAtDifference(texts).flatMap(([before, own, after], index): Entry[] => {
    // What both share can be part of the name: "a. m." and "p. m.".
    const whole = own && /[^#,]*$/.exec(before)![0] + own + /^[^#,]*/.exec(after)![0];
    return (own.length > 1 ? [whole, own] : [whole]).map((form) => [
      form,
      { half: index === 0 ? "am" : "pm" },
    ]);
  });
}

/** The words that stay whatever the date and the hour. */
function steadyWordsIn(write: Write): string[] {
  const [first, ...others] = [write(0, 0), write(3, 2, 15), write(7, 6)].map(
    (text): string[] => text.match(WORD) ?? [],
  );
  return first!.filter((word) => others.every((words) => words.includes(word)));
}

export function learnWords(locale: string): Entry[] {
  const dates = DATE_STYLES.map((style) => writer(locale, style));
  const clocks = CLOCK_STYLES.map((style) => writer(locale, style));
  const alone = WIDTHS.flatMap((width): Entry[] => {
    const [writeMonth, writeWeekday] = [writer(locale, { month: width }), writer(locale, { weekday: width })];
    return [
      ...MONTH_NAMES.map((month, index): Entry => [writeMonth(index, 0), { month }]),
      ...WEEKDAY_NAMES.map((weekday, index): Entry => [writeWeekday(0, index), { weekday }]),
    ];
  });
  const entries = [
    ...dates.flatMap(steadyWordsIn).map((word): Entry => [word, { joinsDate: true }]),
    ...clocks.flatMap(steadyWordsIn).map((word): Entry => [word, { joinsClock: true }]),
    ...clocks.flatMap(halvesIn),
    ...dates.flatMap((write) => [...monthsIn(write), ...weekdaysIn(write)]),
    ...alone,
  ];
  return entries
    .map(([word, meanings]): Entry => [word.replace(/^[^\p{L}\d]+|[^\p{L}\p{M}\d]+$/gu, ""), meanings])
    .filter(([word]) => /\p{L}/u.test(word));
}
