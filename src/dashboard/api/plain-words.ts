/** The service words its messages for programs: they advise on arguments, name intervals, and have their times in UTC. */
import { dateText, momentText } from "../words";

/** Gives an instant in the page's zone. */
export type Local = (instant: string) => string;

export const MIRROR = "Delete those with this tag that the file no longer has";
const DAY_OR_MONTH = "Which is the day, and which the month?";
const AM_OR_PM = /am on the next day\. Write which\.$/;
const OPEN_DATE = /(?<![\d/-])(\d\d?)([/-])(\d\d?)(?:\2(\d{4}))?(?![\d/:-])/g;

const QUOTED = /"(?:[^"\\]|\\.)*"|“[^”]*”/g;
const INSTANT = /\d{4}-\d\d-\d\dT[\d:.]+Z/g;
/** An entry's name is its title and its start, and a timer's is its title and a mark. */
const MADE_NAME = new RegExp(`^(".+) (?:(${INSTANT.source})(?: #\\w+)?(?: \\(\\d+\\))?|~\\w+~\\w+)"$`, "s");
const TO_SENTENCE_END = String.raw`.*?(?:\.(?= [A-Z]|$)|$)`;

/** In order. They see each quoted text as a number in quotes. Where advice is dropped, a button or a field offers the same. */
const REWORDINGS: [RegExp, string][] = [
  [/It could be .* Set dateOrder to say which\./, DAY_OR_MONTH],
  [/It could be .* Set numbers to say which/, "A bare number could count days, or seconds"],
  [/Use slashes, and set dateOrder\./, "Write the months in letters."],
  [/set timeZone to one of those/, "choose one of those as the zone"],
  [
    /(?:It is in no known form\. )?Try a form such as .*?"\./,
    "Write one time, such as 9:30, yesterday 5pm or 3 Feb 2024 14:00.",
  ],
  [
    /The end, (?:"\d+" \()?(\S+Z)\)?, is before the start, (?:"\d+" \()?(\S+Z)\)?\.(?: (?:Swap|Move one of) them[^.]*\.)?/,
    "The end is before the start: they were read as from $2 to $1.",
  ],
  [/(?<=earlier export, )set mirror=true/, `tick “${MIRROR}”`],
  [/With mirror no row/, "While missing intervals are deleted, no row"],
  [new RegExp(`(?:^| )(?:Set|(?:If|To) [^.]* set) [a-z]${TO_SENTENCE_END}`, "g"), ""],
  [new RegExp(`, (?:or set|and set|or add -u)\\b${TO_SENTENCE_END}`, "g"), "."],
  [/ See skipped\.| To replace one, save it under its name|, which \S+ names| \([DMY]{3}\)/g, ""],
  [/ holidayRegions lists them all\.| Use one of WRITE_KEYS.*| \([\da-f-]{36}\)/g, ""],
  [/but dateOrder is \S+(?=\.)/, "unlike the other dates"],
  [/with encoding=/g, "in "],
  [/column\.(\S+) is given too many times/, "Too many columns are marked as the $1"],
  [/\btimeZone\b/g, "time zone"],
  [/Use updateInterval to move/, "Open it to move"],
  [/Start later, or leave it out of stopping\./, "Try again in a moment."],
  [/is not yours to change\./, "is locked."],
  [/This token writes only/, "You may save only"],
  [
    /^The filter selects .*/,
    "Some of them were changed elsewhere meanwhile, so nothing was done. Check the number.",
  ],
];

/** What is in quotes is the person's own text, and stays as it is. Without `local`, so do the times. */
export function inPlainWords(message: string, local?: Local): string {
  const moment = (instant: string): string => (local ? momentText(local(instant)) : instant);
  const titled = (_name: string, title: string, start?: string): string =>
    start && local ? `${title}" (${moment(start)})` : `${title}"`;
  const quoted: string[] = [];
  const masked = message.replace(QUOTED, (text) => `"${quoted.push(text) - 1}"`);
  return REWORDINGS.reduce((text, [words, plain]) => text.replace(words, plain), masked)
    .replace(INSTANT, moment)
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/"(\d+)"( cannot be read| is ambiguous)?/g, (_, index: string, ofTyped?: string) =>
      ofTyped ? quoted[+index]! + ofTyped : quoted[+index]!.replace(MADE_NAME, titled),
    );
}

/** What may be put in place of a text that was refused for having two meanings. */
export function choicesFor(typed: string, refusal: string): string[] {
  if (AM_OR_PM.test(refusal)) return ["am", "pm"].map((half) => `${typed.trim()} ${half}`);
  if (!refusal.endsWith(DAY_OR_MONTH)) return [];
  return [true, false].map((isDayFirst) =>
    typed.replace(OPEN_DATE, (whole, first: string, _, second: string, year?: string) => {
      const [day, month] = (isDayFirst ? [first, second] : [second, first]).map(Number) as [number, number];
      if (month < 1 || month > 12) return whole;
      const name = dateText(`2000-${String(month).padStart(2, "0")}-01`, { month: "long" });
      return [day, name, year].join(" ").trim();
    }),
  );
}
