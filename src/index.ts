/** The library entry. It loads no server or database code. */
export { type DiffArguments, diff } from "./library/diff";
export {
  type TimeMention,
  findTimes,
  holidayRegions,
  holidays,
  occurrences,
  range,
  time,
  timeZones,
} from "./library/lookups";
export type { Moment, TimeRange } from "./library/views";
export type { ExactDuration } from "./diff/exact-duration";
export type { WorkSchedule } from "./schedules/working/schedule";
export type { Period } from "./time/period";
export { type ErrorCode, TimediffError } from "./base/errors";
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
