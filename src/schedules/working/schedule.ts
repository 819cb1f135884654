/** Reads a WorkSchedule. */
import { keyCaseCheck } from "../../parse/key-case";
import type { TimeInput } from "../../parse/options";
import { readRange } from "../../parse/ranges/range";
import type { TimeReader } from "../../parse/time-reader";
import { badInput, quote } from "../../time/errors";
import { checkListLength } from "../../time/limits";
import { RecentlyUsed } from "../../time/recently-used";
import { WallTime } from "../../time/wall-time";
import { optionalZone } from "../../time/zones/lookup";
import type { Zone } from "../../time/zones/zone";
import { holidayRegion } from "../holidays/region";
import { readHours } from "./read-hours";
import type { Stretch } from "./stretches";
import { Week } from "./week";
import { WorkingCalendar, wholeDay } from "./working-calendar";
import { COSTS } from "../../time/costs";

export interface WorkSchedule {
  /** "mon-fri 09:00-17:00" by default. */
  hours?: string;
  /** By default, the zone of whatever it is used on. */
  timeZone?: string | null;
  /** Such as "US", "DE-BY" or "GB-ENG". */
  holidayRegion?: string | null;
  holidays?: readonly TimeInput[] | null;
  open?: readonly string[] | null;
  closed?: readonly string[] | null;
}

export const DEFAULT_HOURS = "mon-fri 09:00-17:00";
const DEFAULT_SCHEDULE: WorkSchedule = {};
const checkKeys = keyCaseCheck("hours", "timeZone", "holidayRegion", "holidays", "open", "closed");

function listOf<T>(items: readonly T[] | null | undefined, field: string, reader: TimeReader): readonly T[] {
  if (items == null) return [];
  if (!Array.isArray(items)) throw badInput(`${field} must be a list.`, field);
  checkListLength(items.length, field, "List only those near the span.");
  reader.meter.spend(items.length * COSTS.listedDate);
  return items as T[];
}

export function holidayDays(holidays: WorkSchedule["holidays"], zone: Zone, reader: TimeReader): number[] {
  return listOf(holidays, "holidays", reader).map(
    (day) => WallTime.at(reader.instant(day, zone, "holidays"), zone).epochDay,
  );
}

function build(schedule: WorkSchedule, zone: Zone, reader: TimeReader): WorkingCalendar {
  const hours = schedule.hours ?? DEFAULT_HOURS;
  reader.meter.spend(COSTS.readingHours + String(hours).length);
  const ranges = (field: "open" | "closed"): Stretch[] =>
    listOf(schedule[field], field, reader).map((text) => {
      const { start, end } = readRange(text, zone, reader, field);
      if (start.equals(end))
        throw badInput(`${quote(text)} in ${field} has no length. Give a day or a range.`, field);
      return { start: start.epochNanos, end: end.epochNanos };
    });
  return new WorkingCalendar(new Week(readHours(hours)), zone, {
    region: schedule.holidayRegion == null ? undefined : holidayRegion(schedule.holidayRegion, reader.meter),
    holidays: holidayDays(schedule.holidays, zone, reader).map((day) => wholeDay(day, zone)),
    open: ranges("open"),
    closed: ranges("closed"),
  });
}

/** One with no lists does not depend on now, or on how times are read, so requests share it. */
const shared = new RecentlyUsed<string, WorkingCalendar>(50);
const byReader = new WeakMap<TimeReader, WeakMap<WorkSchedule, Map<string, WorkingCalendar>>>();

function kept<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** The same schedule is read once for each reader and zone, however many pairs use it. */
export function calendarOf(
  given: WorkSchedule | null | undefined,
  usedIn: Zone,
  reader: TimeReader,
): WorkingCalendar {
  const schedule = given ?? DEFAULT_SCHEDULE;
  if (typeof schedule !== "object")
    throw badInput('A schedule is an object, such as { hours: "mon-fri 9-17" }.');
  checkKeys(schedule);
  const zone = optionalZone(schedule.timeZone) ?? usedIn;
  const make = (): WorkingCalendar => build(schedule, zone, reader.withoutLayout());
  const { hours, holidayRegion: region, holidays, open, closed } = schedule;

  const inZones = kept(
    kept(byReader, reader, () => new WeakMap()),
    schedule,
    () => new Map<string, WorkingCalendar>(),
  );
  return kept(inZones, zone.name, () =>
    (holidays ?? open ?? closed) ? make() : shared.get(JSON.stringify([zone.name, hours, region]), make),
  );
}
