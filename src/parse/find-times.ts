/** Lists the times and ranges in a text. */
import { TimediffError } from "../time/errors";
import { checkListLength, overLimit } from "../time/limits";
import type { Zone } from "../time/zone";
import type { ZonedRange } from "../time/zoned-range";
import { type Role, type Word, wordsOf } from "./prose";
import { recogniseRange } from "./range";
import type { Layout } from "./readers/layout";
import { MAX_INPUT_LENGTH } from "./text";
import type { TimeReader } from "./time-reader";

export interface TimeMention {
  readonly text: string;
  /** In UTF-16 code units, as JavaScript counts. */
  readonly index: number;
  readonly range: ZonedRange;
}

/** "refused" is a time that is impossible or ambiguous. No part of it may pass for a time of its own. */
type Outcome = ZonedRange | "refused" | undefined;
type Read = (start: number, end: number) => Outcome;

const MAX_TEXT_LENGTH = 100_000;
const MAX_WORDS = 12;
/** How often one time can have each part. A window stops growing at the word that would be too many. */
const MOST: Record<Role, number> = {
  date: 1,
  day: 1,
  month: 1,
  weekday: 1,
  clock: 1,
  unit: 3,
  number: 3,
  pick: 2,
  zone: 2,
  link: 4,
};
const NAMES_A_TIME = new Set<Role | undefined>(["date", "day", "month", "weekday", "clock", "unit"]);
const OPENING_LINKS = new Set(["start", "end", "beginning"]);
const CLOSING_LINKS = new Set(["ago", "later", "earlier", "hence", "now", "am", "pm", "a.m", "p.m"]);
const PREPOSITIONS = /^(?:in|on|by|since|during|until|till|from|to|before|after|of)$/;
const RANGE_WORDS = /^(?:to|until|till)$/;

/** Words such as "may", "sat" and "2024" are times only after a preposition. */
function standsAlone({ key, role }: Word, previous: Word | undefined): boolean {
  const isDoubtful =
    role === "number" || key === "march" || ((role === "month" || role === "weekday") && key.length <= 3);
  if (role === "number" && (!/^(?:19|20)\d\d$/.test(key) || previous?.key === "of")) return false;
  return !isDoubtful || (previous !== undefined && !previous.closes && PREPOSITIONS.test(previous.key));
}

/** The last words at which a time that opens at this word could end, nearest first. */
function possibleEnds(words: Word[], first: number): number[] {
  const opening = words[first]!;
  if (opening.role === "zone" || (opening.role === "link" && !OPENING_LINKS.has(opening.key))) return [];
  const seen: Partial<Record<Role, number>> = {};
  const ends: number[] = [];
  let namesTime = false;
  for (let last = first; last < Math.min(words.length, first + MAX_WORDS); last++) {
    const { role, key, closes } = words[last]!;
    if (!role || (seen[role] = (seen[role] ?? 0) + 1) > MOST[role]) break;
    namesTime ||= NAMES_A_TIME.has(role) || /^[ap]\.?m$/.test(key);
    // "The last day of the month" is not yesterday.
    const isPartOfMore = role === "unit" && !closes && words[last + 1]?.key === "of";
    const canClose = role === "link" ? CLOSING_LINKS.has(key) : role !== "pick" && !isPartOfMore;
    if (canClose && (last === first ? standsAlone(opening, words[first - 1]) : namesTime)) ends.push(last);
    if (closes) break;
  }
  return ends;
}

interface Found {
  first: number;
  last: number;
  outcome: Outcome;
}

function longestAt(words: Word[], first: number, read: Read): Found | undefined {
  for (const last of possibleEnds(words, first).reverse()) {
    const outcome = read(words[first]!.start, words[last]!.end);
    if (outcome) return { first, last, outcome };
  }
  return undefined;
}

/** Joins "A to B", "from A until B" and "between A and B" into one range, where they make one. */
function widenToRange(words: Word[], found: Found, read: Read): Found {
  const opener = words[found.first - 1]?.closes === false ? words[found.first - 1]!.key : "";
  const { closes, hasComma } = words[found.last]!;
  const link = words[found.last + 1]?.key ?? "";
  if (closes || hasComma || !(opener === "between" ? link === "and" : RANGE_WORDS.test(link))) return found;
  const second = found.last + 2 < words.length ? longestAt(words, found.last + 2, read) : undefined;
  if (!second) return found;
  const first = opener === "from" || opener === "between" ? found.first - 1 : found.first;
  const outcome = read(words[first]!.start, words[second.last]!.end);
  return outcome && outcome !== "refused" ? { first, last: second.last, outcome } : found;
}

function* proseSpans(text: string, read: Read): Iterable<[number, number, Outcome]> {
  const words = wordsOf(text);
  for (let first = 0; first < words.length; first++) {
    const single = longestAt(words, first, read);
    if (!single) continue;
    const found = widenToRange(words, single, read);
    yield [words[found.first]!.start, words[found.last]!.end, found.outcome];
    first = found.last;
  }
}

function* layoutSpans(
  text: string,
  layout: Layout,
  read: Read,
  reader: TimeReader,
): Iterable<[number, number, Outcome]> {
  let resume = 0;
  for (const { index } of text.matchAll(/\d+|\p{L}+|\S/gu)) {
    if (index < resume) continue;
    reader.meter.spend(layout.size / 10);
    const end = index + (layout.piecesAt(text, index)?.join("").length ?? 0);
    if (end === index || /^\d\d$/.test(text.slice(end - 1, end + 1))) continue;
    yield [index, end, read(index, end)];
    resume = end;
  }
}

export function findTimes(text: string, zone: Zone | undefined, reader: TimeReader): TimeMention[] {
  if (text.length > MAX_TEXT_LENGTH) {
    throw overLimit(`The text has ${text.length} characters. The limit is 100,000, so send it in parts.`);
  }
  reader.meter.spend(text.length / 2);
  const outcomes = new Map<string, Outcome>();
  const read: Read = (start, end) => {
    if (end - start > MAX_INPUT_LENGTH) return undefined;
    const phrase = text.slice(start, end);
    if (!outcomes.has(phrase)) {
      try {
        outcomes.set(phrase, recogniseRange(phrase, zone, reader));
      } catch (error) {
        if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED") throw error;
        // An unknown zone is more often a word with a slash in it, so the time before it still counts.
        outcomes.set(phrase, error.code === "INVALID_TIME_ZONE" ? undefined : "refused");
      }
    }
    return outcomes.get(phrase);
  };

  const mentions: TimeMention[] = [];
  const spans = reader.layout ? layoutSpans(text, reader.layout, read, reader) : proseSpans(text, read);
  for (const [index, end, range] of spans) {
    if (!range || range === "refused") continue;
    checkListLength(mentions.length + 1, "times in one text", "Send it in parts.");
    mentions.push({ text: text.slice(index, end), index, range });
  }
  return mentions;
}
