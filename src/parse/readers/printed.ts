/** What programs print. Most of it is a typed date already; this takes off what each adds around one. */
import type { Conventions } from "../options";
import type { Reading } from "../reading";
import { readTyped } from "./typed";

/** RFC 5322 reads 00 to 49 as this century. */
function withCentury(_all: string, before: string, year: string): string {
  return `${before}${Number(year) < 50 ? 20 : 19}${year}`;
}

const REWRITES: ((text: string) => string)[] = [
  // Go's monotonic clock reading.
  (text) => text.replace(/ m=[+-]\d+\.\d+$/i, ""),
  // The zone's name after an offset, in JavaScript and in mail.
  (text) => text.replace(/([+-]\d{4}|\b(?:GMT|UTC?)) \([^()]*\)$/i, "$1"),
  // Apache and nginx: [10/Oct/2000:13:55:36 -0700]
  (text) => text.replace(/^\[([^[\]]+)\]$/, "$1").replace(/^(\d\d?\/[a-z]{3}\/\d{4}):/i, "$1 "),
  // Exif: 2024:03:10 09:30:00
  (text) => text.replace(/^(\d{4}):(\d\d):(\d\d) /, "$1-$2-$3 "),
  // RFC 822 and RFC 850, whose two-digit years have a stated meaning.
  (text) =>
    text.replace(
      /^((?:[a-z]+, )?\d\d?[- ][a-z]{3}[- ])(\d\d)(?= \d\d:\d\d(?::\d\d)? (?![ap]m$)[a-z+-])/i,
      withCentury,
    ),
];

export function readPrinted(text: string, conventions: Conventions): Reading | undefined {
  if (!text.includes(":")) return undefined;
  const plain = REWRITES.reduce((current, rewrite) => rewrite(current), text);
  return plain === text ? undefined : readTyped(plain, conventions);
}
