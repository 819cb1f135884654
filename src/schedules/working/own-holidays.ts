/** The caller's own `holidays`: whole local dates. */
import type { TimeInput } from "../../parse/options";
import { readRange } from "../../parse/ranges/range";
import { isWholeDays } from "../../parse/reading";
import type { TimeReader } from "../../parse/time-reader";
import { TimediffError, badInput, quote } from "../../base/errors";
import type { Bounds } from "../../time/period";
import { WallTime, startOfDay } from "../../time/wall-time";
import type { Zone } from "../../time/zones/zone";
import { type ListedTimes, isSame, listedTimes, unlessRefused, varied } from "./listed-times";

export function wholeDays(first: number, end: number, zone: Zone): Bounds {
  return { start: startOfDay(first, zone), end: startOfDay(end, zone) };
}

/** The same dates in `zone`. Undefined unless the bounds are midnights in the zone that they were written in. */
function asDates(bounds: Bounds, writtenIn: Zone, zone: Zone): Bounds | undefined {
  const [first = 0, end = 0] = [bounds.start, bounds.end].map((at) => WallTime.at(at, writtenIn).epochDay);
  return isSame(bounds, wholeDays(first, end, writtenIn)) ? wholeDays(first, end, zone) : undefined;
}

function readHoliday(text: TimeInput, zone: Zone, reader: TimeReader, field: string): Bounds {
  const input = unlessRefused(() => reader.recognise(text, field));
  const span = input && reader.resolve(input, zone);
  const { ownZone, lacks } = input?.reading ?? {};
  if (span && isWholeDays(span)) return (ownZone && asDates(span, ownZone, zone)) ?? span;

  const range = readRange(text as string, zone, reader, field);
  const { epochDay } = WallTime.at(range.start, zone);
  // Programs send a date as a timestamp. "End of december" is the first instant of January, which nobody means.
  if (range.start.equals(range.end) && !lacks && !/\bend of\b/i.test(String(text)))
    return wholeDays(epochDay, epochDay + 1, zone);
  const dates = range.start.isBefore(range.end) && asDates(range, zone, zone);
  if (!dates)
    throw badInput(
      `${quote(text)} in holidays is not whole days. Give dates alone, or put a range of hours in a schedule's closed.`,
      field,
    );
  if (isSame(dates, readRange(text as string, zone, varied(reader, { inclusiveEnd: true }), field)))
    return dates;
  throw new TimediffError(
    "AMBIGUOUS_TIME",
    `${quote(text)} in holidays could take in its end or stop before it. Write the first day, "through" and the last day.`,
    field,
  );
}

export function ownHolidays(
  holidays: readonly TimeInput[] | null | undefined,
  zone: Zone,
  reader: TimeReader,
): ListedTimes {
  return listedTimes(holidays, zone, reader, "holidays", readHoliday);
}
