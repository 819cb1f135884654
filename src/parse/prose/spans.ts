/** Finds the runs of words in a text that read as a time or a range. */
import { WallTime } from "../../time/wall-time";
import type { ZonedRange } from "../../time/zoned-range";
import { isFragment } from "./fragment";
import { type Role, type Word, isBareClock, namesTime, wordsOf } from "./words";

/** "refused" is a time that is impossible or ambiguous. No part of it may pass for a time of its own. */
export type Outcome = ZonedRange | "refused" | undefined;
export type Read = (start: number, end: number) => Outcome;

const MAX_WORDS = 12;
/** How often one time can have each part. A window stops growing at the word that would be too many. */
const MOST: Record<Role, number> = {
  date: 1,
  day: 1,
  month: 1,
  weekday: 1,
  clock: 1,
  part: 1,
  unit: 3,
  number: 3,
  pick: 3,
  zone: 2,
  link: 4,
};
const OPENING_LINKS = new Set(["start", "end", "beginning"]);
const CLOSING_LINKS = new Set(["ago", "later", "earlier", "hence", "now", "am", "pm", "a.m", "p.m"]);
const PREPOSITIONS = /^(?:in|on|by|since|during|until|till|from|to|before|after|of)$/;
const RANGE_OPENERS = /^(?:from|between)$/;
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
  // "Evening" alone does not say whose.
  if (opening.role === "part" && opening.key !== "tonight") return [];
  const seen: Partial<Record<Role, number>> = {};
  const ends: number[] = [];
  let hasTime = false;
  for (let last = first; last < Math.min(words.length, first + MAX_WORDS); last++) {
    const { role, key, closes } = words[last]!;
    if (!role || (seen[role] = (seen[role] ?? 0) + 1) > MOST[role]) break;
    hasTime ||= namesTime(words[last]!);
    // "The last day of the month" is not yesterday.
    const isPartOfMore = role === "unit" && !closes && words[last + 1]?.key === "of";
    const canClose = role === "link" ? CLOSING_LINKS.has(key) : role !== "pick" && !isPartOfMore;
    if (canClose && (last === first ? standsAlone(opening, words[first - 1]) : hasTime)) ends.push(last);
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

const wordsIn = (words: Word[], { first, last }: Found): Word[] => words.slice(first, last + 1);

/** Joins "A to B", "from A until B" and "between A and B" into one range, where they make one. */
function widenToRange(words: Word[], found: Found, read: Read): Found {
  const opener = words[found.first - 1]?.closes === false ? words[found.first - 1]!.key : "";
  const { closes, hasComma } = words[found.last]!;
  const link = words[found.last + 1]?.key ?? "";
  if (closes || hasComma || !(opener === "between" ? link === "and" : RANGE_WORDS.test(link))) return found;
  const second = timeAfterLink(words, found, read);
  if (!second) return found;
  const first = RANGE_OPENERS.test(opener) ? found.first - 1 : found.first;
  const outcome = read(words[first]!.start, words[second.last]!.end);
  // "From friday to monday" may be two times. In "7:30 to 9:30pm" neither stands without the other.
  const isOne =
    outcome === "refused" ? [found, second].some((end) => isBareClock(wordsIn(words, end))) : outcome;
  return isOne ? { first, last: second.last, outcome } : found;
}

function timeAfterLink(words: Word[], { last }: Found, read: Read): Found | undefined {
  return last + 2 < words.length ? longestAt(words, last + 2, read) : undefined;
}

/** Joins a day and its hours: "tomorrow from 9am to 5pm". */
function widenToHours(words: Word[], day: Found, read: Read): Found {
  if (words[day.last]!.closes || !RANGE_OPENERS.test(words[day.last + 1]?.key ?? "")) return day;
  const start = timeAfterLink(words, day, read);
  if (!start || !isBareClock(wordsIn(words, start))) return day;
  const { last } = widenToRange(words, start, read);
  const outcome = read(words[day.first]!.start, words[last]!.end);
  return outcome && outcome !== "refused" ? { first: day.first, last, outcome } : day;
}

function localDay(outcome: Outcome): number | undefined {
  return typeof outcome === "object" ? WallTime.at(outcome.start, outcome.zone).epochDay : undefined;
}

export function* proseSpans(text: string, read: Read): Iterable<[number, number, Outcome]> {
  const words = wordsOf(text);
  let datedInSentence: Found | undefined;
  for (let first = 0; first < words.length; first++) {
    if (words[first - 1]?.closes) datedInSentence = undefined;
    const single = longestAt(words, first, read);
    if (!single) continue;
    const found = widenToHours(words, widenToRange(words, single, read), read);
    const phrase = wordsIn(words, found);
    if (isFragment(text, phrase)) found.outcome = "refused";
    if (!isBareClock(phrase)) datedInSentence = found;
    // Alone, the 5pm of "tomorrow we meet at 5pm" would be today's.
    else if (datedInSentence && localDay(datedInSentence.outcome) !== localDay(found.outcome))
      found.outcome = "refused";
    yield [phrase[0]!.start, phrase.at(-1)!.end, found.outcome];
    first = found.last;
  }
}
