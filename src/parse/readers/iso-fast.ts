/** The commonest ISO shapes, read by character codes: `2024-03-10[T09:30[:00[.123]][Z|+01:00]]`. */
/* eslint-disable @typescript-eslint/no-unsafe-enum-comparison -- charCodeAt gives plain numbers */
import { epochDayOf } from "../../time/calendar";
import { Instant } from "../../time/instant";
import { FixedZone, UTC } from "../../time/zones/zone";
import { isRealDate } from "../dates/check-fields";
import { type ClockPart, LocalReading } from "../dates/place-in-zone";
import { ExactReading, type Reading } from "../reading";

/** An enum, so that the build writes the numbers in. */
const enum Code {
  Space = 0x20,
  Plus = 0x2b,
  Hyphen = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  T = 0x54,
  Z = 0x5a,
}

const NO_CLOCK: ClockPart = {};
const NANOS_PER_LAST_DIGIT = [0, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1];
/** Too large for any field, so that one range check also catches a non-digit. */
const NOT_DIGITS = 100_000;

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - Code.Zero;
  const ones = text.charCodeAt(at + 1) - Code.Zero;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NOT_DIGITS;
}

/** Never refuses: whatever is unusual or wrong is left to the full ISO reader. */
export function readCommonIso(text: string): Reading | undefined {
  const { length } = text;
  if (length < 10 || text.charCodeAt(4) !== Code.Hyphen || text.charCodeAt(7) !== Code.Hyphen)
    return undefined;
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const dayOfMonth = twoDigits(text, 8);
  if (year > 9999 || !isRealDate(year, month, dayOfMonth)) return undefined;
  const day = epochDayOf(year, month, dayOfMonth);
  if (length === 10) return new LocalReading(day, "DAY", NO_CLOCK);

  const separator = text.charCodeAt(10);
  if (length < 16 || (separator !== Code.T && separator !== Code.Space) || text.charCodeAt(13) !== Code.Colon)
    return undefined;
  const hour = twoDigits(text, 11);
  const minute = twoDigits(text, 14);
  let second = 0;
  let nanos = 0;
  let at = 16;
  if (length >= 19 && text.charCodeAt(16) === Code.Colon) {
    second = twoDigits(text, 17);
    at = 19;
    if (length > 20 && text.charCodeAt(19) === Code.Dot) {
      for (at = 20; at < length && at < 29; at++) {
        const digit = text.charCodeAt(at) - Code.Zero;
        if (digit < 0 || digit > 9) break;
        nanos = nanos * 10 + digit;
      }
      if (at === 20) return undefined;
      nanos *= NANOS_PER_LAST_DIGIT[at - 20]!;
    }
  }
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  const seconds = hour * 3600 + minute * 60 + second;
  if (at === length) return new LocalReading(day, "DAY", { time: { seconds, nanos } });

  const local = day * 86_400 + seconds;
  const mark = text.charCodeAt(at);
  if (mark === Code.Z && at + 1 === length) return new ExactReading(new Instant(local, nanos), UTC);
  if (
    (mark !== Code.Plus && mark !== Code.Hyphen) ||
    at + 6 !== length ||
    text.charCodeAt(at + 3) !== Code.Colon
  )
    return undefined;
  const offsetHours = twoDigits(text, at + 1);
  const offsetMinutes = twoDigits(text, at + 4);
  if (offsetHours > (mark === Code.Plus ? 14 : 12) || offsetMinutes > 59) return undefined;
  // "2024-03-10 09:00-10:30" may be two clocks.
  if (at === 16 && separator === Code.Space && mark === Code.Hyphen) return undefined;
  const size = offsetHours * 3600 + offsetMinutes * 60;
  const offset = mark === Code.Plus ? size : 0 - size;
  return new ExactReading(new Instant(local - offset, nanos), new FixedZone(offset));
}
