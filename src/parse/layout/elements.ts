/** The pieces that patterns and Go layouts are made of. Each matches some text and notes what it means. */
import { MONTH_NUMBERS, WEEKDAY_NUMBERS } from "../../time/names";
import { FixedZone, UTC } from "../../time/zones/zone";
import { zoneNamed } from "../../time/zones/lookup";
import { readAbbreviation } from "../clock/zone-abbreviations";
import { checkedOffset, fractionNanos } from "../dates/check-fields";
import type { WrittenZone } from "../dates/place-in-zone";
import { invalid } from "../reading";
import { tidy } from "../text";

export type NumberField =
  | "year"
  | "quarter"
  | "month"
  | "day"
  | "dayOfYear"
  | "isoYear"
  | "isoWeek"
  | "weekday"
  | "hour"
  | "dialHour"
  | "afternoon"
  | "minute"
  | "second"
  | "nanos"
  | "unixMillis";

export interface Found extends Partial<Record<NumberField, number>> {
  offset?: WrittenZone;
  zoneName?: string;
}

export interface Element {
  /** Sticky. Elements match one after another, with no going back. */
  readonly pattern: RegExp;
  note?(text: string, found: Found): void;
}

function field(name: NumberField, source: string, valueOf: (text: string) => number | undefined): Element {
  return {
    pattern: new RegExp(source, "iy"),
    note(text, found) {
      const value = valueOf(text.toLowerCase());
      if (value === undefined) return;
      if ((found[name] ?? value) !== value)
        throw invalid(`It gives the ${name} twice, with different values.`);
      found[name] = value;
    },
  };
}

export function digits(
  name: NumberField,
  least: number,
  most: number,
  adjust = (value: number) => value,
): Element {
  return field(name, `\\d{${least},${most}}`, (text) => adjust(Number(text)));
}

export function ordinal(name: NumberField): Element {
  return field(name, String.raw`\d{1,3}(?:st|nd|rd|th)`, (text) => parseInt(text, 10));
}

function named(name: NumberField, numbers: ReadonlyMap<string, number>): Element {
  const longestFirst = [...numbers.keys()].sort((a, b) => b.length - a.length);
  return field(name, longestFirst.join("|"), (text) => numbers.get(text));
}

export function literal(text: string): Element {
  const escaped = tidy(`.${text}.`)
    .slice(1, -1)
    .replace(/[^\w ]/g, (character) => (character < "\x80" ? `\\${character}` : character));
  // The input has lost the spaces at its ends and any doubled ones.
  return { pattern: new RegExp(escaped.replaceAll(" ", "(?: |^|$|(?<= ))"), "iy") };
}

export function fraction(source: string): Element {
  return field("nanos", source, (text) =>
    text === "" ? undefined : fractionNanos(text.replace(/^[.,]/, "")),
  );
}

export const MONTH_NAME = named("month", MONTH_NUMBERS);
export const WEEKDAY_NAME = named("weekday", WEEKDAY_NUMBERS);
export const AM_PM = field("afternoon", String.raw`[ap](?:m|\.m\.)`, (text) =>
  text.startsWith("p") ? 1 : 0,
);
/** As in Go and POSIX, 69 to 99 are in the 1900s. */
export const SHORT_YEAR = digits("year", 2, 2, (year) => year + (year >= 69 ? 1900 : 2000));
export const UNIX_SECONDS = field("unixMillis", String.raw`-?\d{1,12}`, (text) => Number(text) * 1000);
export const UNIX_MILLIS = field("unixMillis", String.raw`-?\d{1,15}`, Number);

export function offset(source: string): Element {
  return {
    pattern: new RegExp(source, "iy"),
    note(text, found) {
      found.offset = { own: /\d/.test(text) ? new FixedZone(checkedOffset(text)) : UTC };
    },
  };
}

export const ZONE_NAME: Element = {
  pattern: /[a-z]+(?:\/[a-z_-]*[a-z]){1,2}|(?:gmt|utc)?[+-]\d\d?(?::?\d\d)?|[a-z]{1,5}/iy,
  note(text, found) {
    found.zoneName = text;
  },
};

/** A numeric offset wins over a name beside it. */
export function writtenZoneOf(found: Found): WrittenZone | undefined {
  if (found.offset || found.zoneName === undefined) return found.offset;
  return readAbbreviation(found.zoneName) ?? { own: zoneNamed(found.zoneName) };
}
