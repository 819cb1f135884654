/** The library entry. It loads no server or database code. */
import type { DateDiff } from "./diff/date-diff";
import { diffInputs } from "./diff/diff";
import { type DiffOptions, planDiff } from "./diff/options";
import type { ParseOptions, TimeInput } from "./parse/options";
import { TimeReader } from "./parse/time-reader";
import { systemClock } from "./time/clock";
import { badInput } from "./time/errors";
import { UNMETERED } from "./time/limits";
import { optionalZone } from "./time/zones/lookup";

export interface DiffArguments extends DiffOptions {
  start: TimeInput;
  end: TimeInput;
  /** An IANA name or an offset. By default the start's own zone, else the end's, else UTC. */
  timeZone?: string | null;
  parse?: ParseOptions | null;
}

/** How long it is from `start` to `end`. Throws a TimediffError, with a `code`, for input that it refuses. */
export function diff(args: DiffArguments): DateDiff {
  if (typeof args !== "object" || args === null)
    throw badInput("diff takes one object: diff({ start, end }).");
  if (args.timeZone != null && typeof args.timeZone !== "string")
    throw badInput("timeZone must be a string.");
  const reader = new TimeReader(args.parse, systemClock, UNMETERED);
  return diffInputs(args.start, args.end, optionalZone(args.timeZone), planDiff(args), reader);
}

export { type ErrorCode, TimediffError } from "./time/errors";
export type { DateDiff } from "./diff/date-diff";
export type { BusinessDayOptions } from "./schedules/working/business-days";
export type { DiffOptions, MonthEnd, Reversed, Rounding, RoundingMode } from "./diff/options";
export type { TextStyle } from "./diff/phrasebook";
export type { Unit } from "./diff/units";
export type { TextOptions } from "./diff/words";
export type {
  DateOrder,
  Disambiguation,
  NumberMeaning,
  ParseOptions,
  Preference,
  TimeInput,
} from "./parse/options";
export type { Weekday } from "./time/calendar";
