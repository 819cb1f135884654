/** Reads how something repeats: a cron line, an RRULE, a phrase or a length. */
import { matchLength } from "../../parse/lengths/length";
import { invalid } from "../../parse/reading";
import { checkLength, tidy } from "../../parse/text";
import type { Duration } from "../../time/duration";
import { TimediffError, badInput, quote } from "../../base/errors";
import type { Meter } from "../../base/limits";
import { WEEKDAY_NUMBERS } from "../../time/names";
import type { Zone } from "../../time/zones/zone";
import { ByIcalendar, looksLikeIcalendar } from "./by-icalendar";
import { looksLikeCron, readCron } from "./cron";
import { readPhrase } from "./phrase";
import { EveryLength, OnCalendar, type Repeat } from "./repeat";

const ADVERBS = new Map([
  ["hourly", "1h"],
  ["daily", "1d"],
  ["weekly", "1w"],
  ["fortnightly", "2w"],
  ["monthly", "1mo"],
  ["quarterly", "3mo"],
  ["yearly", "1y"],
  ["annually", "1y"],
]);

function readLength(text: string): Duration | undefined {
  const [, other, unit = ""] = /^(other )?(.*)$/i.exec(text) ?? [];
  // "mon" alone is Monday, though "1 mon" is a month.
  if (WEEKDAY_NUMBERS.has(unit.toLowerCase())) return undefined;
  const length =
    matchLength(ADVERBS.get(text.toLowerCase()) ?? text) ?? matchLength(`${other ? 2 : 1} ${unit}`);
  if (length && (length.isZero || length.hasNegativePart))
    throw badInput("A length to repeat by must be above zero.");
  return length;
}

function readAnyKind(every: string, zone: Zone, meter: Meter): Repeat {
  const withoutEvery = (text: string): string => text.replace(/^\s*(?:every|each)\s+/i, "");
  if (looksLikeIcalendar(every)) return new ByIcalendar(withoutEvery(every), meter);
  const text = withoutEvery(tidy(checkLength(every)));
  if (looksLikeCron(text)) return new OnCalendar(readCron(text, meter));
  const length = readLength(text);
  const repeat = length ? new EveryLength(length) : readPhrase(text, zone);
  if (repeat) return repeat;
  throw invalid(
    'Use a cron line ("0 9 * * 1-5"), an RRULE, a phrase ("monday at 10pm") or a length ("P1M").',
  );
}

export function readRepeat(every: string, zone: Zone, meter: Meter): Repeat {
  try {
    return readAnyKind(every, zone, meter);
  } catch (error) {
    if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED" || error.field === "every")
      throw error;
    const code = error.code === "INVALID_TIME" ? "BAD_USER_INPUT" : error.code;
    throw new TimediffError(code, `${quote(every)} cannot be read as a repeat. ${error.message}`, "every");
  }
}
