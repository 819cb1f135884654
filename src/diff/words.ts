/** A breakdown in words. */
import { keyCaseCheck } from "../parse/key-case";
import { oneOf } from "../parse/options";
import { badInput } from "../base/errors";
import type { Meter } from "../base/limits";
import type { Breakdown } from "./breakdown";
import { type Phrasebook, TEXT_STYLES, type TextStyle, phrasebookFor } from "./phrasebook";
import { MILLISECONDS, MONTHS, QUARTERS, SECONDS, has, largerThan, listUnits } from "./units";

export interface TextOptions {
  /** A BCP 47 tag. "en" by default. */
  locale?: string;
  style?: TextStyle;
  /** Keeps only this many of the largest parts. */
  maxUnits?: number | null;
}

function countsByUnit(breakdown: Breakdown, phrasebook: Phrasebook): [unit: number, count: bigint][] {
  const counts = new Map<number, bigint>();
  for (const unit of listUnits(breakdown.units)) {
    const asMonths = unit === QUARTERS && !phrasebook.hasQuarters;
    const shownAs = asMonths ? MONTHS : unit;
    counts.set(shownAs, (counts.get(shownAs) ?? 0n) + breakdown.bigCount(unit) * (asMonths ? 3n : 1n));
  }
  return [...counts];
}

export const checkTextKeys = keyCaseCheck("locale", "style", "maxUnits", "largestUnit");

export function inWords(breakdown: Breakdown, options: TextOptions, meter: Meter): string {
  checkTextKeys(options);
  const { locale, style, maxUnits } = options;
  if (maxUnits != null && !(Number.isInteger(maxUnits) && maxUnits >= 1)) {
    throw badInput(`maxUnits is ${maxUnits}. It must be 1 or more.`);
  }
  const phrasebook = phrasebookFor(locale ?? "en", oneOf("style", TEXT_STYLES, style) ?? "LONG", meter);
  const counts = countsByUnit(breakdown, phrasebook);
  const parts = counts.filter(([, count]) => count !== 0n).slice(0, maxUnits ?? undefined);
  if (parts.length === 0)
    return phrasebook.count(0n, has(breakdown.units, SECONDS) ? SECONDS : counts.at(-1)![0]);
  // As in Intl.DurationFormat, one minus sign covers the whole list.
  return phrasebook.list(
    parts.map(([unit, count], index) => phrasebook.count(index > 0 && count < 0n ? -count : count, unit)),
  );
}

/** The largest part, such as "in 3 days". Undefined when no part is a second or more. */
export function relativeWords(breakdown: Breakdown, phrasebook: Phrasebook): string | undefined {
  const units = largerThan(MILLISECONDS, breakdown.units);
  const unit = listUnits(units).find((candidate) => breakdown.count(candidate) !== 0);
  return unit === undefined ? undefined : phrasebook.relative(breakdown.count(unit), unit);
}
