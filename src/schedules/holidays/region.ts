/** Public holidays, from the date-holidays package. Its data is CC BY-SA 4.0, and draws on Wikipedia. */
import type Holidays from "date-holidays";
import { distance } from "fastest-levenshtein";
import { dateOf } from "../../time/calendar";
import { badInput, quote, type Warning } from "../../base/errors";
import { formatDate } from "../../time/iso-format";
import type { Meter } from "../../base/limits";
import { RecentlyUsed } from "../../base/recently-used";
import { WallTime } from "../../time/wall-time";
import type { ZonedRange } from "../../time/zoned-range";
import { caveatOf } from "./caveats";
import { type DayOff, daysOffFrom, makeUpDaysOf } from "./days-off";
import { loadHolidays } from "./load";
import { COSTS } from "../../base/costs";

export interface Holiday {
  /** Such as "2026-12-25". */
  readonly date: string;
  readonly name: string;
}

export interface RegionName {
  readonly code: string;
  readonly name: string;
}

export interface ListedRegion extends RegionName {
  /** What is known to be missing or estimated in its holidays. */
  readonly caveat: string | null;
}

// Outside these the package lacks Islamic dates, and gives other years than were asked for.
const [FIRST_YEAR, LAST_YEAR] = [1970, 2075];

let names: Map<string, RegionName> | undefined;

function regionNames(): Map<string, RegionName> {
  if (names) return names;
  const library = new (loadHolidays())();
  const within = (parent: RegionName | undefined, parts: Record<string, string> | undefined): RegionName[] =>
    Object.entries(parts ?? {}).map(([code, name]) =>
      parent ? { code: `${parent.code}-${code}`, name: `${name}, ${parent.name}` } : { code, name },
    );
  const all = within(undefined, library.getCountries("en")).flatMap((country) => [
    country,
    ...within(country, library.getStates(country.code, "en")).flatMap((state) => [
      state,
      ...within(state, library.getRegions(country.code, state.code.slice(3), "en")),
    ]),
  ]);
  return (names = new Map(all.map((region) => [region.code.toUpperCase(), region])));
}

const folded = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").trim().toLowerCase();

export function searchRegions(text: string): ListedRegion[] {
  const part = folded(text.slice(0, 100));
  return [...regionNames().values()]
    .filter(({ code, name }) => folded(`${code} ${name}`).includes(part))
    .map((region) => ({ ...region, caveat: caveatOf(region.code)?.text ?? null }));
}

function nearestRegions(text: string): string {
  const typed = folded(text.slice(0, 40)).replace(/^uk\b/, "gb");
  return [...regionNames().values()]
    .map(({ code, name }) => ({
      code,
      name,
      edits: Math.min(distance(typed, folded(code)), distance(typed, folded(name.split(",")[0]!))),
    }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ code, name }) => `${code} (${name})`)
    .join(", ");
}

const years = new RecentlyUsed<string, DayOff[]>(3000);

export class HolidayRegion {
  /** Weekend dates that are worked in return for a longer holiday, in all years. */
  readonly makeUpDays: readonly number[];
  private readonly warning: Warning | undefined;
  private readonly soundYears: readonly number[];
  private library: Holidays | undefined;

  constructor(private readonly code: string) {
    const caveat = caveatOf(code);
    this.makeUpDays = makeUpDaysOf(code);
    this.soundYears = caveat?.soundYears ?? [];
    this.warning = caveat && {
      code: "UNCERTAIN_HOLIDAYS",
      message: `This relies on holidays of ${code} that may be wrong. ${caveat.text}`,
    };
  }

  /** Whoever keeps what `daysIn` gave calls this at each later use, since each request needs its own warning. */
  warnOf(year: number, meter: Meter): void {
    if (this.warning && !this.soundYears.includes(year)) meter.warn?.(this.warning);
  }

  daysIn(year: number, meter: Meter): number[] {
    return this.holidaysIn(year, meter).map(({ day }) => day);
  }

  /** Those whose local date the range touches. */
  during(range: ZonedRange, meter: Meter): Holiday[] {
    const last = range.start.equals(range.end) ? range.end : range.end.plusNanos(-1n);
    const [from = 0, to = 0] = [range.start, last].map(
      (instant) => WallTime.at(instant, range.zone).epochDay,
    );
    const found: DayOff[] = [];
    for (let { year } = dateOf(to); year >= dateOf(from).year; year--)
      found.unshift(...this.holidaysIn(year, meter));
    return found
      .filter(({ day }) => day >= from && day <= to)
      .map(({ day, name }) => ({ date: formatDate(dateOf(day)), name }));
  }

  private holidaysIn(year: number, meter: Meter): DayOff[] {
    if (year < FIRST_YEAR || year > LAST_YEAR)
      throw badInput(
        `Holidays are known from ${FIRST_YEAR} to ${LAST_YEAR}, and this needs ${year}.`,
        "holidayRegion",
      );
    this.warnOf(year, meter);
    return years.get(`${this.code} ${year}`, () => {
      // A holiday of several days can begin in the December before.
      const all = [year - 1, year].flatMap((each) =>
        each < FIRST_YEAR ? [] : this.beginningIn(each, meter),
      );
      const distinct = new Map(
        all.filter(({ day }) => dateOf(day).year === year).map((each) => [`${each.day} ${each.name}`, each]),
      );
      return [...distinct.values()].sort((a, b) => a.day - b.day);
    });
  }

  private beginningIn(year: number, meter: Meter): DayOff[] {
    return years.get(`${this.code} from ${year}`, () => {
      meter.spendOnTable?.(COSTS.holidayYear);
      const [country = "", state, region] = this.code.split("-");
      this.library ??= new (loadHolidays())({ country, state, region });
      return daysOffFrom(year, this.code, this.library);
    });
  }
}

const regions = new RecentlyUsed<string, HolidayRegion>(100);

export function holidayRegion(text: string, meter: Meter): HolidayRegion {
  const known = regionNames().get(String(text).trim().toUpperCase().replaceAll("_", "-"));
  if (known) return regions.get(known.code, () => new HolidayRegion(known.code));
  meter.spend(COSTS.regionSuggestion);
  throw badInput(
    `${quote(text)} is not a holiday region. The nearest are ${nearestRegions(String(text))}. holidayRegions lists them all.`,
    "holidayRegion",
  );
}
