/** Rewrites the ways that people also write a time into one that the readers know. Each rule keeps the meaning whole. */
import { pad } from "../time/iso-format";
import { MONTH_NAMES, MONTH_NUMBERS } from "../time/names";
import { isAbbreviation } from "./clock/zone-abbreviations";
import { NUMBER_WORDS, ORDINAL_WORD, ordinalValue } from "./lengths/number-words";
import { ambiguous, invalid } from "./reading";

type Rule = (text: string) => string;

const MONTH = `(?:${[...MONTH_NUMBERS.keys()].join("|")})`;
const rule = (pattern: string | RegExp, replacement: string | ((...parts: string[]) => string)): Rule => {
  const compiled = typeof pattern === "string" ? new RegExp(pattern, "gi") : pattern;
  return (text) => text.replace(compiled, replacement as string);
};

/** Excel, POSIX and mail agree on the century of 00 to 29 and of 69 to 99. */
export function agreedYear(digits: string): number | undefined {
  const year = Number(digits);
  return year < 30 ? 2000 + year : year >= 69 ? 1900 + year : undefined;
}

function withCentury(digits: string): number {
  const year = agreedYear(digits);
  if (year === undefined)
    throw ambiguous(`The year could be 19${digits} or 20${digits}. Write all four digits.`);
  return year;
}

function refuseBeforeYearOne(): never {
  throw invalid("It is before the year 1, where times begin.");
}

export const CHINESE_JAPANESE_KOREAN: Rule[] = [
  rule(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC")),
  rule(/(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日号일] ?/g, "$1-$2-$3 "),
  rule(/(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?/g, "$1/$2 "),
  rule(
    /(1[0-2]|0?[1-9]) ?[月월] ?(\d\d?) ?[日号일] ?/g,
    (_all, month, day) => `${MONTH_NAMES[Number(month) - 1]} ${day} `,
  ),
  rule(/^(\d{4})[年년]$/g, "$1"),
  rule(/(?<=\d[時时点點시]) ?(?:半|반)/g, "30分"),
  rule(/(?<=\d[点點])([一三])刻/g, (_all, quarters) => (quarters === "一" ? "15分" : "45分")),
  // Minutes may go without their word. After a space, the number could also open a date.
  rule(
    /(?<=\d[時时点點시])(?:\d\d(?![\d分분]| [分분])| \d\d(?=$| ?[–~+(]|-\d\d?[時时点點시]| - | to | [A-Z]{3,4}$))/g,
    "$&分",
  ),
  rule(
    /(\d\d?)[時时点點시](?:[整钟鐘]| ?(\d\d?) ?[分분](?: ?(\d\d?)[秒초])?)?(?=([+-]\d\d:)?)/g,
    // Seconds show that what follows is an offset.
    (_all, hour, minute = "0", second?: string, offset?: string) =>
      `${hour}:${pad(Number(minute))}${(second ?? offset) ? `:${pad(Number(second ?? 0))}` : ""}`,
  ),
  rule(/(?:上午|早上|午前|오전) ?([\d:]+)/g, "$1am"),
  rule(/(?:下午|午後|오후|晚上(?= ?(?:0?[5-9]|1[01]):)) ?([\d:]+)/g, "$1pm"),
];

const CASUAL_WORDS: Rule[] = [
  rule(String.raw`(?<=^|\bin |\bat )(?:(?:about|around|approximately|approx\.?|roughly|exactly) |~ ?)`, ""),
  rule(String.raw` (?:about|around) (?=\d\d?(?::\d| ?[ap]\.?m)|noon|mid)`, " at "),
  rule("^just now$", "now"),
  rule(String.raw`^(?:in|during) (?=(?:the month of )?${MONTH}\b|\d{4}\b|[qh]\d\b)(?:the month of )?`, ""),
  rule(
    String.raw`\b(?:(?:this|the) )?past (?=(?:mon|tue|wed|thu|fri|sat|sun|weekend|${MONTH}))(?!month)`,
    "last ",
  ),
  rule(
    String.raw`\b(?:(?:this|the) )?(?:up)?coming (?=(?:mon|tue|wed|thu|fri|sat|sun|${MONTH}))(?!month)`,
    "next ",
  ),
  rule(String.raw`\b(?:tmrw?|tomorow)\b`, "tomorrow"),
];

const ERA = String.raw`(?:a\.?d\b\.?|c\.?e\b\.?)`;

const DATES: Rule[] = [
  rule(
    String.raw`\b${ORDINAL_WORD}(?=(?: day)?(?: of)? ${MONTH}\b)(?: day)?`,
    (words) => `${ordinalValue(words.replace(/ day$/i, ""))}th`,
  ),
  rule(String.raw`(?<=\b${MONTH}\.? (?:the )?)${ORDINAL_WORD}\b`, (words) => `${ordinalValue(words)}th`),
  rule(String.raw`\d ?b\.?c(?:\.?e)?\b`, refuseBeforeYearOne),
  rule(String.raw`(?<![\d:])(\d{1,4}) ?${ERA}|\b${ERA} ?(\d{1,4})\b`, (_all, before, after) =>
    pad(Number(before ?? after), 4),
  ),
  rule(/(?<!\d)['’‘](\d\d)\b(?!:)/g, (_all, digits) => ` ${withCentury(digits)}`),
  // No month has a day 32.
  rule(
    String.raw`^(${MONTH})(?:\.? |[-/]|, )?(3[2-9]|[4-9]\d)$`,
    (_all, month, digits) => `${month} ${withCentury(digits)}`,
  ),
  rule(/\b(\d{1,4})\. ?(\d\d?)\. ?(\d{4}|\d\d?)\b(?!:|\.\d)\.?/g, "$1.$2.$3"),
  rule(/^(\d{4}-\d\d-\d\d)(z|[+-]\d\d:?\d\d)$/gi, "$1 $2"),
];

const HOUR_WORD = [...NUMBER_WORDS]
  .flatMap(([word, value]) => (value >= 1 && value <= 12 && word.length > 2 ? [word] : []))
  .join("|");
/** What stands before a clock that is not the whole text. Alone, `9.40` is a number and `9h40` a length. */
const AFTER_DAY = String.raw`(?<=(?:\d|\dth|\d[snr][td]|\d ${MONTH}|today|tomorrow|yesterday)\.?,? |\bat |\dt)`;
const clockOf = (_all: string, hour: string, minute: string, second?: string): string =>
  [hour, minute, second ?? "0"].map((part) => pad(Number(part))).join(":");

const CLOCKS: Rule[] = [
  rule(
    String.raw`\b(?:${HOUR_WORD})(?= (?:[ap]\.?m\b|o['’]?clock|in the (?:morn|aftern|even)|at night))`,
    (word) => String(NUMBER_WORDS.get(word.toLowerCase())),
  ),
  rule(/o’clock/gi, "o'clock"),
  rule(
    String.raw`(?<=^|[ ,])(?:at )?(\d\d?)(?: o'?clock)?(?= (?:in the (?:morn|aftern|even)|at night))`,
    "at $1",
  ),
  rule(String.raw`(?<=\b(?:at )?\d\d?) o'?clock(?= (?:this (?:morn|aftern|even)|tonight))`, ":00"),
  rule(
    String.raw`${AFTER_DAY}(\d\d?)\.(\d\d)(?:\.(\d\d))?(?=$| (?![ap]\.?m\b)[a-z(+-])`,
    (all, hour, minute, second) => clockOf(all, hour, minute, second),
  ),
  rule(String.raw`(?:${AFTER_DAY}|(?<=day ))(\d\d?) ?h ?(\d\d)(?=$|[ ,])`, (all, hour, minute) =>
    clockOf(all, hour, minute),
  ),
  rule(String.raw`${AFTER_DAY}(\d\d?):(\d\d?)(?::(\d\d?))?(?![\d:])`, (all, hour, minute, second) =>
    minute.length === 2 && second?.length !== 1 ? all : clockOf(all, hour, minute, second),
  ),
  rule(/ ?[([]([\w/:+ -]+)[)\]]/g, (all, zone) =>
    isAbbreviation(zone) || /^(?:utc|gmt)? ?[+-]\d/i.test(zone) || /\([a-z]+\/[a-z]/i.test(all)
      ? ` ${zone}`
      : all,
  ),
];

const RULES = [...CHINESE_JAPANESE_KOREAN, ...CASUAL_WORDS, ...DATES, ...CLOCKS];

export function respell(text: string, rules = RULES): string {
  return rules
    .reduce((current, apply) => apply(current), text)
    .replace(/ +/g, " ")
    .trim();
}
