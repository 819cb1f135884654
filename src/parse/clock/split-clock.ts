/** Takes the time of day and the zone out of a text, wherever they stand, and leaves the words of the date. */
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { FixedZone } from "../../time/zones/zone";
import { zoneNamed } from "../../time/zones/lookup";
import { isAbbreviation, readAbbreviation } from "./zone-abbreviations";
import { lengthUnit } from "../lengths/length";
import {
  type TimeOfDay,
  checkedOffset,
  checkedTime,
  fractionNanos,
  hourFromDial,
} from "../dates/check-fields";
import type { ClockPart, WrittenZone } from "../dates/place-in-zone";
import { ambiguous } from "../reading";

export interface SplitText extends ClockPart {
  /** In lower case, without commas and filler words. */
  readonly date: string;
}

const LEAD = String.raw`(?:^|[ ,]|(?<=\d)t)(?:at |@ ?)?`;
const NAMED_HOUR = "(?:12 )?(?<word>noon|midday|midnight)";
const DIAL_MINUTES = String.raw`:(?<dialMinute>\d\d)(?::(?<dialSecond>\d\d)(?:[.,](?<dialFraction>\d+))?)?|\.(?<dottedMinute>\d\d)`;
const ON_THE_DIAL = String.raw`(?<dialHour>\d{1,2})(?:${DIAL_MINUTES})?(?: o'?clock)? ?(?<half>[ap])\.?m\.?`;
const IN_24_HOURS = String.raw`(?<hour>\d{1,2}):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const FOLLOWER = String.raw`(?=$|[ ,+\-[]|z\b|utc|gmt)`;
const TIME = new RegExp(`${LEAD}(?:${NAMED_HOUR}|${ON_THE_DIAL}|${IN_24_HOURS})${FOLLOWER}`, "i");

function timeOf(match: RegExpExecArray): TimeOfDay {
  const {
    word,
    dialHour,
    dialMinute,
    dialSecond,
    dialFraction,
    dottedMinute,
    half,
    hour,
    minute,
    second,
    fraction,
  } = match.groups!;
  if (word !== undefined) return { seconds: word.toLowerCase() === "midnight" ? 0 : 12 * 3600, nanos: 0 };
  return checkedTime(
    half === undefined ? Number(hour) : hourFromDial(Number(dialHour), half.toLowerCase() === "p"),
    Number(minute ?? dialMinute ?? dottedMinute ?? 0),
    Number(second ?? dialSecond ?? 0),
    fractionNanos(fraction ?? dialFraction),
  );
}

const IANA_NAME = /^(?:[a-z]{2,}(?:\/[a-z][\w+-]+){1,2}|\[[\w/:+-]+\])$/i;
const OFFSET = /^([a-z]*)([+-]\d{1,2}(?::?\d\d){0,2})$/i;
const UTC_NAME = /^(?:utc|gmt|ut)$/i;

/** Beside an offset a name is only a label, so any word that looks like one will do. */
function isLabel(word: string | undefined): boolean {
  if (word === undefined) return false;
  const key = word.toLowerCase();
  if (MONTH_NUMBERS.has(key) || WEEKDAY_NUMBERS.has(key) || /^(?:next|last|past|at)$/.test(key)) return false;
  return isAbbreviation(key) || /^[a-z]{2,4}t$/.test(key) || (IANA_NAME.test(key) && !key.startsWith("["));
}

function offsetIn(word: string | undefined, followsTime: boolean): string | undefined {
  const [, name, offset] = OFFSET.exec(word ?? "") ?? [];
  if (name === undefined || offset === undefined) return undefined;
  if (UTC_NAME.test(name)) return offset;
  // A bare "+1" after a date is more likely an unfinished sum than an offset.
  const digits = offset.replace(/\D/g, "").length;
  if (name === "") return digits >= (followsTime ? 2 : 3) ? offset : undefined;
  return isLabel(name) && digits >= 4 ? offset : undefined;
}

/** The zone that the words begin with, and how many words it takes. */
function leadingZone(words: string[], followsTime: boolean): [WrittenZone, number] | undefined {
  const [first = "", second] = words;
  const fixed = (offset: string): WrittenZone => ({ own: new FixedZone(checkedOffset(offset)) });
  const offset = offsetIn(first, followsTime);
  if (offset !== undefined) {
    // Go repeats the offset where the zone has no abbreviation: "+0800 +08".
    const isRepeat = second !== undefined && /^[+-]\d\d/.test(second) && offset.startsWith(second);
    return [fixed(offset), isLabel(second) || isRepeat ? 2 : 1];
  }
  const offsetAfterName =
    second !== undefined && /^[+-]/.test(second) ? offsetIn(first + second, false) : undefined;
  if (offsetAfterName !== undefined) return [fixed(offsetAfterName), 2];
  if (IANA_NAME.test(first)) return [{ own: zoneNamed(first.replace(/^\[|\]$/g, "")) }, 1];
  const abbreviation = readAbbreviation(first);
  return abbreviation && [abbreviation, 1];
}

function wordsOf(text: string): string[] {
  return text.split(/[ ,]+/).filter((word) => word !== "");
}

const FILLERS = new Set(["on", "the", "of"]);

/** In "10:00 +90 min" the signed number begins a sum, and is no offset. */
function hasSum(text: string): boolean {
  const unit = /(?: |utc|gmt|[ap]m|:\d\d)[+-][1-9]\d* ([a-zµμ]+)/i.exec(text)?.[1];
  return unit !== undefined && lengthUnit(unit) !== undefined;
}

function split(text: string): SplitText {
  if (hasSum(text)) return { date: text.toLowerCase() };
  const match = TIME.exec(text);
  const tail = match ? text.slice(match.index + match[0].length) : "";
  if (
    match?.groups?.minute !== undefined &&
    match.groups.second === undefined &&
    /^-\d\d?:\d\d(?: |$)/.test(tail)
  ) {
    throw ambiguous(
      'It could be a time with an offset, or two times. Write "09:00 -05:00", or "09:00 to 10:00".',
    );
  }
  const after = wordsOf(tail);
  let [zone, taken] = leadingZone(after, true) ?? [undefined, 0];
  const words = [...wordsOf(match ? text.slice(0, match.index) : text), ...after.slice(taken)];
  for (taken = 2; !zone && taken >= 1; taken--) {
    const trailing = words.length > taken ? leadingZone(words.slice(-taken), match !== null) : undefined;
    if (trailing?.[1] !== taken) continue;
    zone = trailing[0];
    words.length -= taken;
  }
  const date = words.map((word) => word.toLowerCase()).filter((word) => !FILLERS.has(word));
  return { date: date.join(" "), time: match ? timeOf(match) : undefined, zone };
}

let last: { text: string; result: SplitText } | undefined;

/** Several readers ask about one text in turn, so the last answer is kept. */
export function splitClock(text: string): SplitText {
  if (last?.text !== text) last = { text, result: split(text) };
  return last.result;
}
