/** Cuts one line of weekly hours into rules: some days, their hours, and whether those are worked or off. */
import { type TimediffError, badInput, quote } from "../../base/errors";
import { WEEKDAY_NAMES, WEEKDAY_NUMBERS } from "../../time/names";
import { SECONDS_PER_DAY } from "../../time/calendar";
import { type Hours, hoursOf, hoursOverDays } from "./clock-hours";

export interface Rule {
  /** One list for each day or range of days that was written. */
  readonly days: number[][];
  readonly hours: Hours[];
  isOff?: boolean;
  /** For a break that names no days: the days whose shifts it is in, wherever those run to. */
  readonly shiftsOn?: number[];
  /** Its one stretch of hours runs on through whole days. */
  readonly isOverDays?: boolean;
}

const ALL_DAY: Hours = { from: 0, to: SECONDS_PER_DAY };

const DAY_NUMBERS = new Map([
  ...WEEKDAY_NUMBERS,
  ...WEEKDAY_NAMES.map((name, day) => [name.slice(0, 2).toLowerCase(), day] as const),
]);
const DAY_GROUPS: Record<string, string> = {
  weekday: "mon-fri",
  workday: "mon-fri",
  weekend: "sat-sun",
  daily: "mon-sun",
  everyday: "mon-sun",
};

const DAY = String.raw`(?:${[...DAY_NUMBERS.keys()].join("|")})s?\b\.?`;
export const CLOCK = String.raw`\d{4}|\d\d?(?:[:.h]\d\d(?::\d\d)?|h)?(?: ?[ap]\.?m?\b\.?)?`;
const TOKEN = new RegExp(
  String.raw`(?<lead>(?:[ ,&/:]|\b(?:and|on|from|open)\b)*)(?:` +
    String.raw`(?<opensOn>${DAY}) (?:at )?(?<opens>${CLOCK})-(?<closesOn>${DAY}) (?:at )?(?<closes>${CLOCK})(?![\d:])|` +
    String.raw`(?<first>${DAY})(?:-(?<last>${DAY}))?|(?<from>${CLOCK})-(?<to>${CLOCK})(?![\d:])|` +
    String.raw`(?<allDay>24 ?h(?:ours|rs)?\b|all day)|(?<off>off|closed|none)\b|$)`,
  "y",
);

interface Token {
  readonly kind: "days" | "hours" | "overDays" | "off";
  readonly followsComma: boolean;
  readonly parts: Partial<Record<string, string>>;
}

function plainly(hours: string): string {
  return hours
    .toLowerCase()
    .replace(/24 ?[/x] ?7/g, "daily 24h")
    .replace(/24 ?[/x] ?5/g, "mon-fri 24h")
    .replace(
      /\b(weekday|workday|weekend|daily|every ?day)s?\b/g,
      (_all, group: string) => DAY_GROUPS[group.replace(" ", "")]!,
    )
    .replace(/\b(?:12 )?(noon|midnight)\b/g, (_all, word: string) => (word === "noon" ? "12pm" : "12am"))
    .replace(/ ?[–—-] ?| (?:to|until|till|through|thru) /g, "-");
}

function daysOf(first: string, last = first): number[] {
  const [from = 0, to = 0] = [first, last].map(
    (name) => DAY_NUMBERS.get(name.replace(".", "")) ?? DAY_NUMBERS.get(name.replace(/s\.?$/, "")),
  );
  return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, step) => (from + step) % 7);
}

function tokensIn(text: string): Token[] {
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const rest = text.slice(TOKEN.lastIndex);
    const parts = TOKEN.exec(text)?.groups;
    if (!parts)
      throw badInput(
        `hours cannot be read from ${quote(rest.trim())} on. Write them like "mon-fri 09:00-17:00; sat 10:00-14:00".`,
        "hours",
      );
    const { lead = "", opensOn, first, from, allDay, off } = parts;
    if ((opensOn ?? first ?? from ?? allDay ?? off) === undefined) break;
    const kind = opensOn ? "overDays" : first ? "days" : off ? "off" : "hours";
    tokens.push({ kind, followsComma: lead.includes(","), parts });
  }
  return tokens;
}

/** In "mon-fri 9-17, closed sat" and "mon-fri 9-17 closed 12-13", the word is about what comes after it. */
function opensRule(tokens: Token[], at: number): boolean {
  const [previous, off, next] = [tokens[at - 1], tokens[at]!, tokens[at + 1]];
  if (!next || next.followsComma || !/^(?:hours|overDays)$/.test(previous?.kind ?? "")) return false;
  return (
    off.followsComma || next.kind === "hours" || tokens.slice(at + 1).every(({ kind }) => kind === "days")
  );
}

/** Days and their hours, in either order. A new rule begins where the kind that came first comes again. */
function groupsOf(tokens: Token[]): Token[][] {
  const groups: Token[][] = [];
  const isDays = ({ kind }: Token): boolean => kind === "days" || kind === "overDays";
  for (const [at, token] of tokens.entries()) {
    const group = groups.at(-1);
    const [opener, previous] = [group?.[0], group?.at(-1)];
    const begins =
      !opener ||
      (token.kind === "off" && opensRule(tokens, at)) ||
      (previous!.kind === "overDays" && token.kind !== "off") ||
      (isDays(token) === isDays(opener) &&
        isDays(token) !== isDays(previous!) &&
        !completes(group!, token, tokens[at + 1]));
    if (begins) groups.push([token]);
    else group!.push(token);
  }
  return groups;
}

/** The last word of "13-17 fri off", and the last hours of "closed fri 13-17". */
function completes(group: Token[], token: Token, next: Token | undefined): boolean {
  const kinds = [...group, token].map(({ kind }) => kind).join(" ");
  return (
    !token.followsComma &&
    (next?.followsComma ?? true) &&
    /^(?:(?:hours )+days off|off days hours)$/.test(kinds)
  );
}

export function unclear(text: string): TimediffError {
  return badInput(
    `It is not clear which days and hours go together in ${quote(text)}. Put ; between its parts.`,
    "hours",
  );
}

function ruleOf(group: Token[], text: string): Rule {
  const isOverDays = group.some(({ kind }) => kind === "overDays");
  const rule: Rule = { days: [], hours: [], isOverDays };
  for (const { kind, parts } of group) {
    const { opensOn = "", opens = "", closesOn, closes = "", first = "", last, from, to = "" } = parts;
    if (kind === "off") rule.isOff = true;
    else if (kind === "days") rule.days.push(daysOf(first, last));
    else if (kind === "hours")
      rule.hours.push(from === undefined ? ALL_DAY : hoursOf(from, to, rule.hours.at(-1)));
    else {
      const days = daysOf(opensOn, closesOn);
      rule.days.push(days.slice(0, 1));
      rule.hours.push(hoursOverDays(opens, closes, days.length - 1));
    }
  }
  // In "mon-fri 9-17, 12-13 off" only the last hours are meant, and in "fri 9-10, 16-17 off" both are.
  const overlap = rule.hours.some((one) =>
    rule.hours.some((other) => one !== other && one.from <= other.to && other.from <= one.to),
  );
  if ((rule.isOff && overlap) || (isOverDays && rule.days.length + rule.hours.length > 2))
    throw unclear(text);
  return rule;
}

export function rulesIn(line: string): Rule[] {
  const rules = groupsOf(tokensIn(plainly(line))).map((group) => ruleOf(group, line));
  // The break in "mon-fri 9-17, closed 12-13" is in the shifts just before it.
  return rules.map((rule, at) =>
    rule.isOff && rule.days.length === 0 && rule.hours.length > 0 && !rules[at - 1]?.isOverDays
      ? { ...rule, shiftsOn: rules[at - 1]?.days.flat() }
      : rule,
  );
}
