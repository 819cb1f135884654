/** Which edition of IANA's zone rules is in force. */
import { SECONDS_PER_DAY, epochDayOf } from "../calendar";
import type { Instant } from "../instant";
import { intlOffsets } from "./intl-offsets";
import { LearntOffsets } from "./learnt-offsets";
import { packagedRules } from "./packaged-rules";
import type { ZoneRules } from "./zone";

/** Versions sort as text: a year, then a letter. A tie goes to the package. */
export function newerRules(packaged: ZoneRules | undefined, runtimeVersion: string | undefined): ZoneRules {
  if (packaged && packaged.version >= (runtimeVersion ?? "")) return packaged;
  return {
    version: runtimeVersion ?? "unknown",
    source: runtimeVersion === undefined ? "browser" : "node",
    names: packaged?.names ?? [],
    offsetsOf(name) {
      const offsets = intlOffsets(name);
      return offsets && new LearntOffsets(offsets);
    },
  };
}

let inForce: ZoneRules | undefined;

/** Chosen on first use, since reading the package's rules takes as long as loading all the rest of the library. */
export function zoneRules(): ZoneRules {
  return (inForce ??= newerRules(packagedRules, globalThis.process?.versions?.tz));
}

/** A version carries no date. IANA makes about four a year, so each letter is taken as a quarter. */
export function isOverAYearOld(version: string, now: Instant): boolean {
  const quarter = Math.min(4, version.charCodeAt(4) - "a".charCodeAt(0) + 1);
  const yearAfterRelease = epochDayOf(Number(version.slice(0, 4)) + 1, quarter * 3, 30);
  return now.seconds > yearAfterRelease * SECONDS_PER_DAY;
}
