/** Finds the runs of words in a text that read as a time or a range. */
import type { Language } from "../language/language";
import type { ReadRange } from "../ranges/range";
import { type Candidate, Neighbours } from "./neighbours";
import { type Word, isClosed, isContent, isHomonym, wordsOf } from "./words";

export type Outcome = ReadRange | "refused" | undefined;
export type Read = (start: number, end: number) => Outcome;

const MAX_WORDS = 20;
const PREPOSITION = /^(?:in|on|by|at|for|since|during|until|till|through|from|to|before|after|of|due)$/;
const CLOSING_LINK = /^(?:ago|later|earlier|hence|uhr)$/;
const UNIX_OR_PACKED = /^(?:(?:19|20)\d{6}(?:\d{4}|\d{6})?|1\d{9}(?:\d{3}){0,3}(?:\.\d+)?)$/;

const isBeside = (earlier: Word | undefined, later: Word | undefined): boolean =>
  earlier?.then === "space" &&
  later !== undefined &&
  [earlier, later].every((word) => isContent(word) && !isHomonym(word));

/** Words such as "may", "sat", "2024" and "1/2" are times only after a preposition. */
function standsAlone(word: Word, previous: Word | undefined): boolean {
  const { key, role } = word;
  const lead = previous && !isClosed(previous) && PREPOSITION.test(previous.key) ? previous.key : undefined;
  if (role === "number")
    return (
      lead !== undefined &&
      !/^(?:of|for|to)$/.test(lead) &&
      ((/^(?:19|20)\d\d$|^['’]/.test(key) && lead !== "at") || UNIX_OR_PACKED.test(key))
    );
  if (key === "24/7" || /^@\d{1,8}$/.test(key)) return false;
  const isFraction = /^(?:\d|1[0-2])\/(?:\d|1[0-2])$/.test(key);
  const isDoubtful =
    isFraction ||
    key === "march" ||
    key === "now" ||
    ((role === "month" || role === "weekday") && key.length <= 3);
  return !isDoubtful || lead !== undefined;
}

/** In "these 3 may fail" the last word of "3 may" is a verb. */
function endsInVerb(words: Word[], first: number, last: number): boolean {
  const word = words[last]!;
  if (
    first === last ||
    !/^(?:may|march|sat)$/.test(word.written) ||
    word.then !== "space" ||
    words[last + 1]?.role ||
    !words[last + 1]
  )
    return false;
  const { key, role } = words[last - 1]!;
  if (role === "modifier" || key === "of" || /\d(?:st|nd|rd|th)$/.test(key)) return false;
  return !(/^\d\d?$/.test(key) && (last - 1 > first || PREPOSITION.test(words[first - 1]?.key ?? "")));
}

function canOpen(words: Word[], at: number): boolean {
  const { key, role, then } = words[at]!;
  const next = then === "space" ? words[at + 1] : undefined;
  if (role === "link") {
    if (key === "in")
      return words.slice(at + 2, at + 6).some((word) => word.role === "unit")
        ? /^(?:number|link)$/.test(next?.role ?? "") && next!.key !== "the"
        : next?.role === "unit";
    return (
      /^(?:from|between)$/.test(key) ||
      (/^an?$/.test(key) && next?.role === "unit") ||
      (/^(?:just|right)$/.test(key) && next?.key === "now")
    );
  }
  if (role === "zone") return /^[+-]\d+$/.test(key) && next?.role === "unit";
  // "Evening" alone does not say whose.
  return role !== undefined && role !== "mixed" && (role !== "part" || key === "tonight");
}

/** The words at which a time that opens here could end, farthest first. */
function possibleEnds(words: Word[], first: number): number[] {
  const ends: number[] = [];
  let namesTime = false;
  for (
    let last = first;
    last < first + MAX_WORDS && words[last]?.role && words[last]!.role !== "mixed";
    last++
  ) {
    const word = words[last]!;
    namesTime ||=
      isContent(word) && word.role !== "zone" && (word.role !== "number" || /^\d{4}$/.test(word.key));
    const canClose = (isContent(word) || CLOSING_LINK.test(word.key)) && !endsInVerb(words, first, last);
    // A window with another part of a time hard beside it would be left out anyway, unless it is a timestamp.
    const isWorthReading =
      !isBeside(word, words[last + 1]) ||
      word.role === "zone" ||
      /\d[:-]\d+[:-]\d|\dt\d|\d{4}$/.test(word.key) ||
      /^\p{Lu}\p{Ll}+$/u.test(words[last + 1]!.written);
    if (canClose && isWorthReading && (last === first ? standsAlone(word, words[first - 1]) : namesTime))
      ends.unshift(last);
    if (isClosed(word)) break;
  }
  return ends;
}

/** A bracket or a dot that belongs to the last word: "09:15 (EDT)", "28.11.". */
function endOf(text: string, words: Word[], first: number, last: number): number {
  const { end, key } = words[last]!;
  const inside = text.slice(words[first]!.start, end);
  const isOpen = (opener: string, closer: string): boolean =>
    text[end] === closer && inside.lastIndexOf(opener) > inside.lastIndexOf(closer);
  return isOpen("(", ")") ||
    isOpen("[", "]") ||
    (text[end] === "." && /^\d\d?\.\d\d?$/.test(key) && last > first && words[last - 1]!.role === "weekday")
    ? end + 1
    : end;
}

function* candidatesIn(text: string, words: Word[], read: Read): Iterable<Candidate> {
  for (let first = 0; first < words.length; first++) {
    if (!canOpen(words, first)) continue;
    if (
      isBeside(words[first - 1], words[first]) &&
      !/^\d{4}-?\d\d|^\d\d?[-/.]\w+[-/.]\d{4}/.test(words[first]!.key) &&
      words[first]!.role !== "weekday"
    )
      continue;
    for (const last of possibleEnds(words, first)) {
      const outcome = read(words[first]!.start, endOf(text, words, first, last));
      if (!outcome) continue;
      yield { first, last, range: outcome === "refused" ? undefined : outcome };
      first = last;
      break;
    }
  }
}

export function* proseSpans(
  text: string,
  language: Language | undefined,
  read: Read,
): Iterable<[number, number, Outcome]> {
  const words = wordsOf(text, language);
  const candidates = [...candidatesIn(text, words, read)];
  const neighbours = new Neighbours(text, words, candidates);
  for (const candidate of candidates) {
    const { first, last, range } = candidate;
    if (range && neighbours.standsClear(candidate))
      yield [words[first]!.start, endOf(text, words, first, last), range];
  }
}
