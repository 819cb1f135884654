/** A hyphen straight after a clock starts an offset in `09:30:00-05`, and a second clock in `09:00-17:00`. */
import { lengthUnit } from "../lengths/length";
import { type Reader, ambiguous } from "../reading";

const CLOCK = String.raw`(?<![\d:+-]|\dt)\d\d?:\d\d(?<seconds>:\d\d)?|\d ?[ap]\.?m\.?|noon|midday|midnight`;
const SECOND = String.raw`(?<hour>[01]?\d(?=:)|[01]\d|2[0-4])(?::?(?<minute>[0-5]\d)(?::(?<second>\d\d))?)?`;
const JOINED = new RegExp(`(?:${CLOCK})-(?<end>${SECOND})(?=$|[ ,+-]|z$)`, "i");

/** The offsets behind UTC that places have had since 1980, without their sign. */
const WESTERN_OFFSET = /^(?:(?:0?\d|1[0-2]):00|0?[2-489]:30):00$/;
const BEFORE_1980 = /\b(?:0\d{3}|1[0-8]\d\d|19[0-7]\d)\b/;

export interface TwoClocks {
  /** The text before the hyphen, and the text after it with its clock written in full. */
  readonly left: string;
  readonly right: string;
  readonly couldBeOffset: boolean;
}

/** Undefined also where it is plainly an offset, as programs print one. */
export function twoClocksIn(text: string): TwoClocks | undefined {
  const match = JOINED.exec(text);
  if (!match) return undefined;
  const { seconds, end = "", hour = "", minute = "00", second } = match.groups!;
  const after = match.index + match[0].length;
  const [left, rest] = [text.slice(0, after - end.length - 1), text.slice(after)];
  // "17:00-15 min" is a sum.
  if (!end.includes(":") && lengthUnit(/^ ([a-zµμ]+)/i.exec(rest)?.[1] ?? "")) return undefined;
  const couldBeOffset = BEFORE_1980.test(left)
    ? Number(hour) < 16
    : seconds && !second
      ? Number(hour) <= 12
      : WESTERN_OFFSET.test(`${hour}:${minute}:${second ?? "00"}`);
  if (couldBeOffset && ((seconds && second !== "00") || /^0\d+$/.test(end))) return undefined;
  return { left, right: `${hour}:${minute}${second ? `:${second}` : ""}${rest}`, couldBeOffset };
}

/** Reads nothing. It keeps the readers after it from taking a range for a time. */
export const refuseTwoClocks: Reader = (text) => {
  if (twoClocksIn(text)?.couldBeOffset !== false) return undefined;
  throw ambiguous("It looks like two times, since no place has that offset. Give one time here.");
};
