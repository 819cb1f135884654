/** Puts a date that is written in another language into English. */
import { COSTS } from "../../base/costs";
import type { Meter } from "../../base/limits";
import { checkLocale } from "../../base/locale-tag";
import { RecentlyUsed } from "../../base/recently-used";
import { lengthUnit } from "../lengths/length";
import { CHINESE_JAPANESE_KOREAN, respell } from "../respell";
import { withPlainDigits } from "./digits";
import { everydayWords, hourWithWord } from "./everyday-words";
import { type Meanings, WORD, learnWords } from "./learn-words";
import { OwnCalendars } from "./own-calendars";

/** Without case, dots or spaces. */
function keyOf(word: string): string {
  return word
    .toLowerCase()
    .normalize("NFD")
    .replace(/[.॰׳\s]/g, "");
}

/** People leave out the accents of the Latin and Greek alphabets. */
function withoutAccents(key: string): string {
  return key.replace(/(?<=[a-zα-ω])[\u0300-\u036f]+/g, "");
}

const LONGEST_NAME_WORDS = 4;
/** What comes before the number of a sum or a length: `now - 2 h`, `in 2 h`, `2025-03-06 to 2 h`. */
const LEADS_LENGTH = /(?:(?:^|\D)-|[+/]|\b(?:in|last|next|past|to) ) ?(?:[\d.]+ ?[a-z]+ )*[\d.]+ ?$/i;

interface Name {
  readonly start: number;
  readonly end: number;
  readonly meanings: Meanings;
}

/** The `am` of `am 6. März` opens a date, and that of `9 am` does not. */
function opensDate(text: string, { start, end, meanings }: Name, next: Name | undefined): boolean {
  if (!meanings.opensDate) return false;
  const rest = text.slice(end);
  if (meanings.half && /\d ?$/.test(text.slice(0, start))) return /^ \d\d?\./.test(rest);
  return /^\.? ?\d/.test(rest) || (next?.start === end + 1 && next.meanings.weekday !== undefined);
}

/** Without its `del`, the year of `marzo del 25` would pass for a day. */
function marksYear(text: string, { end }: Name, previous: Name | undefined): boolean {
  const followsMonth = previous?.meanings.month !== undefined && !/\d/.test(text.slice(0, previous.start));
  return followsMonth && /^ \d\d$/.test(text.slice(end));
}

export class Language {
  readonly ownCalendars: OwnCalendars | undefined;
  private readonly words = new Map<string, Meanings>();
  private readonly hourWithWord: RegExp | undefined;

  constructor(locale: string) {
    for (const [word, meanings] of [...everydayWords(locale), ...learnWords(locale)])
      this.words.set(keyOf(word), { ...this.words.get(keyOf(word)), ...meanings });
    // A word that has no accents keeps its own meaning: in Slovak, "st" is Wednesday and "št" Thursday.
    for (const [key, meanings] of [...this.words])
      this.words.set(withoutAccents(key), { ...meanings, ...this.words.get(withoutAccents(key)) });
    this.hourWithWord = hourWithWord(locale);
    this.ownCalendars = OwnCalendars.of(locale);
  }

  meaningsOf(word: string): Meanings | undefined {
    const key = keyOf(word);
    return this.words.get(key) ?? this.words.get(withoutAccents(key));
  }

  withEnglishNames(written: string): string {
    return this.translate(withPlainDigits(written), false);
  }

  /** Also drops the words that only join the parts. */
  inEnglish(written: string): string {
    const text = this.withColonInClock(respell(withPlainDigits(written), CHINESE_JAPANESE_KOREAN));
    return this.translate(text, true)
      .replace(/(?<=\b1)(?:er\b|\.?[º°])/, "")
      .replace(/\b([ap]m) +(\d\d?:[\d:]+)/, "$2 $1")
      .replace(/[،、]|\( *([A-Z][a-z]+day) *\)/g, " $1 ")
      .replace(/ +/g, " ")
      .replace(/(?<=\d)- (?=[A-Z])|(?<=[a-z]) -(?=\d{4}|\d\d$)/g, " ")
      .trim();
  }

  /** `6 mars à 14 h 30`. Alone, `14 h 30` could be a length. */
  private withColonInClock(text: string): string {
    if (!this.hourWithWord) return text;
    return text.replace(
      this.hourWithWord,
      (all, hour: string, dotted?: string, minute: string | undefined = dotted, at: number = 0) => {
        const before = text.slice(0, at);
        const followsDay = /\d{4}\.?,? $/.test(before) || this.namesIn(before).length > 0;
        const isLength = LEADS_LENGTH.test(before + hour) || /\b(?:ago|before|after|from)\b/i.test(text);
        // As "09:00 - 17 h", the range "9 h - 17 h" would be a sum.
        const opensRange = /^ ?-/.test(text.slice(before.length + all.length));
        return followsDay && !isLength && !opensRange ? `${hour.padStart(2, "0")}:${minute ?? "00"}` : all;
      },
    );
  }

  /** The known names in a text, each taken at its longest. */
  private namesIn(text: string): Name[] {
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
        if (!meanings || (!meanings.month && isUnit(text, start, end))) continue;
        names.push({ start, end, meanings });
        first = last;
        break;
      }
    }
    return names;
  }

  private translate(text: string, dropsJoiners: boolean): string {
    const names = this.namesIn(text);
    // Without its "um", the 14 of "6. März um 14" would pass for a year.
    const hasClock = /\d[:.h]\d|\d ?[ap]\.?m\b/i.test(text) || names.some(({ meanings }) => meanings.half);
    const englishOf = (name: Name, index: number): string | undefined => {
      const { month, weekday, half, joinsDate, joinsClock } = name.meanings;
      if (dropsJoiners && !month && !weekday && opensDate(text, name, names[index + 1])) return "";
      const precedesDate =
        names.slice(index + 1).some((later) => later.meanings.month) && !/\d/.test(text.slice(0, name.start));
      const joins =
        dropsJoiners &&
        ((joinsDate === true && !marksYear(text, name, names[index - 1])) ||
          (joinsClock === true && hasClock));
      return (precedesDate ? weekday : undefined) ?? month ?? weekday ?? half ?? (joins ? "" : undefined);
    };

    let [english, position] = ["", 0];
    for (const [index, name] of names.entries()) {
      const word = englishOf(name, index);
      if (word === undefined) continue;
      english += text.slice(position, name.start) + (dropsJoiners ? ` ${word} ` : word);
      position = dropsJoiners && /[.॰׳]/.test(text[name.end] ?? "") ? name.end + 1 : name.end;
    }
    return english + text.slice(position);
  }
}

/** The h of `9h40` and of `10:00 +12 h` is no word of the language. */
function isUnit(text: string, start: number, end: number): boolean {
  // Polish often closes up its "2025r.".
  if (/^\d[a-qs-z]$/i.test(text.slice(start - 1, end))) return true;
  return lengthUnit(text.slice(start, end)) !== undefined && LEADS_LENGTH.test(text.slice(0, start));
}

const languages = new RecentlyUsed<string, Language>(50);

export function languageOf(locale: string, meter: Meter): Language {
  return languages.get(locale, () => {
    meter.spend(COSTS.newLanguage);
    return new Language(checkLocale(locale));
  });
}
