/** Lengths: `P1Y2M`, `1h30m`, `1.5 days`, `-3w`, `two weeks and a day`. */
import { Duration, NANOS_PER_DAY } from "../../time/duration";
import { TimediffError, badInput, quote } from "../../base/errors";
import type { Meter } from "../../base/limits";
import { ambiguous } from "../reading";
import { checkLength, tidy } from "../text";
import { scale } from "./amount";
import { withDigits } from "./number-words";
import { printedInWords } from "./printed";
import { COSTS } from "../../base/costs";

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

/** Letter case matters only here: by itself, `M` is a month and `m` a minute. */
export function lengthUnit(word: string): Duration | undefined {
  return UNITS.get(word === "M" ? "mo" : word.toLowerCase());
}

const ISO_NUMBER = String.raw`(\d+(?:[.,]\d+)?)`;
const isoParts = (letters: string): string =>
  [...letters].map((letter) => `(?:${ISO_NUMBER}${letter})?`).join("");
const ISO_DURATION = new RegExp(String.raw`P(?=T?\d)${isoParts("YMWD")}(?:T(?=\d)${isoParts("HMS")})?`, "iy");
const ISO_UNITS = ["y", "mo", "w", "d", "h", "m", "s"].map((word) => UNITS.get(word)!);

const SIGN = / ?([+-]) ?/y;
const JOINER = /,? and |,? ?/iy;
const TERM = /((?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d{1,3})?) ?([a-zµμ]+)/iy;
/** The 45 of `1h45`. One digit will not do, since `1h5` may mean 1.5 hours. */
const SIXTIETHS = / ?([0-5]\d)(?=$| ?[+/-])/y;
const [SECOND, MINUTE, HOUR] = ["s", "m", "h"].map((word) => UNITS.get(word)!) as [
  Duration,
  Duration,
  Duration,
];

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** Larger units come first, so the place of an `M` can show that it is minutes: `1H30M`, `5M30S`. */
function unitOfCapitalM(amount: string, earlier: string[], next = ""): Duration {
  const [before, after] = [earlier.map(lengthUnit), lengthUnit(next)];
  const month = UNITS.get("mo")!;
  if (before.includes(MINUTE) || after === MINUTE) return month;
  if (before.includes(HOUR)) return MINUTE;
  if (before.at(-1)?.months) return month;
  if (after === SECOND) return MINUTE;
  const isCapital = (word = ""): boolean => /^[A-Z]+$/.test(word);
  const isOutOfPlace =
    isCapital(earlier.at(-1)) || (after === HOUR && (isCapital(next) || Number(amount) >= 12));
  if (isOutOfPlace) throw monthsOrMinutes(amount);
  return month;
}

function monthsOrMinutes(amount: string): TimediffError {
  return ambiguous(`${amount}M could be months or minutes. Write ${amount}mo or ${amount}min.`);
}

/** One amount with its unit, or a whole ISO duration, and where it ends. `units` gathers those since the last sign. */
function scanTerm(text: string, position: number, units: string[]): [Duration, number] | undefined {
  const [written = "", amount = "", word = ""] = matchAt(TERM, text, position) ?? [];
  let unit = lengthUnit(word);
  if (!unit) {
    const iso = matchAt(ISO_DURATION, text, position);
    if (!iso) return undefined;
    const parts = ISO_UNITS.map((isoUnit, index) => scale(isoUnit, iso[index + 1] ?? "0"));
    return [parts.reduce((sum, part) => sum.plus(part)), position + iso[0].length];
  }
  if (/^[1-9]\d{0,2},\d{3}$/.test(amount))
    throw ambiguous(`The comma in ${amount} could mark thousands or decimals. Leave it out, or write a dot.`);
  const end = position + written.length;
  if (word === "M") {
    // In "+1H+30M" the capital says nothing, and the sign hides the order.
    if (units.length === 0 && /\d ?H[A-Z]* ?[+-] ?$/.test(text.slice(0, position)) && !text.includes("PT"))
      throw monthsOrMinutes(amount);
    const next = matchAt(TERM, text, end + matchAt(JOINER, text, end)![0].length);
    unit = unitOfCapitalM(amount, units, next?.[2]);
  }
  units.push(word);
  const smaller = unit === HOUR ? MINUTE : unit === MINUTE ? SECOND : undefined;
  const rest = smaller && /^\d+$/.test(amount) && matchAt(SIXTIETHS, text, end);
  const length = scale(unit, amount);
  return rest ? [length.plus(smaller.times(Number(rest[1]))), end + rest[0].length] : [length, end];
}

/** Sums the terms from a position on, as far as they go. A sign holds until the next. */
export function scanLength(text: string, from: number): { length: Duration; end: number } {
  let length = Duration.ZERO;
  let end = from;
  let factor = 1;
  let units: string[] = [];
  for (;;) {
    const sign = matchAt(SIGN, text, end);
    const lead = sign ?? (end === from ? null : matchAt(JOINER, text, end));
    if (sign) [factor, units] = [sign[1] === "-" ? -1 : 1, []];
    const term = scanTerm(text, end + (lead?.[0].length ?? 0), units);
    if (!term) return { length, end };
    length = length.plus(term[0].times(factor));
    end = term[1];
  }
}

/** `11h15` is also how the French write a time of day. */
export function couldBeClock(text: string): boolean {
  return /^(?:[01]?\d|2[0-4]) ?h ?\d\d$/i.test(text);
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

/** "0.5d" is read as 12 hours, which is not half a working day. */
const FRACTION_OF_A_DAY = /(?:[.,]\d+|half an?) ?(?:d|w|mo|y)/i;

/** A length of working time, in nanoseconds. It may be negative. */
export function readWorkingLength(input: string, meter: Meter, field: string, orElse = ""): bigint {
  const { months, days, nanos } = readDuration(input, meter, field);
  if (months === 0 && days === 0 && !FRACTION_OF_A_DAY.test(input)) return nanos;
  throw badInput(
    `${quote(input)} has days or longer units, and a working day has no one length. Give hours${orElse}.`,
    field,
  );
}
