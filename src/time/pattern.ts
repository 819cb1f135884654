/** Splits a date-fns (Unicode) pattern into its tokens. */
import type { FormatLong } from "date-fns";
import { badInput, quote } from "../base/errors";
import type { LayoutPart } from "./go-layout";
import { overLimit } from "../base/limits";

const MAX_LAYOUT_LENGTH = 256;
const LONG_FORMS = /P+p+|P+|p+|'(?:[^']|'')*'/g;
const WIDTHS = ["short", "medium", "long", "full"] as const;
const TOKEN = /[yYQqMLwIdDecihHKkms]o|([a-zA-Z])\1*|''|'(?:[^']|'')+'|[^a-zA-Z']+|'/g;

export function checkLayoutText(layout: string, option: string): void {
  if (layout.length > MAX_LAYOUT_LENGTH)
    throw overLimit(`${option} may have ${MAX_LAYOUT_LENGTH} characters at most.`);
  if (layout === "") throw badInput(`${option} is empty. Leave it out, or give one.`);
}

/** One letter is the short form, and four the full one. With both a date and a time, the date's width joins them. */
function expandLongForm(text: string, forms: FormatLong): string {
  const [, dates = "", times = ""] = /^(P*)(p*)$/.exec(text) ?? [];
  const sized = (letters: string): { width: (typeof WIDTHS)[number] } => ({
    width: WIDTHS[letters.length - 1] ?? "full",
  });
  if (!times) return dates ? forms.date(sized(dates)) : text;
  if (!dates) return forms.time(sized(times));
  return forms
    .dateTime(sized(dates))
    .replace("{{date}}", forms.date(sized(dates)))
    .replace("{{time}}", forms.time(sized(times)));
}

export function splitPattern(pattern: string, forms: FormatLong): LayoutPart[] {
  const expanded = pattern.replace(LONG_FORMS, (text) => expandLongForm(text, forms));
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
