/** Reads a WorkSchedule. */
import { keyCaseCheck } from "../../parse/key-case";
import type { TimeInput } from "../../parse/options";
import type { TimeReader } from "../../parse/time-reader";
import { badInput, type Warning } from "../../base/errors";
import { RecentlyUsed } from "../../base/recently-used";
import { optionalZone } from "../../time/zones/lookup";
import type { Zone } from "../../time/zones/zone";
import { holidayRegion } from "../holidays/region";
import { idleHoursIn } from "./idle-hours";
import { listedTimes, readStretch } from "./listed-times";
import { ownHolidays } from "./own-holidays";
import { readHours } from "./read-hours";
import { Week } from "./week";
import { WorkingCalendar } from "./working-calendar";
import { COSTS } from "../../base/costs";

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

interface Built {
  readonly calendar: WorkingCalendar;
  readonly warnings: readonly Warning[];
}

function build(schedule: WorkSchedule, zone: Zone, reader: TimeReader): Built {
  const hours = schedule.hours ?? DEFAULT_HOURS;
  reader.meter.spend(COSTS.readingHours + String(hours).length);
  const shifts = readHours(hours);
  const calendar = new WorkingCalendar(new Week(shifts), zone, {
    region: schedule.holidayRegion == null ? undefined : holidayRegion(schedule.holidayRegion, reader.meter),
    holidays: ownHolidays(schedule.holidays, zone, reader),
    open: listedTimes(schedule.open, zone, reader, "open", readStretch),
    closed: listedTimes(schedule.closed, zone, reader, "closed", readStretch),
  });
  reader.meter.spend(COSTS.comparingShifts(shifts.length));
  return { calendar, warnings: idleHoursIn(shifts) };
}

/** One with no lists does not depend on now, or on how times are read, so requests share it. */
const shared = new RecentlyUsed<string, Built>(50);
const byReader = new WeakMap<TimeReader, WeakMap<WorkSchedule, Map<string, Built>>>();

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
  const make = (): Built => build(schedule, zone, reader.withoutLayout());
  const { hours, holidayRegion: region, holidays, open, closed } = schedule;

  const inZones = kept(
    kept(byReader, reader, () => new WeakMap()),
    schedule,
    () => new Map<string, Built>(),
  );
  const { calendar, warnings } = kept(inZones, zone.name, () =>
    (holidays ?? open ?? closed) ? make() : shared.get(JSON.stringify([zone.name, hours, region]), make),
  );
  for (const warning of warnings) reader.meter.warn?.(warning);
  return calendar;
}
