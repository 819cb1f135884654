/** Sorts the words of a text by the part that each could play in a time. */
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { isCityOfZone } from "../../time/zones/names";
import { isAbbreviation } from "../clock/zone-abbreviations";
import { hasOtherDigits } from "../language/digits";
import type { Language } from "../language/language";
import { lengthUnit } from "../lengths/length";
import { NUMBER_WORDS, ORDINAL_WORDS } from "../lengths/number-words";

export type Role =
  /** These say something of a time by themselves. */
  | "date"
  | "day"
  | "month"
  | "weekday"
  | "clock"
  | "part"
  | "unit"
  | "number"
  | "zone"
  | "era"
  /** Changes the time after it: "next", "every", "mid". */
  | "modifier"
  /** Joins two parts: "at", "of", a dash. */
  | "link"
  /** Part time and part not, such as "mid-March". It is in no mention, and casts doubt on its neighbours. */
  | "mixed";

export interface Word {
  /** Without the punctuation around it, in lower case. */
  readonly key: string;
  readonly written: string;
  readonly start: number;
  readonly end: number;
  /** Undefined for a word that is no part of any time. */
  readonly role: Role | undefined;
  /** What follows it. No time runs across a `break`, and a `stop` also ends the sentence. */
  readonly then: "space" | "comma" | "bracket" | "break" | "stop";
}

const LISTED: [Role, string][] = [
  ["day", "today tomorrow yesterday tmrw now"],
  ["clock", "noon midday midnight am pm a.m p.m o'clock o’clock oclock"],
  ["part", "morning afternoon evening night tonight mornings afternoons evenings nights"],
  ["unit", "weekend weekends weekday weekdays half-year"],
  ["number", "half hundred thousand million dozen couple few several"],
  [
    "era",
    "bc bce b.c b.c.e a.d c.e b.e a.h s.h b.s o.s พ.ศ هـ ه.ش anno buddhist hijri hijra saka reiwa heisei showa minguo",
  ],
  [
    "modifier",
    "this next last previous past current coming upcoming following preceding prior every each other same final mid early late start end beginning middle eve",
  ],
  [
    "link",
    "at on of the in and or a an to until till til through thru from between before after ago later earlier hence about around approximately roughly just right that up including + - -- – — ~ @ & /",
  ],
];
const ROLES = new Map(
  LISTED.flatMap(([role, words]) => words.split(" ").map((word) => [word, role] as const)),
);

/** The letters that stand beside digits in a time. */
const AFFIX =
  /^(?:st|nd|rd|th|er|[ap]|t|z|w|pt|ad|ce|bce?|u|ca|[年月日号時时点點半分秒년월일시분초반上下午前後]+)$/;
const HTTP_METHODS = /^(?:GET|PUT|POST|CONNECT)$/;

function roleOfName(key: string, written: string, language: Language | undefined): Role | undefined {
  const meanings = language?.meaningsOf(key);
  // A word that only opens a date, such as "le", is no part of the mention.
  const foreign = meanings && Object.keys(meanings).join() !== "opensDate" ? meanings : undefined;
  if (MONTH_NUMBERS.has(key) || (foreign?.month && !ROLES.has(key))) return "month";
  if (WEEKDAY_NUMBERS.has(key) || foreign?.weekday) return "weekday";
  if (ROLES.has(key)) return ROLES.get(key);
  if (key === "second") return "unit";
  if (NUMBER_WORDS.has(key) || ORDINAL_WORDS.has(key)) return "number";
  if (foreign) return "link";
  if (written === "AD" || written === "CE") return "era";
  // "eat", "west" and "cat" are zones only in capitals.
  if (
    isAbbreviation(key) &&
    (written === written.toUpperCase() || /^(?:utc|gmt|[ecmp][sd]t|ces?t|jst)$/.test(key))
  )
    return "zone";
  return lengthUnit(key) ? "unit" : undefined;
}

/** For a word of several pieces, or with digits. */
function roleOfCompound(key: string, written: string, language: Language | undefined): Role | undefined {
  if (/^(?:[A-Z][a-z]+|US)\/[A-Z]/.test(written) || /^(?:utc|gmt)?[+-]\d[\d:]*$/.test(key)) return "zone";
  if (/^\d+(?:\.\d+)?(?:st|nd|rd|th|er)?$|^['’]\d\d$/.test(key)) return "number";
  if (/^[$€£#]|%$/.test(key)) return undefined;
  const names = key.replace(/\[.*\]/, "").match(/\p{L}+/gu) ?? [];
  const roles = names.map(
    (name) => roleOfName(name, name.toUpperCase(), language) ?? (AFFIX.test(name) ? "link" : undefined),
  );
  if (roles.includes(undefined))
    return roles.some((role) => role === "month" || role === "weekday" || role === "day") ||
      /^\d\d?:\d\d/.test(key)
      ? "mixed"
      : undefined;
  if (/^~?\d\d?(?::\d|h\d\d$|(?:\.\d\d)?[ap]\.?m|-\d\d?(?::\d\d)?[ap]\.?m)/.test(key)) return "clock";
  if (roles.length > 0 && roles.every((role) => role === "number")) return "number";
  if (/^[+~-]?[\d.]+\p{L}/u.test(key) && roles.every((role) => role === "unit")) return "unit";
  return /\d/.test(key) || roles.some((role) => role !== "link" && role !== "modifier") ? "date" : undefined;
}

/** Beside a clock these could name a zone, though we cannot read them: "Pacific", "Tokyo", "New York time". */
function couldNameZone(written: string, following: string): boolean {
  if (/^(?:eastern|central|mountain|pacific|atlantic|zulu)$/i.test(written)) return true;
  if (!/^\p{Lu}/u.test(written) || written === "Local") return false;
  return (
    /^(?: \p{Lu}\p{L}+){0,2} [Tt]ime\b/u.test(following) ||
    isCityOfZone(written) ||
    isCityOfZone(`${written} ${following.split(/\W+/)[1]}`)
  );
}

const OPENERS = "([{<\"'“‘*_`";
const CLOSERS = ".,;:!?)]}>\"'”’*_`";
const LONGEST_WORD = 100;
const CHUNK =
  /([–—]|(?:(?!\.\.)[^\s—–=|·•…,(]|(?<=:\d\d),(?=\d)|(?<=\d),(?=\d{3}\b)|(?<=\d)(?:\.{2,}|…)(?=\d)|(?<!\S)\()+,?|[,(])((?:[\s=|·•…]|\.{2,})*)/g;

function whatFollows(punctuation: string, gap: string, isShortened: boolean): Word["then"] {
  const marks = isShortened ? punctuation.slice(1) : punctuation;
  if (/[.!?]/.test(marks)) return "stop";
  if (/[^,)\]]/.test(marks) || /[\S\n\r]/.test(gap)) return "break";
  return marks === "" ? "space" : marks.includes(",") ? "comma" : "bracket";
}

/** These are also everyday words, so they name an era only beside a year, and beside one of ours only in capitals. */
function namesEra(written: string, previous: Word | undefined, following: string): boolean {
  if (!/^(?:be|ah|sh|hs|ap|bs|vs|ec|os|bp|h)$/i.test(written)) return false;
  const year = /\b\d{3,4}$/.exec(previous?.key ?? "") ?? /(?<=^ )\d{3,4}\b/.exec(following);
  return year !== null && (written === written.toUpperCase() || !/^(?:19|20)\d\d$/.test(year[0]));
}

function isPlainAfterAll(key: string, role: Role | undefined, previous: Word | undefined): boolean {
  if (role === "part") return previous?.key === "good";
  // "us", "min" and "second" are units only after an amount.
  return (
    role === "unit" &&
    /^[a-z]{1,3}$/.test(key) &&
    key !== "day" &&
    previous?.role !== "number" &&
    previous?.role !== "zone"
  );
}

export function wordsOf(text: string, language: Language | undefined): Word[] {
  const words: Word[] = [];
  for (const { 0: whole, 1: chunk = "", 2: gap = "", index } of text.matchAll(CHUNK)) {
    let [from, to] = [0, chunk.length];
    while (
      from < to &&
      OPENERS.includes(chunk[from]!) &&
      !/^'\d\d(?![\d:/.-]\w|\d)/.test(chunk.slice(from, from + 5))
    )
      from++;
    // The bracket of "…+01:00[Europe/Paris]" is part of the time.
    const keepsBracket = chunk.includes("[", from);
    while (to > from && CLOSERS.includes(chunk[to - 1]!) && !(keepsBracket && chunk[to - 1] === "]")) to--;
    const written = chunk.slice(from, to);
    const key = written.toLowerCase();
    const following = text.slice(index + to, index + to + 40);
    const previous = words.at(-1);
    let role =
      key.length > LONGEST_WORD
        ? undefined
        : (roleOfName(key, written, language) ??
          (/^\p{L}*$/u.test(key) ? undefined : roleOfCompound(key, written, language)));
    if (isPlainAfterAll(key, role, previous)) role = undefined;
    if (!role && namesEra(written, previous, following)) role = "era";
    if (key === "o" && /^['’]? clock/i.test(following)) role = "clock";
    if (hasOtherDigits(key)) role = "mixed";
    if (key === "" && /^[,(]$/.test(chunk)) role = "link";
    const isNearClock = words
      .slice(-2)
      .some(
        (word) =>
          word.role === "clock" || word.role === "date" || word.role === "zone" || word.role === "part",
      );
    if (!role && isNearClock && couldNameZone(written, following)) role = "zone";

    if (!role && previous?.role && /^[A-Z]{2,4}[TZ]$/.test(written) && !HTTP_METHODS.test(written))
      role = "zone";

    const next = text.slice(index + whole.length, index + whole.length + 12);
    const isShortName =
      (role === "month" || role === "weekday") &&
      key.length <= 5 &&
      !/^(?:may|june|july|march|april)$/.test(key);
    // The dot of "3. März", "17. 2. 2025" and "Oct. 7" ends no sentence.
    const isDayNumber =
      /^[\d.]+$/.test(key) &&
      (/^(?:[\d–-]|$)/.test(next) ||
        (previous?.role === "number" &&
          text[previous.end] === "." &&
          !/^\p{Lu}\p{Ll}+ /u.test(next) &&
          key.length <= 2) ||
        roleOfName(/^\p{L}*/u.exec(next)![0].toLowerCase(), "", language) === "month");
    const isShortened = chunk[to] === "." && (isShortName || isDayNumber || /\.[mdce]$/.test(key));
    words.push({
      key,
      written,
      start: index + from,
      end: index + to,
      role,
      then: whatFollows(chunk.slice(to), gap, isShortened),
    });
  }
  return words;
}

export function isClosed({ then }: Word): boolean {
  return then === "break" || then === "stop";
}

/** Whether it says something of a time by itself. */
export function isContent({ role }: Word): boolean {
  return role !== undefined && role !== "link" && role !== "modifier";
}

export function hasClock(words: Word[]): boolean {
  return words.some(
    ({ role, key }) => role === "clock" || role === "part" || (role === "date" && /\d:\d|t\d{4}/.test(key)),
  );
}

/** Words of every day that are also names in a date. */
export function isHomonym({ written }: Word): boolean {
  return /^(?:may|march|mar|sat|sun|wed|one|second|now|am)$/.test(written);
}

/** A timestamp with its year and its seconds has no room for another number, so logs can put one beside it. */
export function isTimestamp(mention: Word[]): boolean {
  const text = mention.map(({ key }) => key).join(" ");
  return /\d{4}/.test(text) && /\d:\d\d:\d\d|\dt\d\d:?\d\d/.test(text);
}
