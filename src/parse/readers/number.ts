/** Bare numbers: a year, a packed date, Unix time in four scales, or an Excel serial. */
import { dateOf, epochDayOf } from "../../time/calendar";
import { MILLIS_PER_DAY, PHANTOM_LEAP_DAY, epochDayOfSerial } from "../../time/excel";
import { Instant } from "../../time/instant";
import { formatDate } from "../../time/iso-format";
import { checkedDay, isRealDate } from "../dates/check-fields";
import { LocalReading } from "../dates/place-in-zone";
import type { Conventions, NumberMeaning } from "../options";
import { ExactReading, type Reading, ambiguous, invalid } from "../reading";

type UnixScale = Exclude<NumberMeaning, "EXCEL">;

interface Decimal {
  readonly sign: string;
  readonly whole: string;
  readonly fraction: string;
}

const NUMBER = /^(@?)([+-]?)(\d+)(?:\.(\d+))?$/;
const DIGITS_TO_NANOS: Record<UnixScale, number> = {
  UNIX_SECONDS: 9,
  UNIX_MILLISECONDS: 6,
  UNIX_MICROSECONDS: 3,
  UNIX_NANOSECONDS: 0,
};
const LAST_EXCEL_SERIAL = 2_958_465;

function unixInstant({ sign, whole, fraction }: Decimal, scale: UnixScale): Instant {
  const shift = DIGITS_TO_NANOS[scale];
  if (/[1-9]/.test(fraction.slice(shift))) throw invalid("Its fraction is finer than a nanosecond.");
  return Instant.fromEpochNanos(BigInt(sign + whole + fraction.slice(0, shift).padEnd(shift, "0")));
}

function excelReading({ sign, whole, fraction }: Decimal): Reading {
  const serial = Number(whole);
  if (sign === "-" || serial < 1 || serial > LAST_EXCEL_SERIAL) {
    throw invalid("Excel serials run from 1 (1900-01-01) to 2958465 (9999-12-31).");
  }
  if (serial === PHANTOM_LEAP_DAY)
    throw invalid("Excel shows serial 60 as 29 February 1900, a day that never was.");
  const millis = Math.round(Number(`0.${fraction}`) * MILLIS_PER_DAY);
  const time = { seconds: Math.floor(millis / 1000), nanos: (millis % 1000) * 1_000_000 };
  return new LocalReading(epochDayOfSerial(serial), "DAY", fraction === "" ? {} : { time });
}

function packedDate(digits: string): Reading | undefined {
  const match = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?$/.exec(digits);
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1)
    .map((part) => Number(part ?? 0));
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  // 20240230120000 is a slip in a date, not a count of milliseconds that ends in the year 2611.
  const isNearMiss = year >= 1900 && year < 2100 && isRealDate(year, 1, day) && isRealDate(year, month, 1);
  if (!isRealDate(year, month, day) && !isNearMiss) return undefined;
  const time = { seconds: hour * 3600 + minute * 60 + second, nanos: 0 };
  return new LocalReading(checkedDay(year, month, day), "DAY", digits.length === 8 ? {} : { time });
}

function scaleByDigits({ whole, fraction }: Decimal): UnixScale | undefined {
  if (whole.length >= 9 && whole.length <= 11) return "UNIX_SECONDS";
  if (fraction !== "" || whole.length < 12 || whole.length > 20) return undefined;
  return whole.length <= 14
    ? "UNIX_MILLISECONDS"
    : whole.length <= 17
      ? "UNIX_MICROSECONDS"
      : "UNIX_NANOSECONDS";
}

function possibleMeanings(number: Decimal): string[] {
  const meanings = (Object.keys(DIGITS_TO_NANOS) as UnixScale[]).flatMap((scale) => {
    const instant = unixInstant(
      { ...number, fraction: number.fraction.slice(0, DIGITS_TO_NANOS[scale]) },
      scale,
    );
    return instant.isSupported ? [`${instant.toString()} (${scale})`] : [];
  });
  const serial = Number(number.sign + number.whole);
  if (serial < 1 || serial > LAST_EXCEL_SERIAL) return meanings;
  return [`${formatDate(dateOf(epochDayOfSerial(serial)))} (EXCEL)`, ...meanings];
}

export function readNumber(text: string, { numbers }: Conventions): Reading | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, at, sign = "", whole = "", fraction = ""] = match;
  const number = { sign, whole, fraction };
  const stated = at === "@" ? "UNIX_SECONDS" : numbers;
  if (stated === "EXCEL") return excelReading(number);
  if (stated) return new ExactReading(unixInstant(number, stated));

  if (whole === text) {
    if (whole.length === 4) return new LocalReading(epochDayOf(Number(whole), 1, 1), "YEAR", {});
    const packed = packedDate(whole);
    if (packed) return packed;
  }
  // Zero is the same instant in every scale.
  const scale = scaleByDigits(number) ?? (/[1-9]/.test(text) ? undefined : "UNIX_SECONDS");
  if (scale) return new ExactReading(unixInstant(number, scale));
  const meanings = possibleMeanings(number);
  if (meanings.length === 0) throw invalid("It is out of range in every scale of Unix time.");
  throw ambiguous(`It could be ${meanings.slice(0, 2).join(" or ")}. Set numbers to say which.`);
}
