import { format } from "date-fns-tz/format";
import type { Locale } from "date-fns";
import { formatOffset } from "../iso-format";
import type { Meter } from "../../base/limits";
import { intlOffsets } from "../zones/intl-offsets";
import { type Offsets, UTC } from "../zones/zone";
import type { ZonedTime } from "../zoned-time";
import { COSTS } from "../../base/costs";

// date-fns-tz builds an Intl formatter for each name.

/** `GMT+5:30` or `GMT+05:30`. */
export function gmtOffset(offsetSeconds: number, isLong: boolean): string {
  const offset = formatOffset(offsetSeconds);
  return `GMT${isLong ? offset : offset.replace(/^(.)0/, "$1").replace(/:00$/, "")}`;
}

const offsetsInIntl = new Map<string, Offsets | undefined>();

/** Names come from Intl, whose rules may be older than ours. Its name would then stand for another offset. */
function intlAgrees({ zone, instant, offsetSeconds }: ZonedTime): boolean {
  if (!offsetsInIntl.has(zone.name)) offsetsInIntl.set(zone.name, intlOffsets(zone.name));
  return offsetsInIntl.get(zone.name)?.offsetAt(instant.seconds) === offsetSeconds;
}

/** What the zone is called at that time: `EST` or `Eastern Standard Time`. */
export function zoneLabel(time: ZonedTime, isLong: boolean, locale: Locale, meter: Meter): string {
  if (time.zone.isFixed && time.zone !== UTC) return gmtOffset(time.offsetSeconds, isLong);
  meter.spend(COSTS.zoneName);
  if (!intlAgrees(time)) return gmtOffset(time.offsetSeconds, isLong);
  const originalDate = new Date(time.instant.epochMillis);
  return format(originalDate, isLong ? "zzzz" : "z", { timeZone: time.zone.name, originalDate, locale });
}
