import { createRequire } from "node:module";
import type { Locale } from "date-fns";
import { badInput, quote } from "../errors";

function load(path: string): unknown {
  return createRequire(__filename)(path);
}

let codes: Map<string, string> | undefined;

/** The locales that date-fns ships. Only a code from this list ever reaches `require`. */
function localeCodes(): Map<string, string> {
  if (!codes) {
    const { exports } = load("date-fns/package.json") as { exports: Record<string, unknown> };
    const listed = Object.keys(exports).flatMap(
      (path) => /^\.\/locale\/([a-z]{2,3}(?:-\w+)?)$/.exec(path)?.[1] ?? [],
    );
    codes = new Map(listed.map((code) => [code.toLowerCase(), code]));
  }
  return codes;
}

/** The tag itself; else its language in its likely region (`en` is `en-US`); else its language alone. */
function closestCode(tag: string): string | undefined {
  const known = localeCodes();
  const exact = known.get(tag.toLowerCase());
  if (exact !== undefined || !/^[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-\d{3})?$/i.test(tag)) return exact;
  const { language, region } = new Intl.Locale(tag).maximize();
  const usualRegion = new Intl.Locale(language).maximize().region;
  return [`${language}-${region}`, language, `${language}-${usualRegion}`]
    .map((code) => known.get(code.toLowerCase()))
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
    locale = Object.values(load(`date-fns/locale/${code}`) as Record<string, Locale>)[0]!;
    loaded.set(code, locale);
  }
  return locale;
}
