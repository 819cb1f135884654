import { badInput } from "../../base/errors";
import type { Meter } from "../../base/limits";
import { checkLayoutText } from "../pattern";
import type { ZonedTime } from "../zoned-time";
import { formatByGoLayout } from "./by-go-layout";
import { formatByPattern } from "./by-pattern";
import { dateFnsLocale } from "./locales";

export interface FormatOptions {
  pattern?: string | null;
  goLayout?: string | null;
  locale: string;
}

const LONG_FORM = "PPPppp";

export function formatTime(
  time: ZonedTime,
  { pattern, goLayout, locale }: FormatOptions,
  meter: Meter,
): string {
  const names = dateFnsLocale(locale);
  if (goLayout == null) {
    checkLayoutText(pattern ?? LONG_FORM, "pattern");
    return formatByPattern(time, pattern ?? LONG_FORM, names, meter);
  }
  if (pattern != null) throw badInput("Give one of pattern and goLayout, not both.");
  if (!names.code.startsWith("en"))
    throw badInput("A goLayout is always in English. Use pattern with a locale.");
  checkLayoutText(goLayout, "goLayout");
  return formatByGoLayout(time, goLayout, meter);
}
