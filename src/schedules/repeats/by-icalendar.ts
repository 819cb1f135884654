/** A repeat written as lines of iCalendar: RRULE, with DTSTART, RDATE and EXDATE if wanted. */
import { invalid } from "../../parse/reading";
import { COSTS } from "../../base/costs";
import { quote } from "../../base/errors";
import { type Meter, overLimit } from "../../base/limits";
import type { Bounds } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { zoneNamed } from "../../time/zones/lookup";
import type { Zone } from "../../time/zones/zone";
import { type CalendarTime, readTimes } from "../icalendar/calendar-time";
import { recurrenceSet } from "../icalendar/recurrence-set";
import { RecurrenceRule } from "../icalendar/rrule";
import { ianaNameOf } from "../icalendar/zone-ids";
import { type Occurrence, type Repeat, checkCount, occurrenceAt } from "./repeat";

/** Room for about 2,000 EXDATE lines. */
const MAX_LENGTH = 100_000;

const PARAMETER = /;([\w-]+)=(?:"([^"]*)"|([^";:]*))/g;
const DATES_LINE =
  /^(?<name>DTSTART|RDATE|EXDATE)(?<parameters>(?:;[\w-]+=(?:"[^"]*"|[^";:]*))*):(?<list>.+)$/i;
/** Lines may also be indented, or parted by spaces, and the rule may go without its name. */
const LINE_START = /\s(?=(?:DTSTART|RRULE|RDATE|EXDATE)[;:])|(?<=\d{6}Z?)\s+(?=[A-Z]{4,}=)/i;

export function looksLikeIcalendar(text: string): boolean {
  return /\bFREQ=|^\s*(?:RRULE|DTSTART[;:]|RDATE[;:])/i.test(text);
}

/** A line break and a space in the middle of a line are a fold, and stand for nothing. */
function linesOf(text: string): string[] {
  return text
    .split(LINE_START)
    .flatMap((part) => part.replace(/\r?\n[ \t]/g, "").split(/[\r\n]/))
    .map((line) => line.trim())
    .filter((line) => line !== "");
}

function timesIn(parameters: string, list: string): CalendarTime[] {
  const values = new Map(
    [...parameters.matchAll(PARAMETER)].map(([, key, quoted, bare]) => [key!.toUpperCase(), quoted ?? bare!]),
  );
  const tzid = values.get("TZID");
  const zone = tzid === undefined ? undefined : zoneNamed(ianaNameOf(tzid) ?? tzid);
  return readTimes(list, () => zone).map((time) => (time.isDate ? { ...time, ownZone: zone } : time));
}

export class ByIcalendar implements Repeat {
  private readonly rule: RecurrenceRule | undefined;
  /** `DTSTART:20250304` with `BYHOUR=9` is no all-day event, as VALUE=DATE would make it. It means "from that day". */
  private readonly countsFromDay: boolean;
  private readonly times: Record<string, CalendarTime[]> = { DTSTART: [], RDATE: [], EXDATE: [] };

  constructor(text: string, meter: Meter) {
    if (text.length > MAX_LENGTH)
      throw overLimit(`every has ${text.length} characters. The limit for iCalendar is 100,000.`);
    meter.spend(COSTS.icalendarText(text.length));
    for (const line of linesOf(text)) {
      const { name, parameters = "", list = "" } = DATES_LINE.exec(line)?.groups ?? {};
      if (name !== undefined) this.times[name.toUpperCase()]!.push(...timesIn(parameters, list));
      else if (!this.rule && /^RRULE:|^[^:]*$/i.test(line))
        this.rule = new RecurrenceRule(line.replace(/^RRULE:/i, ""));
      else throw invalid(`It takes DTSTART, RDATE, EXDATE and one RRULE, and ${quote(line)} does not fit.`);
    }
    this.countsFromDay = this.rule?.namesClock === true && !/DTSTART[^:]*VALUE=DATE[;:]/i.test(text);
    if (this.times.DTSTART!.length > 1) throw invalid("It may have one DTSTART at most.");
  }

  within(range: Bounds, rangeZone: Zone, meter: Meter): Occurrence[] {
    const { DTSTART: [start] = [], RDATE: added = [], EXDATE: excluded = [] } = this.times;
    const zone = start?.ownZone ?? rangeZone;
    const isStartImplied = !start || (start.isDate && this.countsFromDay);
    const wall = start?.wall ?? WallTime.at(range.start, zone);
    const first = isStartImplied ? { wall, ownZone: zone, isDate: false } : start;
    const found = recurrenceSet(
      { start: first, isStartImplied, zone, rule: this.rule, added, excluded },
      range,
      meter,
    );
    checkCount(found.length);
    const monthEndDay = this.rule?.monthEndDay;
    return found.map(({ instant, time }) => {
      // An RDATE may be written in another zone than the rule's.
      const onClock = time.isDate || (time.ownZone ?? zone) === zone ? time.wall : WallTime.at(instant, zone);
      return occurrenceAt(instant, onClock, zone, monthEndDay);
    });
  }
}
