/** The questions that give moments and ranges. The resolvers and the library both ask them here. */
import type { TimeInput } from "../parse/options";
import { findTimes } from "../parse/prose/find-times";
import { readRange } from "../parse/ranges/range";
import type { TimeReader } from "../parse/time-reader";
import { occurrencesOf } from "../schedules/repeats/occurrences";
import { optionalZone } from "../time/zones/lookup";
import { MomentView, RangeView } from "./moment";

export interface InZone {
  /** An IANA name or an offset. By default the input's own zone, else UTC. */
  timeZone?: string | null;
}

export interface Repeat extends InZone {
  /** A phrase, a cron line or an RRULE. */
  every: string;
  during: string;
  lasting?: string | null;
}

export function momentOf({ input, timeZone }: InZone & { input: TimeInput }, reader: TimeReader): MomentView {
  const { instant, zone } = reader.time(input, optionalZone(timeZone), "input");
  return new MomentView(instant, zone, reader.withoutLayout());
}

export function rangeOf({ input, timeZone }: InZone & { input: string }, reader: TimeReader): RangeView {
  const range = readRange(input, optionalZone(timeZone), reader, "input");
  return new RangeView(range, range.zone, reader.withoutLayout());
}

export function mentionsIn(
  { text, timeZone }: InZone & { text: string },
  reader: TimeReader,
): { text: string; index: number; range: RangeView }[] {
  const nested = reader.withoutLayout();
  return findTimes(text, optionalZone(timeZone), reader).map(({ range, ...place }) => ({
    ...place,
    range: new RangeView(range, range.zone, nested),
  }));
}

export function repeatsOf({ every, during, lasting, timeZone }: Repeat, reader: TimeReader): RangeView[] {
  const range = readRange(during, optionalZone(timeZone), reader, "during");
  const nested = reader.withoutLayout();
  return occurrencesOf(every, range, lasting, reader.meter).map(
    (bounds) => new RangeView(bounds, range.zone, nested),
  );
}
