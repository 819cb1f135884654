/** Zones as cells and headers write them. */
import { ianaNameOf } from "../../schedules/icalendar/zone-ids";
import { isZone } from "./cell-shapes";
import type { Column } from "./sample";

/** Programs also write `(GMT+01:00) Europe/Amsterdam`, and Windows's names. */
export function zoneIn(cell: string): string {
  if (!/[ (]|^UTCZ$/.test(cell)) return cell;
  const name = cell.replace(/^\((?:GMT|UTC)[\d:+-]*\) (?=\S+\/)|(?<=^UTC)Z$/, "");
  return ianaNameOf(name) ?? name;
}

export function namesZone(cell: string): boolean {
  return isZone(/ Time$|^\(/.test(cell) ? zoneIn(cell) : cell);
}

/** What to write after each time under a header such as `Start (UTC-05:00)`. */
export function zoneInHeader(column: Column): string | undefined {
  const stated = /\(([^()]+)\)\s*$/.exec(column.header)?.[1]!.trim() ?? "";
  if (isZone(stated) && !/^(?:UTC|GMT)$/.test(stated)) return stated.replace(/^(?=[+-])/, "UTC");
  // One header stands over the whole year, so `PST` is Pacific time in summer too.
  if (/^[EMP][SD]?T$|^CD?T$/.test(stated)) return `${stated[0]}T`;
  if (/^(?:CES?T|MES?Z)$/.test(stated)) return "Europe/Berlin";
  return column.says(/\b(?:utc|gmt)$/) ? "UTC" : undefined;
}
