/** Sorts the words of a text by the part that each could play in a time. */
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { isAbbreviation } from "../clock/zone-abbreviations";
import { NUMBER_WORDS, lengthUnit } from "../lengths/length";

export type Role =
  "date" | "day" | "month" | "weekday" | "clock" | "part" | "unit" | "number" | "pick" | "zone" | "link";

export interface Word {
  /** Without the punctuation around it, in lower case. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
  readonly role: Role | undefined;
  /** True at the end of a sentence, a line or a bracket. */
  readonly closes: boolean;
  readonly hasComma: boolean;
}

const LISTED: [Role, string][] = [
  ["day", "today tomorrow yesterday"],
  ["clock", "noon midday midnight"],
  ["part", "morning afternoon evening night tonight"],
  ["pick", "this next last previous past in half first third fourth fifth"],
  [
    "link",
    "at on of the and ago later earlier hence from before after now am pm a.m p.m start end beginning + -",
  ],
];
const ROLES = new Map(
  LISTED.flatMap(([role, words]) => words.split(" ").map((word) => [word, role] as const)),
);

function roleOf(key: string, written: string): Role | undefined {
  if (/^\d+(?:\.\d+)?(?:st|nd|rd|th)?$/.test(key) || NUMBER_WORDS.has(key)) return "number";
  if (/^\d\d?(?::\d\d|(?:\.\d\d)?[ap]\.?m)/.test(key)) return "clock";
  if (/^(?:utc|gmt)?[+-]\d/.test(key) || /^[A-Z][a-z]+\/[A-Z]/.test(written)) return "zone";
  if (/^(?:\d{1,4}[-/.][\da-z]|\d{8}t|\d{4}[qhw]\d|[qh]\d$|now[-+/]|(?:next|last|this)-)/.test(key))
    return "date";
  if (MONTH_NUMBERS.has(key)) return "month";
  if (WEEKDAY_NUMBERS.has(key)) return "weekday";
  if (lengthUnit(key.replace(/^[\d.]+/, ""))) return "unit";
  // "eat", "west" and "cat" are zones only in capitals.
  if (isAbbreviation(key) && (written === written.toUpperCase() || /^(?:utc|gmt|[ecmp][sd]t)$/.test(key)))
    return "zone";
  return ROLES.get(key);
}

const OPENERS = "([{<\"'“‘*_`";
const CLOSERS = ".,;:!?)]}>\"'”’*_`…";
const LONGEST_WORD = 100;

export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  for (const { 1: chunk = "", 2: gap = "", index } of text.matchAll(/([^\s—–=|]+)([\s—–=|]*)/g)) {
    let [from, to] = [0, chunk.length];
    while (from < to && OPENERS.includes(chunk[from]!)) from++;
    // The bracket of "…+01:00[Europe/Paris]" is part of the time.
    const keepsBracket = chunk.includes("[", from);
    while (to > from && CLOSERS.includes(chunk[to - 1]!) && !(keepsBracket && chunk[to - 1] === "]")) to--;
    const written = chunk.slice(from, to);
    const key = written.toLowerCase();
    const role = written.length > LONGEST_WORD ? undefined : roleOf(key, written);
    const after = chunk.slice(to);
    const isShortened =
      after.startsWith(".") && ((role === "month" && key.length <= 4 && key !== "may") || key.endsWith(".m"));
    const closes = (after !== "" && after !== "," && !isShortened) || /[\n\r—–=|]/.test(gap);
    words.push({ key, start: index + from, end: index + to, role, closes, hasComma: after.endsWith(",") });
  }
  return words;
}

const DATING_ROLES = new Set<Role | undefined>(["date", "day", "month", "weekday", "unit"]);

function isClock({ role, key }: Word): boolean {
  return role === "clock" || /^[ap]\.?m$/.test(key);
}

/** Numbers, zones and links make no time without one such word. */
export function namesTime(word: Word): boolean {
  return DATING_ROLES.has(word.role) || word.role === "part" || isClock(word);
}

export function hasClock(words: Word[]): boolean {
  return words.some(isClock);
}

/** A time of day with nothing to say which day. */
export function isBareClock(words: Word[]): boolean {
  return (
    hasClock(words) &&
    !words.some(({ role, key }) => DATING_ROLES.has(role) || /^(?:tonight|this|last)$/.test(key))
  );
}
