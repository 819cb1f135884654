/** Month and weekday names in other languages, learnt from the dates that Intl writes in them. */
import { badInput, quote } from "../time/errors";
import type { Meter } from "../time/limits";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../time/names";
import { RecentlyUsed } from "../time/recently-used";
import { CHINESE_JAPANESE_KOREAN, respell } from "./respell";
import { COSTS } from "../time/costs";

/** What a word can stand for. `mar` is both a month and a weekday in Spanish. */
interface Meanings {
  month?: string;
  weekday?: string;
  half?: string;
  /** A word that only joins the parts, such as `de` or `Uhr`. */
  isFiller?: boolean;
}

type Style = Intl.DateTimeFormatOptions;

/** A month alone and a month with a day differ in many languages: `март`, `3 марта`. */
const DATE_STYLES: Style[] = (["long", "short"] as const).flatMap((width) => [
  { month: width },
  { weekday: width },
  { month: width, year: "numeric" },
  { month: width, day: "numeric" },
  { month: width, weekday: width, day: "numeric", year: "numeric" },
]);
const WHOLE_STYLES: Style[] = [
  { dateStyle: "full", timeStyle: "short" },
  { dateStyle: "medium", timeStyle: "short" },
  { hour: "numeric" },
  { hour: "numeric", hour12: true },
];

/** Without case, a closing dot, or the accents of the Latin and Greek alphabets. */
function keyOf(word: string): string {
  return word
    .toLowerCase()
    .normalize("NFD")
    .replace(/(?<=[a-zα-ω])[\u0300-\u036f]+|[.॰׳\s]/g, "")
    .normalize("NFC");
}

const LONGEST_NAME_WORDS = 4;
const WORD = /[\p{L}\p{M}]+|\d+/gu;

export class Language {
  private readonly words = new Map<string, Meanings>();

  constructor(locale: string) {
    for (const style of [...DATE_STYLES, ...WHOLE_STYLES]) {
      const format = new Intl.DateTimeFormat(locale, {
        ...style,
        timeZone: "UTC",
        calendar: "gregory",
        numberingSystem: "latn",
      });
      // The 13th of each month of 2024 falls on every day of the week.
      for (let month = 0; month < 12; month++)
        this.learn(format, new Date(Date.UTC(2024, month, 13, month % 2 ? 9 : 15)));
    }
  }

  meaningsOf(word: string): Meanings | undefined {
    return this.words.get(keyOf(word));
  }

  withEnglishNames(text: string): string {
    return this.translate(text, ({ month, weekday, half }) => month ?? weekday ?? half);
  }

  /** Also drops the words that only join the parts. */
  inEnglish(text: string): string {
    const english = this.translate(
      respell(text, CHINESE_JAPANESE_KOREAN),
      ({ month, weekday, half, isFiller }) => {
        const name = month ?? weekday ?? half;
        return name !== undefined ? ` ${name} ` : isFiller ? " " : undefined;
      },
      true,
    );
    return english
      .replace(/(?<=\b1)(?:er\b|\.?[º°])/, "")
      .replace(/\b([ap]m) +(\d\d?:[\d:]+)/, "$2 $1")
      .replace(/[،、]|\( *([A-Z][a-z]+day) *\)/g, " $1 ")
      .replace(/ +/g, " ")
      .replace(/(?<=\d)- (?=[A-Z])|(?<=[a-z]) -(?=\d{4}|\d\d$)/g, " ")
      .trim();
  }

  private learn(format: Intl.DateTimeFormat, date: Date): void {
    const note = (word: string, meanings: Meanings): void => {
      if (/\p{L}/u.test(word)) this.words.set(keyOf(word), { ...this.words.get(keyOf(word)), ...meanings });
    };
    const parts = format.formatToParts(date);
    for (const [index, { type, value }] of parts.entries()) {
      if (type === "month") {
        // Catalan's name holds its preposition, and Hebrew writes one with no space before the name.
        const prefix = /\p{L}*$/u.exec(parts[index - 1]?.value ?? "")![0];
        for (const form of /\d/.test(value)
          ? [value]
          : [value, prefix + value, value.replace(/^\p{L}{1,2}[ ’']/u, "")])
          note(form, { month: MONTH_NAMES[date.getUTCMonth()] });
      } else if (type === "weekday") {
        const suffix = /^[\p{L}\p{M}]*/u.exec(parts[index + 1]?.value ?? "")![0];
        for (const form of [value, value + suffix])
          note(form, { weekday: WEEKDAY_NAMES[(date.getUTCDay() + 6) % 7] });
      } else if (type === "dayPeriod") note(value, { half: date.getUTCHours() < 12 ? "am" : "pm" });
      else if (type === "era") note(value, { isFiller: true });
      else if (type === "literal") for (const word of value.match(WORD) ?? []) note(word, { isFiller: true });
    }
  }

  /** The known names in a text, each taken at its longest. */
  private namesIn(text: string): { start: number; end: number; meanings: Meanings }[] {
    const words = [...text.matchAll(WORD)].map(({ 0: word, index }) => ({
      start: index,
      end: index + word.length,
    }));
    const names = [];
    for (let first = 0; first < words.length; first++) {
      const { start } = words[first]!;
      for (let last = Math.min(words.length, first + LONGEST_NAME_WORDS) - 1; last >= first; last--) {
        const { end } = words[last]!;
        const meanings = this.meaningsOf(text.slice(start, end));
        // The h of 9h40 and the d of now-7d are no words of their own.
        const isUnit = !meanings?.month && /\d[a-z]$/i.test(text.slice(Math.max(0, start - 1), end));
        if (!meanings || isUnit) continue;
        names.push({ start, end, meanings });
        first = last;
        break;
      }
    }
    return names;
  }

  private translate(
    text: string,
    englishOf: (meanings: Meanings) => string | undefined,
    takesDot = false,
  ): string {
    const names = this.namesIn(text);
    let [english, position] = ["", 0];
    for (const [index, { start, end, meanings }] of names.entries()) {
      const isWeekday =
        meanings.weekday &&
        names.slice(index + 1).some((later) => later.meanings.month) &&
        !/\d/.test(text.slice(0, start));
      const word = englishOf(isWeekday ? { weekday: meanings.weekday } : meanings);
      if (word === undefined) continue;
      english += text.slice(position, start) + word;
      position = takesDot && /[.॰׳]/.test(text[end] ?? "") ? end + 1 : end;
    }
    return english + text.slice(position);
  }
}

const languages = new RecentlyUsed<string, Language>(50);

export function languageOf(locale: string, meter: Meter): Language {
  return languages.get(locale, () => {
    meter.spend(COSTS.newLanguage);
    return new Language(checkLocale(locale));
  });
}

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
