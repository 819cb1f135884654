import { TimeReader } from "../../src/parse/time-reader";
import type { Warning } from "../../src/base/errors";
import { ManualClock } from "../support/clock";

/** What some reading gives, and the warnings on the way. Now is Wednesday 2025-06-11T10:00Z. */
export function hear<T>(read: (reader: TimeReader) => T) {
  const warnings: Warning[] = [];
  const meter = { spend: () => undefined, warn: (warning: Warning) => void warnings.push(warning) };
  const value = read(new TimeReader({ now: "2025-06-11T10:00:00Z" }, new ManualClock(), meter));
  return { value, warnings, codes: warnings.map(({ code }) => code) };
}
