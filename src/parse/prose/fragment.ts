/** Tells when a time in a text is only a piece of a longer phrase, whose other words change what it means. */
import { type Word, hasClock } from "./words";

interface Sign {
  readonly holds: (words: Word[]) => boolean;
  readonly before?: RegExp;
  readonly after?: RegExp;
}

const always = (): boolean => true;
const opensWith =
  (...roles: Word["role"][]) =>
  (words: Word[]): boolean =>
    roles.includes(words[0]!.role);
const endsInWeekday = (words: Word[]): boolean => words.at(-1)!.role === "weekday";

const SIGNS: Sign[] = [
  // the second tuesday; a week on monday
  {
    holds: opensWith("weekday"),
    before: /(?:\b(?:first|second|third|fourth|fifth|final|(?:weeks?|fortnight) on)|\d(?:st|nd|rd|th)) $/i,
  },
  // the following march
  { holds: opensWith("weekday", "month"), before: /\b(?:following|preceding|(?:up)?coming) $/i },
  // last friday of Ramadan; monday after next; monday the 5th
  {
    holds: endsInWeekday,
    after: /^(?: of (?!course)| after next\b| before last\b|,? (?:the )?\d\d?(?:st|nd|rd|th)\b)/i,
  },
  // the monday before Easter
  { holds: endsInWeekday, before: /\bthe $/i, after: /^ (?:before|after|following|in)\b/i },
  // half past 3pm; ten to 5pm
  {
    holds: opensWith("clock", "number"),
    before: /\b(?:(?:half|quarter|five|ten|twenty|min(?:ute)?s?) (?:past|to)|\d\d? past) $/i,
  },
  // that evening at 7:30; tonight from 8:30 to 9:30
  {
    holds: hasClock,
    before:
      /\b(?:morning|afternoon|evening|night|tonight)(?:,? (?:at|by|around|about|until|before|after))? $/i,
  },
  // 7:30 that evening; 5 May of the following year
  {
    holds: always,
    after:
      /^ (?:(?:of|in|on) )?(?:that|the (?:next|following|previous|same)) (?:morning|afternoon|evening|night|day|week|month|year)\b/i,
  },
  // the next day; her last night at 11pm
  {
    holds: ([pick, next, link]) =>
      pick!.role === "pick" &&
      (next?.role === "part" || (next?.key === "day" && !/^(?:of|in)$/.test(link?.key ?? ""))),
    before: /\b(?:the|my|your|his|her|its|our|their) $/i,
  },
  // 5pm the next day
  { holds: (words) => / the (?:next|previous) day$/.test(words.map(({ key }) => key).join(" ")) },
  // 10:30 Pacific; 9am New York time
  { holds: hasClock, after: /^ \(?(?:eastern|central|mountain|pacific)\b/i },
  { holds: hasClock, after: /^ \(?(?!Local )(?:\p{Lu}\p{L}+ ){1,3}[Tt]ime\b/u },
  // two hundred and five days ago
  { holds: opensWith("number"), before: /\b(?:hundred|thousand|million)(?: and)? $/i },
  // in two hours and a half; 15 March 1044 BC
  { holds: always, after: /^ (?:and a (?:half|quarter)\b|BCE?\b|B\.C\.)/ },
];

const REACH = 40;

export function isFragment(text: string, words: Word[]): boolean {
  const [start, end] = [words[0]!.start, words.at(-1)!.end];
  const [before, after] = [text.slice(Math.max(0, start - REACH), start), text.slice(end, end + REACH)].map(
    (side) => side.replace(/[^\S\r\n]+/g, " "),
  );
  return SIGNS.some(
    (sign) => sign.holds(words) && (sign.before?.test(before!) ?? true) && (sign.after?.test(after!) ?? true),
  );
}
