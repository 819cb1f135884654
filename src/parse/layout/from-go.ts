import { splitGoLayout } from "../../time/go-layout";
import {
  AM_PM,
  type Element,
  MONTH_NAME,
  SHORT_YEAR,
  WEEKDAY_NAME,
  ZONE_NAME,
  digits,
  fraction,
  literal,
  offset,
} from "./elements";

const OPTIONAL_SPACE: Element = { pattern: / ?/y };
const OPTIONAL_FRACTION = fraction(String.raw`(?:[.,]\d+)?`);

const ELEMENTS: Partial<Record<string, Element[]>> = {
  January: [MONTH_NAME],
  Jan: [MONTH_NAME],
  Monday: [WEEKDAY_NAME],
  Mon: [WEEKDAY_NAME],
  MST: [ZONE_NAME],
  "2006": [digits("year", 4, 4)],
  "06": [SHORT_YEAR],
  "01": [digits("month", 2, 2)],
  "1": [digits("month", 1, 2)],
  "02": [digits("day", 2, 2)],
  _2: [OPTIONAL_SPACE, digits("day", 1, 2)],
  "2": [digits("day", 1, 2)],
  "002": [digits("dayOfYear", 3, 3)],
  __2: [OPTIONAL_SPACE, digits("dayOfYear", 1, 3)],
  "15": [digits("hour", 1, 2)],
  "03": [digits("dialHour", 2, 2)],
  "3": [digits("dialHour", 1, 2)],
  "04": [digits("minute", 2, 2)],
  "4": [digits("minute", 1, 2)],
  "05": [digits("second", 2, 2)],
  "5": [digits("second", 1, 2)],
  PM: [AM_PM],
  pm: [AM_PM],
};

export function elementsOfGoLayout(layout: string): Element[] {
  return splitGoLayout(layout).flatMap(({ text, isLiteral }, index, parts) => {
    if (isLiteral) return [literal(text)];
    if (/^[.,]9/.test(text)) return [OPTIONAL_FRACTION];
    if (/^[.,]0/.test(text)) return [fraction(`[.,]\\d{${text.length - 1}}`)];
    // Go takes a fraction after the seconds even where the layout shows none.
    const takesFraction = /^0?5$/.test(text) && !/^[.,]/.test(parts[index + 1]?.text ?? "");
    if (takesFraction) return [...ELEMENTS[text]!, OPTIONAL_FRACTION];
    return (
      ELEMENTS[text] ?? [
        offset(`${text.startsWith("Z") ? "Z|" : ""}[+-]${text.slice(1).replace(/\d/g, "\\d")}`),
      ]
    );
  });
}
