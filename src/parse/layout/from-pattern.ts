/** date-fns's own `parse` cuts fractions to milliseconds and passes over a wrong weekday, so tokens are read here. */
import type { FormatLong } from "date-fns";
import { badInput, quote } from "../../base/errors";
import { splitPattern } from "../../time/pattern";
import { invalid } from "../reading";
import {
  AM_PM,
  type Element,
  MONTH_NAME,
  type NumberField,
  SHORT_YEAR,
  UNIX_MILLIS,
  UNIX_SECONDS,
  WEEKDAY_NAME,
  ZONE_NAME,
  digits,
  fraction,
  literal,
  offset,
  ordinal,
} from "./elements";

const NUMBERS: Partial<Record<string, [field: NumberField, mostDigits: number]>> = {
  y: ["year", 4],
  u: ["year", 4],
  R: ["isoYear", 4],
  Q: ["quarter", 1],
  q: ["quarter", 1],
  M: ["month", 2],
  L: ["month", 2],
  I: ["isoWeek", 2],
  d: ["day", 2],
  D: ["dayOfYear", 3],
  H: ["hour", 2],
  h: ["dialHour", 2],
  m: ["minute", 2],
  s: ["second", 2],
};

function within(least: number, most: number, adjust: (value: number) => number): (value: number) => number {
  return (value) => {
    if (value < least || value > most) throw invalid(`${value} is not between ${least} and ${most}.`);
    return adjust(value);
  };
}

const OFFSETS = [
  String.raw`\d\d(?:\d\d)?`,
  String.raw`\d{4}`,
  String.raw`\d\d:\d\d`,
  String.raw`\d{4}(?:\d\d)?`,
  String.raw`\d\d:\d\d(?::\d\d)?`,
];

const OTHERS: [RegExp, (width: number) => Element[]][] = [
  [/^yy$/, () => [SHORT_YEAR]],
  [/^(?:M{3,4}|L{3,4})$/, () => [MONTH_NAME]],
  [/^(?:QQQ|qqq)$/, () => [literal("Q"), digits("quarter", 1, 1)]],
  [/^(?:QQQQ|qqqq)$/, () => [ordinal("quarter"), literal(" quarter")]],
  [/^(?:E{1,4}|[eci]{3,4})$/, () => [WEEKDAY_NAME]],
  [
    /^ii?$/,
    (width) => [
      digits(
        "weekday",
        1,
        width,
        within(1, 7, (day) => day - 1),
      ),
    ],
  ],
  [
    /^kk?$/,
    () => [
      digits(
        "hour",
        1,
        2,
        within(1, 24, (hour) => hour % 24),
      ),
    ],
  ],
  [
    /^KK?$/,
    () => [
      digits(
        "dialHour",
        1,
        2,
        within(0, 11, (hour) => hour || 12),
      ),
    ],
  ],
  [/^a{1,4}$/, () => [AM_PM]],
  [/^S+$/, (width) => [fraction(`\\d{${width}}`)]],
  [/^(?:X{1,5}|x{1,5})$/, (width) => [offset(`Z|[+-]${OFFSETS[width - 1]}`)]],
  [/^O{1,4}$/, () => [offset(String.raw`GMT(?:[+-]\d\d?(?::\d\d){0,2})?`)]],
  [/^(?:z{1,3}|VV)$/, () => [ZONE_NAME]],
  [/^t+$/, () => [UNIX_SECONDS]],
  [/^T+$/, () => [UNIX_MILLIS]],
];

function elementsFor(token: string, pattern: string): Element[] {
  const other = OTHERS.find(([shape]) => shape.test(token));
  if (other) return other[1](token.length);
  const [field, most = 0] = NUMBERS[token[0]!] ?? [];
  if (field && token.endsWith("o")) return [ordinal(field)];
  // A year must fill its width, or "24" under yyyy would be the year 24.
  if (field && token.length <= Math.max(most, 2)) {
    return [digits(field, most === 4 && token.length > 1 ? token.length : 1, Math.max(most, token.length))];
  }
  throw badInput(
    `The pattern ${quote(pattern)} has ${token}, which cannot be read. Put plain text in 'quotes'.`,
  );
}

/** What P and p stand for in date-fns's en-US. The whole locale would be a fifteenth of a browser's bundle. */
export const US_FORMS: FormatLong = {
  date: ({ width = "full" }) =>
    ({ short: "MM/dd/yyyy", medium: "MMM d, y", long: "MMMM do, y" })[width as string] ?? "EEEE, MMMM do, y",
  time: ({ width = "full" }) =>
    ({ short: "h:mm a", medium: "h:mm:ss a", long: "h:mm:ss a z" })[width as string] ?? "h:mm:ss a zzzz",
  dateTime: ({ width }) =>
    width === "short" || width === "medium" ? "{{date}}, {{time}}" : "{{date}} 'at' {{time}}",
};

export function elementsOfPattern(pattern: string): Element[] {
  return splitPattern(pattern, US_FORMS).flatMap(({ text, isLiteral }) =>
    isLiteral ? [literal(text)] : elementsFor(text, pattern),
  );
}
