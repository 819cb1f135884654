import type { Locale } from "date-fns";
import { badInput, quote } from "../../base/errors";
import { LOCALE_MODULES } from "./locale-modules";

const CODES = new Map(Object.keys(LOCALE_MODULES).map((code) => [code.toLowerCase(), code]));

/** The tag itself; else its language in its likely region (`en` is `en-US`); else its language alone. */
function closestCode(tag: string): string | undefined {
  const exact = CODES.get(tag.toLowerCase());
  if (exact !== undefined || !/^[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-\d{3})?$/i.test(tag)) return exact;
  const { language, region } = new Intl.Locale(tag).maximize();
  const usualRegion = new Intl.Locale(language).maximize().region;
  return [`${language}-${region}`, language, `${language}-${usualRegion}`]
    .map((code) => CODES.get(code.toLowerCase()))
    .find((code) => code !== undefined);
}

const loaded = new Map<string, Locale>();

export function dateFnsLocale(tag: string): Locale {
  const code = tag === "en" ? "en-US" : closestCode(tag);
  if (code === undefined) {
    throw badInput(`${quote(tag)} is not a date-fns locale. Use a code such as en, en-GB, fr, de or zh-CN.`);
  }
  let locale = loaded.get(code);
  if (!locale) {
    locale = Object.values(LOCALE_MODULES[code]!() as Record<string, Locale>)[0]!;
    loaded.set(code, locale);
  }
  return locale;
}
