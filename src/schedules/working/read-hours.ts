/** Weekly hours as people write them: `mon-thu 9-12, 13-17; fri 9am-2pm; sat 22:00-06:00`. */
import { tidy } from "../../parse/text";
import { SECONDS_PER_DAY, modulo } from "../../time/calendar";
import { TimediffError, badInput, quote } from "../../time/errors";
import { formatTimeOfDay } from "../../time/iso-format";
import { overLimit } from "../../time/limits";
import { WEEKDAY_NAMES, WEEKDAY_NUMBERS } from "../../time/names";

/** Seconds of wall-clock time from the weekday's midnight. `to` may be on the next day. */
export interface Shift {
  readonly weekday: number;
  readonly from: number;
  readonly to: number;
}

type Hours = Omit<Shift, "weekday">;

const MAX_LENGTH = 1000;
const HALF_DAY = SECONDS_PER_DAY / 2;
const OFFICE_HOURS: Hours = { from: 9 * 3600, to: 17 * 3600 };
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
const CLOCK = String.raw`\d{4}|\d\d?(?:[:.h]\d\d(?::\d\d)?|h)?(?: ?[ap]\.?m?\b\.?)?`;
const TOKEN = new RegExp(
  String.raw`(?:[ ,&/:]|\b(?:and|on|from|open)\b)*(?:(?<first>${DAY})(?:-(?<last>${DAY}))?|(?<from>${CLOCK})-(?<to>${CLOCK})(?![\d:])|(?<allDay>24 ?h(?:ours|rs)?\b|all day)|(?<off>off|closed|none)\b|$)`,
  "y",
);

interface Clock {
  readonly seconds: number;
  readonly half: string | undefined;
  /** One digit, or 10 to 12, with no am or pm. */
  readonly couldBeDial: boolean;
}

function clockOf(text: string): Clock {
  const {
    hour = "",
    minute = 0,
    second = 0,
    half,
  } = /^(?<hour>\d\d?)[:.h]?(?<minute>\d\d)?(?::(?<second>\d\d))? ?(?<half>[ap])?/.exec(text)!.groups!;
  const onClock = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const seconds = onClock * 3600 + Number(minute) * 60 + Number(second);
  if (
    Number(minute) > 59 ||
    Number(second) > 59 ||
    seconds > SECONDS_PER_DAY ||
    (half && (Number(hour) > 12 || Number(hour) < 1))
  )
    throw badInput(`${quote(text)} in hours is not a time of day.`, "hours");
  return { seconds, half, couldBeDial: !half && /^(?:[1-9]|1[0-2])$/.test(hour) && !/^\d{4}$/.test(text) };
}

function refuseTwoReadings(written: string, ...readings: [from: number, to: number][]): never {
  const [one, other] = readings.map((ends) =>
    ends.map((seconds) => formatTimeOfDay(seconds % SECONDS_PER_DAY, 0).slice(0, 5)).join("-"),
  );
  throw new TimediffError(
    "AMBIGUOUS_TIME",
    `${quote(written)} could be ${one} or ${other}. Write one of those.`,
    "hours",
  );
}

function hoursOf(fromText: string, toText: string, earlier: Hours | undefined): Hours {
  const [start, end] = [clockOf(fromText), clockOf(toText)];
  const written = `${fromText}-${toText}`;
  let from = start.seconds;
  const to = end.seconds;
  // In "1-5pm" and "9-5pm" the start is the last such hour before the end.
  if (start.couldBeDial && end.half) from = modulo(to - 1 - modulo(to - 1 - from, HALF_DAY), SECONDS_PER_DAY);
  if (end.couldBeDial && to <= from && to + HALF_DAY > from && to < HALF_DAY)
    refuseTwoReadings(written, [from, to + HALF_DAY], [from, to]);
  // "8-12, 1-5" goes on after lunch, and hardly anyone opens at 1 in the night.
  const isEarly = from < (earlier?.to ?? 5 * 3600);
  if (
    start.couldBeDial &&
    end.couldBeDial &&
    isEarly &&
    to < HALF_DAY &&
    from < to &&
    !/^1[01]/.test(fromText)
  )
    refuseTwoReadings(written, [from + HALF_DAY, to + HALF_DAY], [from, to]);
  if (from === SECONDS_PER_DAY)
    throw badInput(`${quote(written)} starts at 24:00. Write 00:00 on the next day.`, "hours");
  return { from, to: to > from ? to : to + SECONDS_PER_DAY };
}

function daysOf(first: string, last = first): number[] {
  const [from = 0, to = 0] = [first, last].map(
    (name) => DAY_NUMBERS.get(name.replace(".", "")) ?? DAY_NUMBERS.get(name.replace(/s\.?$/, "")),
  );
  return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, step) => (from + step) % 7);
}

interface Rule {
  readonly days: number[];
  readonly hours: Hours[];
  isOff?: boolean;
}

/** Days and their hours, in either order. A new rule begins where the kind that came first comes again. */
function rulesIn(text: string): Rule[] {
  const rules: Rule[] = [];
  let [openingKind, previousKind]: (string | undefined)[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const rest = text.slice(TOKEN.lastIndex);
    const groups = TOKEN.exec(text)?.groups;
    if (!groups)
      throw badInput(
        `hours cannot be read from ${quote(rest.trim())} on. Write them like "mon-fri 09:00-17:00; sat 10:00-14:00".`,
        "hours",
      );
    const { first, last, from, to = "", allDay, off } = groups;
    if ((first ?? from ?? allDay ?? off) === undefined) break;
    const kind = first === undefined ? "hours" : "days";
    if (kind === (openingKind ??= kind) && kind !== previousKind) rules.push({ days: [], hours: [] });
    previousKind = kind;
    const rule = rules.at(-1)!;
    if (first !== undefined) rule.days.push(...daysOf(first, last));
    else if (off !== undefined) rule.isOff = true;
    else rule.hours.push(from === undefined ? ALL_DAY : hoursOf(from, to, rule.hours.at(-1)));
  }
  return rules;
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

export function readHours(hours: string): Shift[] {
  if (typeof hours !== "string") throw badInput("hours must be a string.", "hours");
  if (hours.length > MAX_LENGTH) throw overLimit("hours may have 1,000 characters at most.");
  let shifts: Shift[] = [];
  for (const rule of hours.split(/[;\n]/).flatMap((line) => rulesIn(plainly(tidy(line))))) {
    if (rule.days.length === 0 && !rule.isOff)
      throw badInput(
        `${quote(hours)} has hours with no days. Put days before them, such as mon-fri or daily.`,
        "hours",
      );
    if (rule.isOff)
      shifts = shifts.filter(({ weekday }) => rule.days.length > 0 && !rule.days.includes(weekday));
    else
      for (const weekday of new Set(rule.days))
        for (const each of rule.hours.length > 0 ? rule.hours : [OFFICE_HOURS])
          shifts.push({ weekday, ...each });
  }
  return shifts;
}
