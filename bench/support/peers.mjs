import { Temporal as JsTemporal } from "@js-temporal/polyfill";
import { intervalToDuration } from "date-fns";
import { toZonedTime } from "date-fns-tz";
import { DateTime } from "luxon";
import { FIELDS, temporalDiff } from "./inputs.mjs";

export function luxonDiff({ start, end, timeZone: zone }) {
  return DateTime.fromISO(end, { zone }).diff(DateTime.fromISO(start, { zone }), [...FIELDS, "milliseconds"]);
}

/** Each gives an object with the fields from years to seconds. */
export const PEERS = {
  "date-fns with date-fns-tz": ({ start, end, timeZone }) =>
    intervalToDuration({ start: toZonedTime(start, timeZone), end: toZonedTime(end, timeZone) }),
  "temporal-polyfill": (pair) => temporalDiff(pair),
  "@js-temporal/polyfill": (pair) => temporalDiff(pair, JsTemporal),
  Luxon: luxonDiff,
};
