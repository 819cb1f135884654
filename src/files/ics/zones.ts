/** The zones that a calendar's TZIDs stand for. */
import { findIana } from "windows-iana";
import { checkedOffset } from "../../parse/dates/check-fields";
import { RecurrenceRule, basicWallTime } from "../../schedules/repeats/rrule";
import { TimediffError, quote } from "../../time/errors";
import { Instant } from "../../time/instant";
import type { Meter } from "../../time/limits";
import { zoneNamed } from "../../time/zones/lookup";
import { currentName, ianaSpelling } from "../../time/zones/names";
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
        const [origin, rule, zone] = [
          basicWallTime(season.text("dtstart") ?? ""),
          season.text("rrule"),
          new FixedZone(before),
        ];
        const listed = season
          .all("rdate")
          .flatMap((property) => String(property[3]).split(",").map(basicWallTime));
        const repeats =
          rule === undefined
            ? []
            : [...new RecurrenceRule(rule).times(origin, zone, { end: YEAR_2200 }, meter)];
        return [origin, ...listed, ...repeats.map(({ wall }) => wall)].map((wall) => ({
          at: wall.localSeconds - before,
          before,
          after,
        }));
      })
      .sort((a, b) => a.at - b.at);
  }

  offsetAt(epochSeconds: number): number {
    return this.changes.findLast(({ at }) => at <= epochSeconds)?.after ?? this.changes[0]?.before ?? 0;
  }
}

/** Some programs put a path before IANA's name, and Outlook uses Windows's names. */
function ianaNameOf(id: string): string | undefined {
  const parts = id.split("/");
  const own = [3, 2, 1]
    .map((count) => ianaSpelling(parts.slice(-count).join("/")))
    .find((name) => name !== undefined);
  const windows = own === undefined ? findIana(id, "001")[0] : undefined;
  return own ?? (windows && currentName(windows));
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
