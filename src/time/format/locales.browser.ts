import type { Locale } from "date-fns";
import { enUS } from "date-fns/locale/en-US";
import { badInput, quote } from "../../base/errors";

/** Takes the place of locales.ts in a bundle for a browser, which cannot load a locale when it is asked for. */
export function dateFnsLocale(tag: string): Locale {
  if (/^en(?:-US)?$/i.test(tag)) return enUS;
  throw badInput(
    `In a browser, format writes only English, not ${quote(tag)}. Use Intl.DateTimeFormat with unixMilliseconds.`,
  );
}
