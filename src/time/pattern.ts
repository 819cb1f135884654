/** Splits a date-fns (Unicode) pattern into its tokens. */
import type { Locale } from "date-fns";
import { longFormatters } from "date-fns/format";
import { badInput, quote } from "./errors";
import type { LayoutPart } from "./go-layout";
import { overLimit } from "./limits";

const MAX_LAYOUT_LENGTH = 256;
const LONG_FORMS = /P+p+|P+|p+|'(?:[^']|'')*'/g;
const TOKEN = /[yYQqMLwIdDecihHKkms]o|([a-zA-Z])\1*|''|'(?:[^']|'')+'|[^a-zA-Z']+|'/g;

export function checkLayoutText(layout: string, option: string): void {
  if (layout.length > MAX_LAYOUT_LENGTH)
    throw overLimit(`${option} may have ${MAX_LAYOUT_LENGTH} characters at most.`);
  if (layout === "") throw badInput(`${option} is empty. Leave it out, or give one.`);
}

export function splitPattern(pattern: string, locale: Locale): LayoutPart[] {
  const expanded = pattern.replace(
    LONG_FORMS,
    (text) => longFormatters[text[0]!]?.(text, locale.formatLong) ?? text,
  );
  const parts = (expanded.match(TOKEN) ?? []).map((text): LayoutPart => {
    if (text === "'") throw badInput(`The pattern ${quote(pattern)} has a quote that is never closed.`);
    if (text === "''") return { text: "'", isLiteral: true };
    if (text.startsWith("'")) return { text: text.slice(1, -1).replaceAll("''", "'"), isLiteral: true };
    return { text, isLiteral: !/^[a-zA-Z]/.test(text) };
  });
  refuseMomentTokens(pattern, parts);
  return parts;
}

/** `YYYY-MM-DD` is valid, but means the week's year and the day of the year: nearly right, and so a trap. */
function refuseMomentTokens(pattern: string, parts: LayoutPart[]): void {
  const letters = new Set(parts.filter((part) => !part.isLiteral).map((part) => part.text[0]));
  if (letters.has("Y") && !letters.has("w")) {
    throw badInput(
      `In the pattern ${quote(pattern)}, Y is the year of a numbered week. Use yyyy for the year.`,
    );
  }
  if (letters.has("D") && letters.has("M")) {
    throw badInput(
      `In the pattern ${quote(pattern)}, D is the day of the year. Use dd for the day of the month.`,
    );
  }
}
