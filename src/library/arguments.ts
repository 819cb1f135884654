/** What GraphQL's validation does for the resolvers. */
import type { KeyCheck } from "../parse/key-case";
import type { ParseOptions } from "../parse/options";
import { TimeReader } from "../parse/time-reader";
import { systemClock } from "../time/clock";
import { badInput } from "../base/errors";
import { type Meter, UNMETERED } from "../base/limits";

export interface Reading {
  timeZone?: string | null;
  parse?: ParseOptions | null;
}

export function checkString(value: unknown, name: string): string {
  if (typeof value !== "string") throw badInput(`${name} must be a string.`);
  return value;
}

export function checkObject<T extends object>(args: T, checkKeys: KeyCheck, usage: string): T {
  if (typeof args !== "object" || args === null)
    throw badInput(`${usage.split("(")[0]} takes one object: ${usage}.`);
  checkKeys(args);
  return args;
}

export function readerFor(
  args: Reading,
  checkKeys: KeyCheck,
  usage: string,
  meter: Meter = UNMETERED,
): TimeReader {
  checkObject(args, checkKeys, usage);
  if (args.timeZone != null) checkString(args.timeZone, "timeZone");
  return new TimeReader(args.parse, systemClock, meter);
}
