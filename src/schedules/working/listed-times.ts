/** The entries of `holidays`, `open` and `closed`. One with no year comes every year, and one with no date every day. */
import { readRange } from "../../parse/ranges/range";
import type { Conventions, TimeInput } from "../../parse/options";
import { tidy } from "../../parse/text";
import type { TimeReader } from "../../parse/time-reader";
import { SECONDS_PER_DAY, dateOf, epochDayOf } from "../../time/calendar";
import { COSTS } from "../../base/costs";
import { TimediffError, badInput, quote } from "../../base/errors";
import { Instant } from "../../time/instant";
import { checkListLength } from "../../base/limits";
import { MONTH_NUMBERS } from "../../time/names";
import type { Bounds } from "../../time/period";
import { WallTime } from "../../time/wall-time";
import { FixedZone, type Zone } from "../../time/zones/zone";

export type ReadEntry = (text: TimeInput, zone: Zone, reader: TimeReader, field: string) => Bounds;

/** The times that touch a year, and perhaps some beside it. */
type InYear = (year: number) => Bounds[];

export interface ListedTimes {
  readonly dated: readonly Bounds[];
  readonly repeating: readonly InYear[];
}

/** Words that say which day is meant, counting from now. Those of "last monday of may" and "6am next day" do not. */
const FROM_NOW = new RegExp(
  String.raw`^(?:[+-]|next)|\b(?:now|today|tonight|tomorr?ow|tmrw?|yesterday|this|current|previous|past|` +
    String.raw`(?:up)?coming|ago|earlier|later|hence|to.date|so far|[wmqy]td|next(?! day)|last(?! \w+ (?:of|in) )|` +
    String.raw`in (?!the|week|month|quarter|year|${[...MONTH_NUMBERS.keys()].join("|")})\w+)\b`,
  "i",
);

/** The same reader, under other conventions or with another clock. */
export function varied(reader: TimeReader, changes: Partial<Conventions>, now?: () => Instant): TimeReader {
  const conventions = { ...reader.conventions, ...changes };
  return Object.assign(Object.create(reader) as TimeReader, { conventions }, now && { now });
}

export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof TimediffError && error.code !== "LIMIT_EXCEEDED") return undefined;
    throw error;
  }
}

/** Reads an entry as if today were that epoch day. */
type SeenOn = (today: number, zone: Zone) => Bounds | undefined;

const newYear = (year: number): number => epochDayOf(year, 1, 1);
const lengthOf = ({ start, end }: Bounds): number => end.seconds - start.seconds;

export function isSame(one: Bounds | undefined, other: Bounds | undefined): boolean {
  return !!one && !!other && one.start.equals(other.start) && one.end.equals(other.end);
}

function everyYear(seenOn: SeenOn, zone: Zone, refuse: () => never): InYear {
  return (year) => {
    // Those of the years beside it may reach into this one. "Thursday 25 December" is not in every year.
    const found = [-1, 0, 1].map((step) => seenOn(newYear(year + step) + 2, zone));
    if (!found[1]) refuse();
    const times = found.filter((each) => each !== undefined);
    // "1 Feb to 29 Feb" would run on until a leap year.
    if (times.some((each) => lengthOf(each) > 367 * SECONDS_PER_DAY)) refuse();
    return times;
  };
}

/** Undefined unless the entry is the same hours on any day, and in any zone. */
function everyDay(seenOn: SeenOn, zone: Zone, reader: TimeReader): InYear | undefined {
  const onClock = (day: number, offset: number): Bounds | undefined => {
    const seen = seenOn(day, new FixedZone(offset));
    const fromMidnight = ({ seconds, nanos }: Instant): Instant =>
      new Instant(seconds + offset - day * SECONDS_PER_DAY, nanos);
    return seen && { start: fromMidnight(seen.start), end: fromMidnight(seen.end) };
  };
  const hours = onClock(0, 0);
  if (!hours || !isSame(hours, onClock(1, 3600)) || lengthOf(hours) > SECONDS_PER_DAY) return undefined;
  return (year) => {
    reader.meter.spend(368 * COSTS.repeatDay);
    return Array.from({ length: 368 }, (_, index) => {
      const place = ({ seconds, nanos }: Instant): Instant =>
        new WallTime(newYear(year) - 1 + index, seconds, nanos).inZone(zone);
      return { start: place(hours.start), end: place(hours.end) };
    });
  };
}

/** What a text leaves out shows in how its reading moves when today does. */
function readEntry(
  text: TimeInput,
  zone: Zone,
  reader: TimeReader,
  field: string,
  read: ReadEntry,
): Bounds | InYear {
  const seenOn: SeenOn = (today, inZone) => {
    const noon = new WallTime(today, SECONDS_PER_DAY / 2, 0).inZone(inZone);
    const then = varied(reader, { prefer: "CURRENT" }, () => noon);
    return unlessRefused(() => read(text, inZone, then, field));
  };
  const refuse = (reason: string): never => {
    throw new TimediffError("AMBIGUOUS_TIME", `${quote(text)} in ${field} ${reason}`, field);
  };
  let asksNow = false;
  const watched = varied(reader, {}, () => ((asksNow = true), reader.now(zone)));
  const bounds = read(text, zone, watched, field);
  if (!asksNow || FROM_NOW.test(reader.language?.inEnglish(tidy(String(text))) ?? tidy(String(text))))
    return bounds;

  const { year } = dateOf(WallTime.at(bounds.start, zone).epochDay);
  const [early, late, next] = [2, 300, 400].map((days) => seenOn(newYear(year) + days, zone));
  if (isSame(early, late))
    return isSame(early, next)
      ? bounds
      : everyYear(seenOn, zone, () => refuse("does not name a day or a range in every year. Give its year."));
  const weekly = field === "open" ? "sat 10:00-14:00" : "fri 13:00-17:00 off";
  return (
    (field === "holidays" ? undefined : everyDay(seenOn, zone, reader)) ??
    refuse(
      `could mean once or every time. For once, give its date, or a word such as "next". ` +
        `For every week, use hours, as in "mon-fri 9-17; ${weekly}", or the weekend of business days. ` +
        "For every day, give closed or open two times with no zone.",
    )
  );
}

export function readStretch(text: TimeInput, zone: Zone, reader: TimeReader, field: string): Bounds {
  const range = readRange(text as string, zone, reader, field);
  if (!range.start.equals(range.end)) return range;
  throw badInput(`${quote(text)} in ${field} has no length. Give a day or a range.`, field);
}

export function listedTimes(
  entries: readonly TimeInput[] | null | undefined,
  zone: Zone,
  reader: TimeReader,
  field: string,
  read: ReadEntry,
): ListedTimes {
  const texts = entries ?? [];
  if (!Array.isArray(texts)) throw badInput(`${field} must be a list.`, field);
  checkListLength(texts.length, field, "List only those near the span.");
  reader.meter.spend(texts.length * COSTS.listedDate);
  const all = (texts as TimeInput[]).map((text) =>
    /^\d{4}-\d\d-\d\d$/.test(String(text))
      ? read(text, zone, reader, field)
      : readEntry(text, zone, reader, field, read),
  );
  return {
    dated: all.filter((each) => typeof each !== "function"),
    repeating: all.filter((each) => typeof each === "function"),
  };
}

export function repeatsIn(year: number, { repeating }: ListedTimes): Bounds[] {
  return repeating.flatMap((inYear) => inYear(year));
}
