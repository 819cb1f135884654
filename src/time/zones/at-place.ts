import lookUp from "@photostructure/tz-lookup";
import { badInput } from "../../base/errors";
import { currentName } from "./names";

/** From a compact map, so within a few kilometres of a border it can give the neighbour. */
export function zoneNameAt(latitude: number, longitude: number): string {
  if (!(Math.abs(latitude) <= 90))
    throw badInput(`latitude is ${latitude}. It runs from -90 to 90.`, "latitude");
  if (!(Math.abs(longitude) <= 180))
    throw badInput(`longitude is ${longitude}. It runs from -180 to 180.`, "longitude");
  return currentName(lookUp(latitude, longitude));
}
