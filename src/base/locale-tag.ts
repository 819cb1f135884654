import { badInput, quote } from "./errors";

const LONGEST_TAG = 64;

/** Intl would answer an unknown locale in the host's language. */
export function checkLocale(locale: string): string {
  try {
    if (locale.length <= LONGEST_TAG && Intl.NumberFormat.supportedLocalesOf(locale).length > 0)
      return locale;
  } catch {
    // A malformed tag is refused like an unknown one.
  }
  throw badInput(`${quote(locale)} is not a known locale. Use a tag such as en, de or pt-BR.`);
}
