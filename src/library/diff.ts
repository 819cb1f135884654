import type { DateDiff } from "../diff/date-diff";
import { diffInputs } from "../diff/diff";
import { type DiffOptions, planDiff } from "../diff/options";
import { keyCaseCheck } from "../parse/key-case";
import type { ParseOptions, TimeInput } from "../parse/options";
import { type Meter, UNMETERED } from "../base/limits";
import { optionalZone } from "../time/zones/lookup";
import { readerFor } from "./arguments";

export interface DiffArguments extends DiffOptions {
  start: TimeInput;
  end: TimeInput;
  /** An IANA name or an offset. By default the start's own zone, else the end's, else UTC. */
  timeZone?: string | null;
  parse?: ParseOptions | null;
}

export const checkDiffKeys = keyCaseCheck(
  "start",
  "end",
  "timeZone",
  "parse",
  "units",
  "running",
  "monthEnd",
  "round",
  "reversed",
);

/** How long it is from `start` to `end`. Throws a TimediffError, with a `code`, for input that it refuses. */
export function diff(args: DiffArguments): DateDiff {
  return meteredDiff(args, UNMETERED);
}

/** For the command, whose meter hears warnings. */
export function meteredDiff(args: DiffArguments, meter: Meter): DateDiff {
  const reader = readerFor(args, checkDiffKeys, "diff({ start, end })", meter);
  return diffInputs(args.start, args.end, optionalZone(args.timeZone), planDiff(args), reader);
}
