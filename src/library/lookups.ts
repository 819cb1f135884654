/** The API's other queries that need no database. */
import { type Repeat, mentionsIn, momentOf, rangeOf, repeatsOf } from "../diff/lookups";
import { keyCaseCheck } from "../parse/key-case";
import type { TimeInput } from "../parse/options";
import { readRange } from "../parse/ranges/range";
import { TimeReader } from "../parse/time-reader";
import { type Holiday, type ListedRegion, holidayRegion, searchRegions } from "../schedules/holidays/region";
import { systemClock } from "../time/clock";
import { UNMETERED } from "../base/limits";
import { searchZoneNames } from "../time/zones/names";
import { type Reading, checkObject, checkString, readerFor } from "./arguments";
import { type Moment, TimeRange, toMoment } from "./views";

export interface TimeMention {
  readonly text: string;
  /** In UTF-16 code units, as JavaScript counts. */
  readonly index: number;
  readonly range: TimeRange;
}

interface Search {
  search?: string | null;
}

const checkInputKeys = keyCaseCheck("input", "timeZone", "parse");
const checkTextKeys = keyCaseCheck("text", "timeZone", "parse");
const checkRepeatKeys = keyCaseCheck("every", "during", "lasting", "timeZone", "parse");
const checkHolidayKeys = keyCaseCheck("region", "during");
const checkSearchKeys = keyCaseCheck("search");

function searchIn(args: Search, usage: string): string {
  return checkString(checkObject(args, checkSearchKeys, usage).search ?? "", "search");
}

/** Reads one time, to see how it is understood, format it or count on from it. */
export function time(args: Reading & { input: TimeInput }): Moment {
  const reader = readerFor(args, checkInputKeys, "time({ input })");
  return toMoment(momentOf(args, reader));
}

/** Reads one range, such as "last quarter". */
export function range(args: Reading & { input: string }): TimeRange {
  return new TimeRange(rangeOf(args, readerFor(args, checkInputKeys, "range({ input })")));
}

/** The repeats that start inside a range, up to 10,000. */
export function occurrences(args: Reading & Repeat): TimeRange[] {
  const reader = readerFor(args, checkRepeatKeys, "occurrences({ every, during })");
  checkString(args.every, "every");
  checkString(args.lasting ?? "", "lasting");
  return repeatsOf(args, reader).map((view) => new TimeRange(view));
}

/** The times and ranges in a text, in order. */
export function findTimes(args: Reading & { text: string }): TimeMention[] {
  const reader = readerFor(args, checkTextKeys, "findTimes({ text })");
  checkString(args.text, "text");
  return mentionsIn(args, reader).map((mention) => ({ ...mention, range: new TimeRange(mention.range) }));
}

/** The IANA zones under their current names. */
export function timeZones(args: Search = {}): string[] {
  return searchZoneNames(searchIn(args, "timeZones({ search })"));
}

/** A region's public holidays. */
export function holidays(args: { region: string; during: string }): Holiday[] {
  const { region, during } = checkObject(args, checkHolidayKeys, "holidays({ region, during })");
  const reader = new TimeReader(undefined, systemClock, UNMETERED);
  const found = holidayRegion(checkString(region, "region"), reader.meter).during(
    readRange(during, undefined, reader, "during"),
    reader.meter,
  );
  // Copies, since the tables are shared.
  return found.map((holiday) => ({ ...holiday }));
}

/** The countries and regions whose holidays are known. */
export function holidayRegions(args: Search = {}): ListedRegion[] {
  return searchRegions(searchIn(args, "holidayRegions({ search })"));
}
