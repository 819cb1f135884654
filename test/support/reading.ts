import type { ParseOptions, TimeInput } from "../../src";
import { readRange } from "../../src/parse/ranges/range";
import { TimeReader } from "../../src/parse/time-reader";
import { UNMETERED } from "../../src/base/limits";
import { optionalZone } from "../../src/time/zones/lookup";
import { ManualClock } from "./clock";

export type Options = ParseOptions & { timeZone?: string };

export const readerFor = (options: Options = {}) => new TimeReader(options, new ManualClock(), UNMETERED);

export const momentOf = (input: TimeInput, options: Options = {}) =>
  readerFor(options).time(input, optionalZone(options.timeZone));

export const timeOf = (input: TimeInput, options?: Options) => momentOf(input, options).instant.toString();

export const rangeOf = (input: string, options: Options = {}) =>
  readRange(input, optionalZone(options.timeZone), readerFor(options));

export function refusalOf(work: () => unknown): any {
  let result;
  try {
    result = work();
  } catch (error) {
    return error;
  }
  throw new Error(`It was not refused, and gave ${JSON.stringify(result)}`);
}
