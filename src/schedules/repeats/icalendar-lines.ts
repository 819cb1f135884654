/** A repeat written as lines of iCalendar: RRULE, with DTSTART, RDATE and EXDATE if wanted. */
import { invalid } from "../../parse/reading";
import { quote } from "../../time/errors";
import type { Instant } from "../../time/instant";
import type { Meter } from "../../time/limits";
import type { Bounds } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { zoneNamed } from "../../time/zones/lookup";
import { UTC, type Zone } from "../../time/zones/zone";
import { type Repeat, checkCount } from "./repeat";
import { RecurrenceRule, basicWallTime } from "./rrule";

interface Written {
  readonly wall: WallTime;
  readonly zone: Zone | undefined;
  readonly isDate: boolean;
}

const DATES_LINE =
  /^(?<name>DTSTART|RDATE|EXDATE)(?:;VALUE=DATE(?:-TIME)?|;TZID=(?<zone>[^:;]+))*:(?<values>.+)$/i;

export function looksLikeRrule(text: string): boolean {
  return /\bFREQ=|^RRULE/i.test(text);
}

export class ByRecurrenceRule implements Repeat {
  private readonly rule: RecurrenceRule;
  private readonly dates: Record<string, Written[]> = { DTSTART: [], RDATE: [], EXDATE: [] };

  /** The lines are separated by spaces. */
  constructor(text: string) {
    const rules = [];
    for (const line of text.split(" ")) {
      const { name, zone, values } = DATES_LINE.exec(line)?.groups ?? {};
      if (name === undefined) rules.push(line.replace(/^RRULE:/i, ""));
      for (const value of values?.toUpperCase().split(",") ?? []) {
        const ownZone = value.endsWith("Z") ? UTC : zone === undefined ? undefined : zoneNamed(zone);
        this.dates[name!.toUpperCase()]!.push({
          wall: basicWallTime(value),
          zone: ownZone,
          isDate: value.length === 8,
        });
      }
    }
    if (rules.length !== 1 || this.dates.DTSTART!.length > 1)
      throw invalid(
        `It needs one RRULE and at most one DTSTART, and ${quote(rules.at(-1) ?? text)} does not fit.`,
      );
    this.rule = new RecurrenceRule(rules[0]!);
  }

  within(range: Bounds, rangeZone: Zone, meter: Meter): Instant[] {
    const { DTSTART: [start] = [], RDATE = [], EXDATE = [] } = this.dates;
    const zone = start?.zone ?? rangeZone;
    const placed = (written: Written): Instant => written.wall.inZone(written.zone ?? zone);
    const isExcluded = (instant: Instant): boolean =>
      EXDATE.some((each) =>
        each.isDate
          ? each.wall.epochDay === WallTime.at(instant, zone).epochDay
          : placed(each).equals(instant),
      );
    // Keyed by second, since a skipped 02:30 moves onto a 03:30 that may come too.
    const found = new Map<number, Instant>();
    for (const { instant } of this.rule.times(
      start?.wall ?? WallTime.at(range.start, zone),
      zone,
      range,
      meter,
    ))
      checkCount(found.set(instant.seconds, instant).size);
    for (const instant of RDATE.map(placed))
      if (!instant.isBefore(range.start) && instant.isBefore(range.end)) found.set(instant.seconds, instant);
    return [...found.values()].filter((instant) => !isExcluded(instant)).sort((a, b) => a.compare(b));
  }
}
