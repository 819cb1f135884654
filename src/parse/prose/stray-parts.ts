/** The ways in which punctuation or a plain word hides a part of a time. The mention beside it is then left out. */
import { type Word, hasClock, isClosed, isTimestamp } from "./words";

/** A mark that sets things side by side: a bar, a dot, an ellipsis, an emoji, or the edge of bold or quoted text. */
const DIVIDER = /[|¦｜·•∙⋅‧・…›»*_"”;]|\.\.|\p{So}/u;
const DAY_NUMBER = /^\d\d?(?:st|nd|rd|th)?$/;
const REACH = 4;

/** The place of the nearest word on one side that is neither a mark nor a link. */
function nextWord(words: Word[], edge: number, side: -1 | 1): number | undefined {
  for (let at = edge + side; words[at] && Math.abs(at - edge) <= REACH; at += side)
    if (/[\p{L}\p{N}]/u.test(words[at]!.key) && words[at]!.role !== "link") return at;
  return undefined;
}

/** The same, if a divider stands before it on the line. */
export function pastDivider(text: string, words: Word[], edge: number, side: -1 | 1): number | undefined {
  const at = nextWord(words, edge, side);
  if (at === undefined) return undefined;
  const gap = text.slice(words[Math.min(at, edge)]!.end, words[Math.max(at, edge)]!.start);
  return DIVIDER.test(gap) && !/[\r\n]/.test(gap) ? at : undefined;
}

/** The clock of "6:41 PM · Mar 3", the zone of "10:00 | EST", the year of "March 3 • 2019", the day of "3... March". */
export function completes({ role, key }: Word, mention: Word[], lacksYear: boolean): boolean {
  if (role === "era" || role === (hasClock(mention) ? "zone" : "clock")) return true;
  if (/^\d{4}$/.test(key)) return lacksYear;
  const isWholeMonth =
    mention.some((word) => word.role === "month") && !mention.some((word) => /^\d\d?(?!\d)/.test(word.key));
  return isWholeMonth && DAY_NUMBER.test(key);
}

const STUCK_BEFORE = /[^\p{L}\d](?:\d\d?(?:st|nd|rd|th|[ap]m)?|next|last|every)$/u;
const STUCK_AFTER = /^(?:\d\d?(?:st|nd|rd|th|[ap]m)?|\d{4}|[ap]m|[ecmp][sd]t|utc|gmt|ces?t)[^\p{L}\d]/u;

/** The 3 of "Date:3 March 2025", and the 2019 of "March 3 2019/draft". */
export function isStuckToText(words: Word[], first: number, last: number): boolean {
  if (isTimestamp(words.slice(first, last + 1))) return false;
  const before = words[first - (words[first - 1]?.key === "of" ? 2 : 1)];
  const after = words[last + 1];
  return (
    (before !== undefined && !before.role && !isClosed(before) && STUCK_BEFORE.test(before.key)) ||
    (after !== undefined && !after.role && !isClosed(words[last]!) && STUCK_AFTER.test(after.key))
  );
}

/** In "March 12, 11 guests" the 11 is no year. Two digits count as one only where the clause ends with them. */
export function endsInDoubtfulYear(mention: Word[], following: Word | undefined): boolean {
  const shape = mention.map(({ role, key }) => (role === "month" ? "M" : DAY_NUMBER.test(key) ? "D" : key));
  const runsOn = following !== undefined && mention.at(-1)!.then === "space";
  return runsOn && /(?:D (?:of )?M|M (?:the )?D) D$/.test(shape.join(" "));
}

/** In "in 2 hours 30 people left" the 30 is no number of minutes. */
export function endsInDoubtfulMinutes(mention: Word[]): boolean {
  const unit = mention.at(-2);
  return (
    unit?.role === "unit" &&
    /^\d\d$/.test(mention.at(-1)!.key) &&
    !hasClock(mention) &&
    !mention.some(({ role }) => role === "month")
  );
}
