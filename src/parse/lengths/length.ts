/** Lengths: `P1Y2M`, `1h30m`, `1.5 days`, `-3w`, `two weeks and a day`. */
import { Duration, NANOS_PER_DAY } from "../../time/duration";
import { TimediffError, badInput, quote } from "../../time/errors";
import type { Meter } from "../../time/limits";
import { invalid } from "../reading";
import { checkLength, tidy } from "../text";
import { withDigits } from "./number-words";
import { printedInWords } from "./printed";
import { COSTS } from "../../time/costs";

const months = (count: number): Duration => new Duration(count, 0, 0n);
const days = (count: number): Duration => new Duration(0, count, 0n);
const nanos = (count: number): Duration => new Duration(0, 0, BigInt(count));

const SPELLINGS: [Duration, string][] = [
  [nanos(1), "ns nanosecond nanoseconds"],
  [nanos(1e3), "us µs μs microsecond microseconds"],
  [nanos(1e6), "ms millisecond milliseconds"],
  [nanos(1e9), "s sec secs second seconds"],
  [nanos(60e9), "m min mins minute minutes"],
  [nanos(3600e9), "h hr hrs hour hours"],
  [days(1), "d day days"],
  [days(7), "w wk wks week weeks"],
  [days(14), "fortnight fortnights"],
  [months(1), "mo mos mon mons month months"],
  [months(3), "q quarter quarters"],
  [months(12), "y yr yrs year years"],
  [months(120), "decade decades"],
  [months(1200), "century centuries"],
];
const UNITS = new Map(
  SPELLINGS.flatMap(([unit, words]) => words.split(" ").map((word) => [word, unit] as const)),
);

/** Letter case matters only here: `M` is a month and `m` a minute. */
export function lengthUnit(word: string): Duration | undefined {
  return UNITS.get(word === "M" ? "mo" : word.toLowerCase());
}

const MAX_DAYS = 4_000_000n;

/** A fraction of a year is months; of a month, 30 days; of a day, 24 hours. */
function scale(unit: Duration, decimal: string): Duration {
  if (decimal.length <= 3 && !/[.,]/.test(decimal)) return unit.times(Number(decimal));
  const [whole = "", fraction = ""] = decimal.split(/[.,]/);
  const amount = BigInt(whole + fraction);
  const divisor = 10n ** BigInt(fraction.length);
  const allMonths = amount * BigInt(unit.months);
  const allDays = amount * BigInt(unit.days) + (allMonths % divisor) * 30n;
  const allNanos = amount * unit.nanos + (allDays % divisor) * NANOS_PER_DAY;
  if (allNanos % divisor !== 0n) throw invalid(`The fraction in ${decimal} is finer than a nanosecond.`);
  if ((allMonths * 30n + allDays + allNanos / NANOS_PER_DAY) / divisor > MAX_DAYS) {
    throw invalid("The length is out of range: it is over 10,000 years.");
  }
  return new Duration(Number(allMonths / divisor), Number(allDays / divisor), allNanos / divisor);
}

const ISO_NUMBER = String.raw`(\d+(?:[.,]\d+)?)`;
const isoParts = (letters: string): string =>
  [...letters].map((letter) => `(?:${ISO_NUMBER}${letter})?`).join("");
const ISO_DURATION = new RegExp(String.raw`P(?=T?\d)${isoParts("YMWD")}(?:T(?=\d)${isoParts("HMS")})?`, "iy");
const ISO_UNITS = ["y", "mo", "w", "d", "h", "m", "s"].map((word) => UNITS.get(word)!);

const SIGN = / ?([+-]) ?/y;
const JOINER = /,? and |,? ?/iy;
const TERM = /(\d+(?:\.\d+)?|\.\d+) ?([a-zµμ]+)/iy;

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** One amount with its unit, or a whole ISO duration, and where it ends. */
function scanTerm(text: string, position: number): [Duration, number] | undefined {
  const term = matchAt(TERM, text, position);
  const unit = term && lengthUnit(term[2]!);
  if (unit) return [scale(unit, term[1]!), position + term[0].length];
  const iso = matchAt(ISO_DURATION, text, position);
  if (!iso) return undefined;
  const parts = ISO_UNITS.map((isoUnit, index) => scale(isoUnit, iso[index + 1] ?? "0"));
  return [parts.reduce((sum, part) => sum.plus(part)), position + iso[0].length];
}

/** Sums the terms from a position on, as far as they go. A sign holds until the next. */
export function scanLength(text: string, from: number): { length: Duration; end: number } {
  let length = Duration.ZERO;
  let end = from;
  let factor = 1;
  for (;;) {
    const sign = matchAt(SIGN, text, end);
    const lead = sign ?? (end === from ? null : matchAt(JOINER, text, end));
    const term = scanTerm(text, end + (lead?.[0].length ?? 0));
    if (!term) return { length, end };
    if (sign) factor = sign[1] === "-" ? -1 : 1;
    length = length.plus(term[0].times(factor));
    end = term[1];
  }
}

/** The length that is the whole of a tidy text. */
export function matchLength(text: string): Duration | undefined {
  const digits = withDigits(text);
  const { length, end } = scanLength(digits, 0);
  return end > 0 && end === digits.length ? length : undefined;
}

/** Also takes lengths written as clocks, so it is only for text that cannot be a time of day. */
export function matchAnyLength(text: string): Duration | undefined {
  return matchLength(text) ?? matchLength(printedInWords(text) ?? "");
}

export function readDuration(input: string, meter: Meter, field?: string): Duration {
  if (typeof input !== "string")
    throw badInput(`${quote(input)} is not a length. Give a string such as "90m".`, field);
  let cause = "Write it like P1Y2M, 1h30m, 1.5 days or 37:30.";
  try {
    meter.spend(checkLength(input).length * COSTS.searchedCharacter);
    const length = matchAnyLength(tidy(input));
    if (length) return length;
  } catch (error) {
    if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED") throw error;
    if (error.code === "AMBIGUOUS_TIME")
      throw new TimediffError(error.code, `${quote(input)} is ambiguous. ${error.message}`, field);
    cause = error.message;
  }
  throw new TimediffError("INVALID_TIME", `${quote(input)} is not a length. ${cause}`, field);
}

/** A length with no calendar to count it in, in nanoseconds: a day is 24 hours. */
export function readExactLength(input: string, meter: Meter, field: string): bigint {
  const { months, days, nanos } = readDuration(input, meter, field);
  const length = BigInt(days) * NANOS_PER_DAY + nanos;
  if (months !== 0)
    throw badInput(
      `${field} is ${quote(input)}, but months and years have no fixed length. Use weeks or smaller units.`,
      field,
    );
  if (length < 0n) throw badInput(`${field} is ${quote(input)}. It cannot be negative.`, field);
  return length;
}
