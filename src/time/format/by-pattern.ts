import { UTCDate } from "@date-fns/utc";
import type { Locale } from "date-fns";
import { format } from "date-fns-tz/format";
import { badInput, quote } from "../../base/errors";
import { formatOffset, pad } from "../iso-format";
import type { Meter } from "../../base/limits";
import { splitPattern } from "../pattern";
import type { ZonedTime } from "../zoned-time";
import { gmtOffset, zoneLabel } from "./zone-label";
import { COSTS } from "../../base/costs";

function isoOffset(offsetSeconds: number, width: number): string {
  const exact = formatOffset(offsetSeconds);
  const extended = width >= 4 ? exact : exact.slice(0, 6);
  if (width === 3 || width >= 5) return extended;
  return (width === 1 ? extended.replace(/:00$/, "") : extended).replaceAll(":", "");
}

/** The tokens that a `Date` holding the wall-clock time cannot answer: the instant, the zone, nanoseconds. */
function exactToken(token: string, time: ZonedTime, locale: Locale, meter: Meter): string | undefined {
  switch (token[0]) {
    case "t":
      return String(time.unixSeconds);
    case "T":
      return String(time.unixMilliseconds);
    case "S":
      return pad(time.nanosecond, 9).padEnd(token.length, "0").slice(0, token.length);
    case "X":
      return time.offsetSeconds === 0 ? "Z" : isoOffset(time.offsetSeconds, token.length);
    case "x":
      return isoOffset(time.offsetSeconds, token.length);
    case "O":
      return gmtOffset(time.offsetSeconds, token.length >= 4);
    case "z":
      return zoneLabel(time, token.length >= 4, locale, meter);
    default:
      return undefined;
  }
}

// date-fns cannot quote two literals in a row, so each stands as this mark and is put in afterwards.
const LITERAL_MARK = "\0";

export function formatByPattern(time: ZonedTime, pattern: string, locale: Locale, meter: Meter): string {
  const parts = splitPattern(pattern, locale.formatLong);
  meter.spend(COSTS.patternFormat(parts.length));
  const literals: string[] = [];
  const skeleton = parts.map(({ text, isLiteral }) => {
    const literal = isLiteral ? text : exactToken(text, time, locale, meter);
    if (literal === undefined) return text;
    literals.push(literal);
    return LITERAL_MARK;
  });
  // A UTCDate has no gaps. A plain Date would be an hour off inside the host's own daylight-saving gap.
  const wallClock = new UTCDate(time.wall.localSeconds * 1000);
  const options = { locale, useAdditionalDayOfYearTokens: true, useAdditionalWeekYearTokens: true };
  try {
    return format(wallClock, skeleton.join(""), options).replaceAll(LITERAL_MARK, () => literals.shift()!);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw badInput(
      `The pattern ${quote(pattern)} is not valid. ${error.message}. Put plain text in 'quotes'.`,
    );
  }
}
