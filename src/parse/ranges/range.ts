/** Ranges: any time alone, `A/B`, `A/P1M`, `P1M/B`, `[from] A to|until B`, `between A and B`. */
import { TimediffError, inField, quote } from "../../time/errors";
import { type Instant, SUPPORTED_RANGE } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { Zone } from "../../time/zones/zone";
import { ZonedRange } from "../../time/zoned-range";
import { matchLength } from "../lengths/length";
import type { Preference } from "../options";
import type { Setting } from "../reading";
import { textOf, tidy } from "../text";
import { type Input, type Pair, type TimeReader, asEnd, endBeforeStart, zoneInForce } from "../time-reader";

const MAX_SLASHES = 8;

/** Every way to cut the text in two at a separator. */
function cuts(text: string): [string, string][] {
  const [, opener, body = text] = /^(from|between) (.+)$/i.exec(text) ?? [];
  const separator = opener?.toLowerCase() === "between" ? / and /gi : / (?:to|until|till) /gi;
  const words = [...body.matchAll(separator)];
  const found = words.length > 0 || opener ? words : [...body.matchAll(/ ?\/ ?/g)];
  return found
    .slice(0, MAX_SLASHES)
    .map(({ 0: mark, index }) => [body.slice(0, index), body.slice(index + mark.length)]);
}

/** "tomorrow from 9am to 5pm" is "tomorrow at 9am" to "5pm". */
function cutsAfterDay(text: string): [string, string][] {
  const at = text.search(/ (?:from|between) (?=\d|noon|mid)/i);
  return at < 0
    ? []
    : cuts(text.slice(at + 1)).map(([left, right]) => [`${text.slice(0, at)} at ${left}`, right]);
}

function seenFrom(setting: Setting, now: Instant, prefer: Preference): Setting {
  return { zone: setting.zone, conventions: { ...setting.conventions, prefer }, now: () => now };
}

function dependsOnNow(input: Input, setting: Setting, reader: TimeReader): boolean {
  let isAsked = false;
  const now = (): Instant => {
    isAsked = true;
    return setting.now();
  };
  reader.resolveIn(input, { zone: setting.zone, conventions: setting.conventions, now });
  return isAsked;
}

/** "9am to 5pm tomorrow" may begin today or tomorrow. It is read only where one of the two is impossible. */
function startOnLikelyDay(first: Input, end: Instant, setting: Setting, reader: TimeReader): Instant {
  const today = reader.resolveIn(first, setting).start;
  const thatDay = reader.resolveIn(first, seenFrom(setting, end, "CURRENT")).start;
  if (end.isBefore(thatDay) || today.equals(thatDay)) return today;
  if (end.isBefore(today)) return thatDay;
  const choices = `${today.toString()} or ${thatDay.toString()}`;
  throw new TimediffError(
    "AMBIGUOUS_TIME",
    `The start ${quote(first.text)} could be ${choices}. Name its day.`,
  );
}

/** An end with no date, week or year takes it from the other: "yesterday 9am to 5pm", "3 feb to 6 oct 2022". */
function completed(
  first: Input,
  second: Input,
  givenZone: Zone | undefined,
  reader: TimeReader,
): Pair | undefined {
  const [startLacks, endLacks] = [first.reading.lacks, second.reading.lacks];
  if (first.reading.refersTo || second.reading.refersTo) return undefined;
  const zone = zoneInForce(givenZone, first, second);
  const setting = reader.setting(zone);
  // Only a date's own year lends itself: "last year to july" ends this July.
  const hasYear = (input: Input): boolean =>
    input.reading.lends === "year" || !dependsOnNow(input, setting, reader);
  if (endLacks === "date" || (endLacks === "year" && (startLacks === "year" || hasYear(first)))) {
    const { start } = reader.resolve(first, zone);
    return { start, end: reader.resolveIn(second, seenFrom(setting, start, "FUTURE")).start, zone };
  }
  if (!startLacks || (startLacks === "week" && second.reading.lends !== "week")) return undefined;
  const end = reader.resolve(second, zone).start;
  if (startLacks === "date") return { start: startOnLikelyDay(first, end, setting, reader), end, zone };
  return startLacks === "week" || hasYear(second)
    ? { start: reader.resolveIn(first, seenFrom(setting, end, "PAST")).start, end, zone }
    : undefined;
}

const HALF_DAY_SECONDS = 12 * 3600;

/** In "7:30 to 9:30pm" the "pm" may cover both. In "9:00 to 5pm" it cannot. */
function checkSharedHalf(left: string, right: string, { start, end }: Pair): void {
  const seconds = end.seconds - start.seconds;
  if (seconds <= HALF_DAY_SECONDS || seconds >= 2 * HALF_DAY_SECONDS) return;
  const dial = /(?:^|[ ,])((?:[1-9]|1[01]):\d\d)$/.exec(left)?.[1];
  if (
    dial === undefined ||
    /\bmorning\b/i.test(left) ||
    !/\d ?p\.?m\b|afternoon|evening|\b(?:to)?night\b/i.test(right)
  )
    return;
  throw new TimediffError(
    "AMBIGUOUS_TIME",
    `The start ${quote(left)} could be ${dial}am or ${dial}pm. Write which.`,
  );
}

function readEnds(
  left: string,
  right: string,
  givenZone: Zone | undefined,
  reader: TimeReader,
): Pair | undefined {
  const [startText, endText] = [
    matchLength(left) ? `end-${left}` : left,
    matchLength(right) && !matchLength(left) ? `start${/^[+-]/.test(right) ? "" : "+"}${right}` : right,
  ];
  const first = reader.recognise(startText, "start");
  const second = first && reader.recognise(endText, "end");
  if (!second) return undefined;
  const pair =
    completed(first, second, givenZone, reader) ??
    reader.resolvePair(asEnd(first, "start"), asEnd(second, "end"), givenZone);
  if (pair.end.isBefore(pair.start))
    throw endBeforeStart(pair.start, pair.end, "Put the earlier time first.", left, right);
  checkSharedHalf(left, right, pair);
  return pair;
}

function inZone(bounds: Bounds, zone: Zone, text: string): ZonedRange {
  if (bounds.end.isSupported) return new ZonedRange(bounds, zone);
  throw new TimediffError(
    "INVALID_TIME",
    `${quote(text)} ends out of range. Times run from ${SUPPORTED_RANGE}.`,
  );
}

function readWhole(text: string, givenZone: Zone | undefined, reader: TimeReader): ZonedRange | undefined {
  const input = reader.recognise(text);
  if (!input) return undefined;
  const zone = zoneInForce(givenZone, input);
  return inZone(reader.resolve(input, zone), zone, text);
}

/** Undefined when the text is in no known form. */
export function recogniseRange(
  text: string,
  givenZone: Zone | undefined,
  reader: TimeReader,
): ZonedRange | undefined {
  const refusals: TimediffError[] = [];
  const attempt = <T>(read: () => T | undefined): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED") throw error;
      refusals.push(error);
      return undefined;
    }
  };

  const whole = attempt(() => readWhole(text, givenZone, reader));
  if (whole) return whole;
  const wholeRefusal = refusals.pop();
  const plain = tidy(text);
  // A slash is also part of dates and zone names, so each is tried until both sides read.
  for (const [left, right] of [...cuts(plain), ...cutsAfterDay(plain)]) {
    // The pieces of 3/4/2014 are numbers, and their refusals would hide the real one.
    if (/^\d\d?$/.test(left) || /^\d\d?$/.test(right)) continue;
    const pair = attempt(() => readEnds(left, right, givenZone, reader));
    if (pair) return inZone(pair, pair.zone, text);
  }
  const refusal = refusals.find((error) => error.code === "END_BEFORE_START") ?? wholeRefusal ?? refusals[0];
  if (refusal) throw refusal;
  return undefined;
}

export function readRange(
  input: string,
  givenZone: Zone | undefined,
  reader: TimeReader,
  field?: string,
): ZonedRange {
  try {
    const range = recogniseRange(textOf(input), givenZone, reader);
    if (range) return range;
  } catch (error) {
    throw inField(error, field);
  }
  const advice = reader.layout
    ? `It does not fit ${reader.layout.label}.`
    : 'Try a form such as "last week", "2024-Q1", "2024-01-01/P1M" or "3 feb 2024 to 6 oct 2024".';
  throw new TimediffError("INVALID_TIME", `${quote(input)} cannot be read as a range. ${advice}`, field);
}
