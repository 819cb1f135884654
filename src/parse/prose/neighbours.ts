/**
 * A mention is kept only when the words on both sides are known to be no part of it. That is so when, past any
 * linking words, there is a plain word or the end of the clause, or a mention that owes this one nothing.
 */
import type { ReadRange } from "../ranges/range";
import {
  completes,
  endsInDoubtfulMinutes,
  endsInDoubtfulYear,
  isStuckToText,
  pastDivider,
} from "./stray-parts";
import { type Word, hasClock, isClosed, isContent, isHomonym, isTimestamp } from "./words";
import { hasCountForYear } from "./year-or-count";

export interface Candidate {
  readonly first: number;
  readonly last: number;
  /** Undefined for a time that is impossible or ambiguous. No part of it may pass for a time of its own. */
  readonly range: ReadRange | undefined;
}

type Side = -1 | 1;

interface Outlook {
  /** The linking words and modifiers on the way, nearest first. */
  readonly between: Word[];
  readonly hasComma: boolean;
  /** The place of the next word that says something of a time, if one comes before a plain word. */
  readonly content: number | undefined;
}

const REACH = 5;
const SENTENCE_WORDS = 40;

function look(words: Word[], edge: number, side: Side): Outlook {
  const between: Word[] = [];
  let hasComma = false;
  for (let at = edge + side; words[at]?.role && between.length < REACH; at += side) {
    const earlier = words[side > 0 ? at - 1 : at]!;
    if (isClosed(earlier)) break;
    hasComma ||= earlier.then === "comma";
    if (isContent(words[at]!)) return { between, hasComma, content: at };
    between.push(words[at]!);
  }
  return { between, hasComma, content: undefined };
}

const WHOLE_DATE = /^\d{4}-\d\d-\d\d|^\d\d?[-/.]\w+[-/.]\d{4}|^\d{8}t/;
const RANGE_LINK = /^(?:to|until|till?|through|thru|--?|–|—)$/;
const LIST_LINK = /^(?:and|or|&|in|on|at|the|from|between|that|just|about|around|)$/;

export class Neighbours {
  private readonly owners: (Candidate | undefined)[] = [];

  constructor(
    private readonly text: string,
    private readonly words: Word[],
    candidates: Candidate[],
  ) {
    for (const candidate of candidates)
      for (let at = candidate.first; at <= candidate.last; at++) this.owners[at] = candidate;
  }

  standsClear(candidate: Candidate): boolean {
    const before = look(this.words, candidate.first, -1);
    const after = look(this.words, candidate.last, 1);
    return (
      !this.isModified(candidate, before, after) &&
      this.isClearOf(candidate, before) &&
      this.isClearOf(candidate, after) &&
      !this.hasStrayPart(candidate) &&
      !(candidate.range?.lacks === "date" && this.sentenceNamesOtherDay(candidate))
    );
  }

  private wordsOf({ first, last }: Candidate): Word[] {
    return this.words.slice(first, last + 1);
  }

  private hasStrayPart(candidate: Candidate): boolean {
    const { text, words } = this;
    const { first, last, range } = candidate;
    const mention = this.wordsOf(candidate);
    const isPartOfIt = (at: number | undefined): boolean => {
      if (at === undefined) return false;
      const other = this.owners[at];
      if (!other?.range) return completes(words[at]!, mention, range?.lacks === "year");
      if (other.range.lacks === "date") return !hasClock(mention);
      // The first of "March 3…March 5, 2024" and of "Tuesday · March 4" leans on the second.
      return range?.lacks !== undefined && range.lacks !== other.range.lacks;
    };
    return (
      isPartOfIt(pastDivider(text, words, first, -1)) ||
      isPartOfIt(pastDivider(text, words, last, 1)) ||
      isStuckToText(words, first, last) ||
      hasCountForYear(words, first, last) ||
      endsInDoubtfulMinutes(mention) ||
      endsInDoubtfulYear(mention, words[last + 1])
    );
  }

  /** "Every Monday", "her last night", "the last week of term", "the Monday before Easter". */
  private isModified(candidate: Candidate, before: Outlook, after: Outlook): boolean {
    const mention = this.wordsOf(candidate);
    const previous = this.words[candidate.first - 1];
    const lead = previous?.then === "space" ? previous.key : "";
    const closing = mention.at(-1)!;
    const follower = closing.then === "space" ? after.between[0]?.key : undefined;
    if (lead !== "" && previous!.role === "modifier" && !/^(?:start|end|beginning|early|late)$/.test(lead))
      return true;
    if (before.between[0]?.key === "of" && before.between[1]?.role === "modifier") return true;
    const text = [lead, ...mention.map(({ key }) => key)].join(" ");
    if (
      /\b(?:the|my|your|his|her|its|our|their) (?:next|last|previous) (?:day(?! of| in)|morning|afternoon|evening|night)\b/.test(
        text,
      )
    )
      return true;
    if (follower === "to" && this.words[candidate.last + 2]?.key === "date") return true;
    if (follower === "of")
      return (
        this.words[candidate.last + 2]?.key !== "course" &&
        (closing.role === "unit" || closing.role === "weekday")
      );
    if (!/^(?:before|after|following|preceding|prior|in)$/.test(follower ?? "")) return false;
    return (
      (closing.role === "weekday" && lead === "the") ||
      (follower !== "in" && after.between[1]?.role === "modifier")
    );
  }

  private isClearOf(candidate: Candidate, { between, hasComma, content }: Outlook): boolean {
    if (content === undefined) return true;
    const word = this.words[content]!;
    const mention = this.wordsOf(candidate);
    const other = this.owners[content];
    const isAdjacent = between.length === 0 && !hasComma;
    const isRanged = between.some(({ key }) => RANGE_LINK.test(key));
    if (
      other &&
      !other.range &&
      !candidate.range?.lacks &&
      between.some(({ key }) => /^(?:and|or)$/.test(key))
    )
      return !isRanged;
    if (other?.range) {
      const areWhole = [mention, this.wordsOf(other)].every((words) =>
        words.some(({ key }) => WHOLE_DATE.test(key)),
      );
      if (areWhole && !isRanged) return true;
      return (
        !isAdjacent &&
        between.every(({ key }) => LIST_LINK.test(key)) &&
        this.owesNothingTo(candidate, other, between)
      );
    }
    if (isHomonym(word) && !other) return word.key !== "second" || !isAdjacent;
    // A zone that we cannot read matters only to a clock.
    if (word.role === "zone" && /^\p{Lu}\p{Ll}+$/u.test(word.written)) return !hasClock(mention);
    if (!/^\d[\d.,-]*$/.test(word.key) || WHOLE_DATE.test(word.key)) return false;
    return isTimestamp(mention) || (!isAdjacent && !isRanged && /^\d{5}|^\d{3}[-,]\d/.test(word.key));
  }

  /** In "March 3 or March 5, 2019" and "3pm or 5pm EST", the first takes its year or its zone from the second. */
  private owesNothingTo(candidate: Candidate, other: Candidate, between: Word[]): boolean {
    const [mine, theirs] = [this.wordsOf(candidate), this.wordsOf(other)];
    const has = (words: Word[], test: RegExp): boolean => words.some(({ key }) => test.test(key));
    const hasZone = (words: Word[]): boolean => words.some(({ role }) => role === "zone");
    const isListed = has(between, /^(?:and|or|&)$/);
    const { lacks } = candidate.range ?? {};
    if (hasClock(mine) && !hasZone(mine) && hasZone(theirs)) return false;
    // The days of "11-12 June at 8pm" are not whole days.
    if (!hasClock(mine) && other.range!.lacks === "date" && !isListed) return false;
    if (lacks === "year")
      return (
        !has(theirs, /\d{4}|^year$|^['’]\d/) ||
        (theirs.length === 1 && theirs[0]!.role === "number" && isListed)
      );
    if (lacks === "week")
      return other.range!.lacks === "week" || (isListed && !has(theirs, /^(?:week|next|last)$/));
    return true;
  }

  /** Alone, the 5pm of "tomorrow we meet at 5pm" would be today's. */
  private sentenceNamesOtherDay(candidate: Candidate): boolean {
    const { words } = this;
    const namesOtherDay = (at: number, side: Side): boolean => {
      const word = words[at]!;
      const other = this.owners[at];
      if (other?.range) {
        const theirs = this.wordsOf(other);
        if (other.range.lacks === "date" || theirs.some(({ key }) => /^(?:today|now)$/.test(key)))
          return false;
        return side < 0 || !hasClock(theirs);
      }
      return (
        !isHomonym(word) &&
        (/^(?:date|day|month|weekday|mixed)$/.test(word.role ?? "") || /\d(?:st|nd|rd|th)$/.test(word.key))
      );
    };
    // A date on the line above, or before a colon, is still this clock's.
    const endsSentence = (at: number): boolean =>
      words[at]!.then === "stop" || (words[at]!.then === "break" && !words[at]!.role);
    const [from, to] = [
      Math.max(0, candidate.first - SENTENCE_WORDS),
      Math.min(words.length - 1, candidate.last + SENTENCE_WORDS),
    ];
    for (let at = candidate.first - 1; at >= from && words[at]!.then !== "stop"; at--)
      if (namesOtherDay(at, -1)) return true;
    for (let at = candidate.last + 1; at <= to && !endsSentence(at - 1); at++)
      if (namesOtherDay(at, 1)) return true;
    return false;
  }
}
