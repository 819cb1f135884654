/** The zones that a calendar's TZIDs stand for. */
import { checkedOffset } from "../../parse/dates/check-fields";
import { basicWallTime, readTimes } from "../../schedules/icalendar/calendar-time";
import { recurrenceSet } from "../../schedules/icalendar/recurrence-set";
import { RecurrenceRule } from "../../schedules/icalendar/rrule";
import { ianaNameOf } from "../../schedules/icalendar/zone-ids";
import { TimediffError, quote } from "../../time/errors";
import { Instant } from "../../time/instant";
import type { Meter } from "../../time/limits";
import { zoneNamed } from "../../time/zones/lookup";
import { FixedZone, type Zone } from "../../time/zones/zone";
import { type Block, type Component, parseBlock } from "./components";

const YEAR_2200 = new Instant(7_258_118_400, 0);

/** A zone that only the calendar's own VTIMEZONE describes, such as Outlook's "Customized Time Zone". */
export class DescribedZone implements Zone {
  readonly isFixed = false;
  private readonly changes: { at: number; before: number; after: number }[];

  constructor(
    readonly name: string,
    definition: Component,
    meter: Meter,
  ) {
    this.changes = definition.children
      .flatMap((season) => {
        const [before = 0, after = 0] = ["tzoffsetfrom", "tzoffsetto"].map((side) =>
          checkedOffset(season.text(side) ?? ""),
        );
        const [zone, rule] = [new FixedZone(before), season.text("rrule")];
        const onsets = {
          start: { wall: basicWallTime(season.text("dtstart") ?? ""), ownZone: zone, isDate: false },
          zone,
          rule: rule === undefined ? undefined : new RecurrenceRule(rule),
          added: season.all("rdate").flatMap((property) => readTimes(String(property[3]), () => zone)),
          excluded: [],
        };
        const changes = recurrenceSet(onsets, { end: YEAR_2200 }, meter);
        return changes.map(({ instant }) => ({ at: instant.seconds, before, after }));
      })
      .sort((a, b) => a.at - b.at);
  }

  offsetAt(epochSeconds: number): number {
    return this.changes.findLast(({ at }) => at <= epochSeconds)?.after ?? this.changes[0]?.before ?? 0;
  }
}

export class CalendarZones {
  private readonly definitions = new Map<string, Component>();
  private readonly zones = new Map<string, Zone>();

  constructor(private readonly meter: Meter) {}

  define(block: Block): void {
    const definition = parseBlock(block);
    if (this.definitions.size < 1000) this.definitions.set(definition.text("tzid") ?? "", definition);
  }

  /** Our own rules come first, since a calendar's copy of them may be old. */
  named(id: string): Zone {
    if (!this.zones.has(id)) {
      const [name, definition] = [ianaNameOf(id), this.definitions.get(id)];
      if (name === undefined && !definition?.children.length)
        throw new TimediffError(
          "INVALID_TIME_ZONE",
          `The zone ${quote(id)} is unknown, and the calendar does not describe it.`,
        );
      this.zones.set(
        id,
        name === undefined ? new DescribedZone(id, definition!, this.meter) : zoneNamed(name),
      );
    }
    return this.zones.get(id)!;
  }
}
