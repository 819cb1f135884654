/** The service's messages are written for programs' authors: they advise on parameters, and have their times in UTC. */
import type { Problem } from "../api/files";
import { momentText, spanText } from "../words";

/** Gives an instant in the page's zone. */
type Local = (instant: string) => string;

export const MIRROR = "Delete those with this tag that the file no longer has";

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
const INSTANT = /\d{4}-\d\d-\d\dT[\d:.]+Z/g;
/** An entry's name is its title and its start. */
const MADE_NAME = new RegExp(`^(".+) (${INSTANT.source})(?: #\\w+)?(?: \\(\\d+\\))?"$`, "s");
const TO_SENTENCE_END = String.raw`.*?(?:\.(?= [A-Z]|$)|$)`;

/** In order. Where advice is dropped, a button or a field offers the same. */
const REWRITES: [RegExp, string][] = [
  [/(?<=earlier export, )set mirror=true/, `tick “${MIRROR}”`],
  [/With mirror no row/, "While missing intervals are deleted, no row"],
  [
    /It could be [^.]*(?:\.\d[^.]*)*\. Set numbers to say which/,
    "A bare number could count days, or seconds",
  ],
  [new RegExp(`(?:^| )(?:Set|(?:If|To) [^.]* set) [a-z]${TO_SENTENCE_END}`, "g"), ""],
  [new RegExp(`, (?:or set|and set|or add -u)\\b${TO_SENTENCE_END}`, "g"), "."],
  [/ See skipped\.| To replace one, save it under its name|, which \S+ names| \([DMY]{3}\)/g, ""],
  [/but dateOrder is \S+(?=\.)/, "unlike the other dates"],
  [/with encoding=/g, "in "],
  [/column\.(\S+) is given too many times/, "Too many columns are marked as the $1"],
  [/\btimeZone\b/g, "time zone"],
  [/This token writes only/, "You may save only"],
];

/** What is in quotes is the person's own text, and stays as it is. */
export function inPlainWords(message: string, local: Local): string {
  const moment = (instant: string): string => momentText(local(instant));
  const quoted: string[] = [];
  const masked = message.replace(QUOTED, (text) => `"${quoted.push(text) - 1}"`);
  return REWRITES.reduce((text, [from, to]) => text.replace(from, to), masked)
    .replace(INSTANT, moment)
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/"(\d+)"/g, (_, index: string) =>
      quoted[+index]!.replace(
        MADE_NAME,
        (_name, title: string, start: string) => `${title}" (${moment(start)})`,
      ),
    );
}

function causeOf({ row, code, cause, advice, obstacle }: Problem, local: Local): string {
  if (!obstacle) return inPlainWords(cause, local);
  const { title, start, end, attributes } = obstacle;
  const unnamed = obstacle.row === row ? "another interval of this row" : `row ${obstacle.row}`;
  const what =
    title !== undefined ? `“${title}”` : obstacle.row ? unnamed : "an interval that you cannot see";
  const when = spanText(local(start), end === null ? undefined : local(end));
  const has = attributes.map(({ key, value }) => `${key}: ${value}`).join(" and ");
  const reason =
    code === "OVERLAP"
      ? `It would overlap ${what}, ${when}, which also has ${has}.`
      : `It matches ${what}, ${when}, which is locked${has ? ` by ${has}` : " for you"}.`;
  return advice ? `${reason} ${inPlainWords(advice, local)}` : reason;
}

export const explained = (problem: Problem, local: Local): Problem => ({
  ...problem,
  cause: causeOf(problem, local),
});
