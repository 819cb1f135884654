import { WEEKDAYS, type Weekday } from "../time/calendar";
import { badInput, quote } from "../base/errors";
import { keyCaseCheck } from "./key-case";

/** GraphQL sends strings and numbers. The library also takes a Date, or a bigint read by its digits. */
export type TimeInput = string | number | bigint | Date;

export const DATE_ORDERS = ["DMY", "MDY"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const NUMBER_MEANINGS = [
  "UNIX_SECONDS",
  "UNIX_MILLISECONDS",
  "UNIX_MICROSECONDS",
  "UNIX_NANOSECONDS",
  "EXCEL",
] as const;
export type NumberMeaning = (typeof NUMBER_MEANINGS)[number];

const DISAMBIGUATIONS = ["COMPATIBLE", "EARLIER", "LATER", "REJECT"] as const;
export type Disambiguation = (typeof DISAMBIGUATIONS)[number];

const PREFERENCES = ["CURRENT", "PAST", "FUTURE"] as const;
export type Preference = (typeof PREFERENCES)[number];

export interface ParseOptions {
  /** Stands in for the clock. */
  now?: TimeInput | null;
  dateOrder?: DateOrder | null;
  numbers?: NumberMeaning | null;
  /** A date-fns (Unicode) pattern. */
  pattern?: string | null;
  goLayout?: string | null;
  disambiguation?: Disambiguation;
  prefer?: Preference;
  weekStart?: Weekday;
  /** An end that names a day or a longer period takes in the whole of it. */
  inclusiveEnd?: boolean;
  /** Month and weekday names are also read in this language. */
  locale?: string | null;
}

/** The options that readers consult, checked and with their defaults. */
export interface Conventions {
  readonly dateOrder: DateOrder | undefined;
  readonly numbers: NumberMeaning | undefined;
  readonly disambiguation: Disambiguation;
  readonly prefer: Preference;
  readonly weekStart: Weekday;
  readonly inclusiveEnd: boolean;
}

/** GraphQL checks enums itself, but a JavaScript caller can pass anything. */
export function oneOf<T extends string>(
  name: string,
  allowed: readonly T[],
  value: T | null | undefined,
): T | undefined {
  if (value == null) return undefined;
  if (allowed.includes(value)) return value;
  throw badInput(`${name} cannot be ${quote(value)}. Use one of ${allowed.join(", ")}.`);
}

const checkKeys = keyCaseCheck(
  ..."now dateOrder numbers pattern goLayout disambiguation prefer weekStart inclusiveEnd locale".split(" "),
);

export function conventionsOf(options: ParseOptions): Conventions {
  checkKeys(options);
  if (typeof (options.inclusiveEnd ?? false) !== "boolean")
    throw badInput("inclusiveEnd must be true or false.");
  return {
    inclusiveEnd: options.inclusiveEnd ?? false,
    dateOrder: oneOf("dateOrder", DATE_ORDERS, options.dateOrder),
    numbers: oneOf("numbers", NUMBER_MEANINGS, options.numbers),
    disambiguation: oneOf("disambiguation", DISAMBIGUATIONS, options.disambiguation) ?? "COMPATIBLE",
    prefer: oneOf("prefer", PREFERENCES, options.prefer) ?? "CURRENT",
    weekStart: oneOf("weekStart", WEEKDAYS, options.weekStart) ?? "MONDAY",
  };
}
