/** Where a locale also counts years in another calendar, a year that could be one of those is refused. */
import { dateOf } from "../../time/calendar";
import type { TimediffError } from "../../base/errors";
import type { Instant } from "../../time/instant";
import { WallTime } from "../../time/wall-time";
import type { Layout } from "../layout/layout";
import { ExactReading, type Reading, type Setting, type Span, ambiguous } from "../reading";

/** A year of our own time. It only has to be nearer to today than the calendars are to each other. */
const GREGORIAN_YEAR = 2026;
/** How far from that year people's dates lie. */
const REACH = 200;

function yearIn(calendar: string): number {
  const text = new Intl.DateTimeFormat("en", { calendar, year: "numeric" }).format(
    Date.UTC(GREGORIAN_YEAR, 6),
  );
  return Number(/\d+/.exec(text)?.[0]);
}

/** Those of the locale's country. Node 20 has the getter, and later ones the method. */
function calendarsInUse(locale: string): string[] {
  const info = new Intl.Locale(locale).maximize() as { calendars?: string[]; getCalendars?(): string[] };
  return info.getCalendars?.() ?? info.calendars ?? [];
}

/** Calendars of daily life that Intl does not give for these languages, with their year in GREGORIAN_YEAR. */
const UNLISTED: Record<string, [calendar: string, year: number]> = {
  bn: ["Bengali", 1433],
  km: ["buddhist", 2569],
  lo: ["buddhist", 2569],
  my: ["Burmese", 1388],
  ne: ["Bikram Sambat", 2083],
};

const ADVICE = "Write the Gregorian year in full, or add -u-ca-gregory to the locale.";

export class OwnCalendars {
  private constructor(
    private readonly years: [calendar: string, year: number][],
    /** The calendar that the locale writes by default, unless that is the Gregorian. */
    private readonly usual: string | undefined,
  ) {}

  /** Undefined for most locales. */
  static of(locale: string): OwnCalendars | undefined {
    const { calendar } = new Intl.DateTimeFormat(locale).resolvedOptions();
    const usual = /^(?:gregory|iso8601)$/.test(calendar) ? undefined : calendar;
    // Of a country's second calendars, only those that are centuries off, as the Islamic is, are told by their years.
    const years = [...new Set([calendar, ...calendarsInUse(locale)])]
      .map((name): [string, number] => [name, yearIn(name)])
      .filter(
        ([name, year]) => name === usual || (year > 1000 && Math.abs(year - GREGORIAN_YEAR) > 2 * REACH),
      );
    const { language, calendar: stated } = new Intl.Locale(locale);
    if (UNLISTED[language] && !stated) years.push(UNLISTED[language]);
    return years.length > 0 ? new OwnCalendars(years, usual) : undefined;
  }

  /** Resolves a reading, unless its text states a year that could be of another calendar. */
  resolveGregorian(reading: Reading, setting: Setting, text: string, layout: Layout | undefined): Span {
    const { zone, conventions, otherEnd } = setting;
    let statesYear = !reading.refersTo;
    const now = (): Instant => ((statesYear = false), setting.now());
    const span = reading.resolve({ zone, conventions, otherEnd, now });
    if (!statesYear || !span.start.isSupported) return span;
    const isShort = layout?.hasShortYear ?? !/(?<![+\p{Nd}])\p{Nd}{4}/u.test(text);
    // In Thailand 69 is 2569, which is 2026.
    if (isShort && this.usual && !(reading instanceof ExactReading))
      throw ambiguous(`A year of two digits could be Gregorian or of the ${this.usual} calendar. ${ADVICE}`);
    const doubt = this.doubtAbout(dateOf(WallTime.at(span.start, reading.ownZone ?? zone).epochDay).year);
    if (doubt) throw doubt;
    return span;
  }

  private doubtAbout(year: number): TimediffError | undefined {
    const [calendar] =
      this.years.find(([, own]) => Math.abs(year - own) < Math.min(REACH, Math.abs(year - GREGORIAN_YEAR))) ??
      [];
    if (calendar === undefined) return undefined;
    return ambiguous(`The year ${year} could be Gregorian or of the ${calendar} calendar. ${ADVICE}`);
  }

  /** A date of another calendar is often no Gregorian one: 29 February 2567, or `16 اسفند 1403`. */
  explainFailure(text: string, read: () => Reading | undefined): Reading | undefined {
    const years = text.match(/(?<!\d)\d{4}(?!\d)/g) ?? [];
    const doubt = years.map((year) => this.doubtAbout(Number(year))).find(Boolean);
    try {
      const reading = read();
      if (reading ?? !doubt) return reading;
    } catch (error) {
      if (!doubt) throw error;
    }
    throw doubt;
  }
}
