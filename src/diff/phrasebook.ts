import { checkLocale } from "../base/locale-tag";
import type { Meter } from "../base/limits";
import { RecentlyUsed } from "../base/recently-used";
import { QUARTERS, UNITS } from "./units";
import { COSTS } from "../base/costs";

export const TEXT_STYLES = ["LONG", "SHORT", "NARROW"] as const;
export type TextStyle = (typeof TEXT_STYLES)[number];

const ENGLISH_QUARTERS: Record<TextStyle, [one: string, many: string]> = {
  LONG: [" quarter", " quarters"],
  SHORT: [" qtr", " qtrs"],
  NARROW: ["q", "q"],
};

function intlUnit(unit: number): string {
  return UNITS[unit]!.slice(0, -1).toLowerCase();
}

/** The `Intl` formatters of one locale and style. They are slow to build, so each is built once. */
export class Phrasebook {
  /** Intl has no word for a count of quarters, so other languages get them as months. */
  readonly hasQuarters: boolean;
  private readonly width: "long" | "short" | "narrow";
  private readonly counts: Intl.NumberFormat[] = [];
  private readonly lists: Intl.ListFormat;
  private relatives: Intl.RelativeTimeFormat | undefined;
  private now: string | undefined;

  constructor(
    private readonly locale: string,
    private readonly style: TextStyle,
  ) {
    this.hasQuarters = /^en(-|$)/i.test(locale);
    this.width = style.toLowerCase() as Lowercase<TextStyle>;
    this.lists = new Intl.ListFormat(locale, { type: "unit", style: this.width });
  }

  count(value: bigint, unit: number): string {
    this.counts[unit] ??= new Intl.NumberFormat(
      this.locale,
      unit === QUARTERS ? {} : { style: "unit", unit: intlUnit(unit), unitDisplay: this.width },
    );
    const text = this.counts[unit].format(value);
    return unit === QUARTERS ? text + ENGLISH_QUARTERS[this.style][value * value === 1n ? 0 : 1] : text;
  }

  list(items: string[]): string {
    return this.lists.format(items);
  }

  relative(value: number, unit: number): string {
    // "auto" gives "now" for zero, but also "tomorrow" for one day, which need not be true.
    if (value === 0)
      return (this.now ??= new Intl.RelativeTimeFormat(this.locale, { numeric: "auto" }).format(0, "second"));
    this.relatives ??= new Intl.RelativeTimeFormat(this.locale, { numeric: "always" });
    return this.relatives.format(value, intlUnit(unit) as Intl.RelativeTimeFormatUnit);
  }
}

const phrasebooks = new RecentlyUsed<string, Phrasebook>(100);

export function phrasebookFor(locale: string, style: TextStyle, meter: Meter): Phrasebook {
  return phrasebooks.get(`${style} ${locale}`, () => {
    meter.spend(COSTS.newPhrasebook);
    return new Phrasebook(checkLocale(locale), style);
  });
}
