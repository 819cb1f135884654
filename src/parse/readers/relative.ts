/** English that counts from another time: `three days ago`, `2 hours before noon`, `last 7 days`, `end of june`. */
import type { Duration } from "../../time/duration";
import { periodAt } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { splitClock } from "../clock/split-clock";
import { matchLength } from "../lengths/length";
import { localSpan, zoneOf } from "../dates/place-in-zone";
import type { Conventions } from "../options";
import { type Reader, type Reading, instantSpan } from "../reading";
import { derive, shiftBy } from "../dates/count-from";
import { PERIOD_WORDS, readPeriodOf } from "./english";

const FROM_NOW = /^(?:in (?<ahead>.+)|(?<length>.+) (?:(?<back>ago|earlier)|from now|later|hence))$/i;
const FROM_OTHER = /^(.+?) (before|after|from) (.+)$/i;
const ROLLING = /^(?:the )?(last|past|previous|next) (.+)$/i;
const EDGE = /^(?:the )?(start|beginning|end) of (?:the )?(.+)$/i;

function unsignedLength(text: string): Duration | undefined {
  return /^[+-]/.test(text) ? undefined : matchLength(text);
}

function lengthFromNow(text: string): Duration | undefined {
  const { ahead, length = ahead, back } = FROM_NOW.exec(text)?.groups ?? {};
  return length === undefined ? undefined : unsignedLength(length)?.times(back === undefined ? 1 : -1);
}

/** As an end, `8 hours later` is later than the start. */
function followsStartIn(text: string): Reading["followsStart"] {
  return / later$/i.test(text) ? "always" : undefined;
}

/** `3 days ago at 5pm`. */
function onDayFromNow(text: string): Reading | undefined {
  const clock = splitClock(text);
  // The date's words are in lower case by now, so "3M" reads as minutes here and is turned away with them.
  const length = clock.time && lengthFromNow(clock.date);
  if (length?.nanos !== 0n) return undefined;
  return {
    ownZone: clock.zone?.own,
    followsStart: followsStartIn(clock.date),
    resolve(setting) {
      const zone = zoneOf(clock, setting);
      return localSpan(WallTime.at(length.addTo(setting.now(), zone), zone).epochDay, "DAY", clock, setting);
    },
  };
}

/** `last 7 days` runs up to now, and `next 3 hours` from now. */
function rolling(text: string): Reading | undefined {
  const [, word = "", rest = ""] = ROLLING.exec(text) ?? [];
  const length =
    rest === "" ? undefined : unsignedLength(PERIOD_WORDS.has(rest.toLowerCase()) ? `1 ${rest}` : rest);
  if (!length) return undefined;
  const isAhead = word.toLowerCase() === "next";
  return {
    resolve(setting) {
      const now = setting.now();
      const other = length.times(isAhead ? 1 : -1).addTo(now, setting.zone);
      return isAhead ? { start: now, end: other } : { start: other, end: now };
    },
  };
}

const TO_DATE = /^(?:(?:this|the|current) )?(.+?)[ -](?:to[ -]date|so far)$|^so far (?:this )?(.+)$/i;
const TO_DATE_INITIALS = new Map(Object.entries({ wtd: "week", mtd: "month", qtd: "quarter", ytd: "year" }));

/** `month to date`, `this year so far` and `YTD` run from the period's start up to now. */
function toDate(text: string): Reading | undefined {
  const key = text.toLowerCase();
  const [, before, after] = TO_DATE.exec(key) ?? [];
  const word = before ?? after ?? TO_DATE_INITIALS.get(key);
  const period = word === "today" ? "DAY" : PERIOD_WORDS.get(word ?? "");
  if (!period) return undefined;
  return {
    resolve(setting) {
      const now = setting.now();
      return { start: periodAt(period, now, setting.zone, setting.conventions.weekStart).start, end: now };
    },
  };
}

export function relativeReader(readBase: Reader): Reader {
  return (text: string, conventions: Conventions) => {
    const fromNow = lengthFromNow(text);
    if (fromNow)
      return {
        ...derive(readBase("now", conventions)!, [shiftBy(fromNow)]),
        followsStart: followsStartIn(text),
      };

    const [, amount, direction = "", other = ""] = FROM_OTHER.exec(text) ?? [];
    const length = amount === undefined ? undefined : unsignedLength(amount);
    const base = length && readBase(other, conventions);
    if (base) return derive(base, [shiftBy(length.times(direction.toLowerCase() === "before" ? -1 : 1))]);

    const [, edge, of = ""] = EDGE.exec(text) ?? [];
    const whole = edge && readPeriodOf(of, (words) => readBase(words, conventions));
    if (whole)
      return derive(whole, [(span) => instantSpan(edge.toLowerCase() === "end" ? span.end : span.start)]);

    return rolling(text) ?? toDate(text) ?? onDayFromNow(text);
  };
}
