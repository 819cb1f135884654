/** Finds the zone for a name. */
import { TimediffError, quote } from "../../base/errors";
import { NamedZone } from "./named-zone";
import { zoneRules } from "./rules";
import { FixedZone, UTC, type Zone, parseOffset } from "./zone";
import { ianaSpelling, nearestZoneNames } from "./names";

// Keyed by IANA's own spelling, so callers cannot grow it past IANA's 600 names.
const zones = new Map<string, Zone>([["UTC", UTC]]);

export function findZone(text: string): Zone | undefined {
  const known = zones.get(text);
  if (known) return known;
  const trimmed = text.trim().replace("−", "-");
  const name = ianaSpelling(trimmed);
  if (name !== undefined) return zones.get(name) ?? load(name);
  if (trimmed === "Z" || trimmed === "z") return UTC;
  const offset = parseOffset(trimmed);
  return offset === undefined ? undefined : new FixedZone(offset);
}

function load(name: string): Zone | undefined {
  const offsets = zoneRules().offsetsOf(name);
  if (offsets) zones.set(name, new NamedZone(name, offsets));
  return zones.get(name);
}

export function zoneNamed(text: string, field?: string): Zone {
  const zone = findZone(text);
  if (zone) return zone;
  const nearest = nearestZoneNames(text);
  const advice =
    nearest.length > 0
      ? `Did you mean ${nearest.join(" or ")}?`
      : "Use an IANA name such as Europe/London, or an offset such as +05:30.";
  throw new TimediffError("INVALID_TIME_ZONE", `${quote(text)} is not a time zone. ${advice}`, field);
}

/** The zone of an optional `timeZone` argument. */
export function optionalZone(text: string | null | undefined): Zone | undefined {
  return text == null ? undefined : zoneNamed(text, "timeZone");
}
