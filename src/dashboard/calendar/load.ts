import type { Address } from "../address";
import { type Warning, requestWithWarnings } from "../api/client";
import { type Attribute, type LocalTime, loadRows, loadValues, valueOf } from "../api/intervals";
import { loadRange } from "../api/ranges";
import { DaysDocument } from "../generated/operations";
import { type Dates, asRange, datesIn } from "./days";
import { type Layout, layOut } from "./layout";

const MOST_INTERVALS = 2400;
export const USUAL_HOURS = "mon-fri 9-17";

export interface Scene extends Layout {
  dates: Dates;
  count: number;
  leftOut: number;
  warnings: Warning[];
}

const inNaturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

/** A room is known only by its bookings, and must not go with the last of them. So the tab remembers what it has shown. */
function withEarlier(view: string, values: string[]): string[] {
  const item = `timediff-columns ${view}`;
  const all = [...new Set([...(JSON.parse(sessionStorage.getItem(item) ?? "[]") as string[]), ...values])];
  if (all.length > 0) sessionStorage.setItem(item, JSON.stringify(all));
  return all;
}

export async function loadScene(address: Address, now: LocalTime, own: Attribute[]): Promise<Scene> {
  const { labels, zone } = address;
  const attribute = address.get("columns") || undefined;
  // A phone has no room for a week, unless it is asked for.
  const isOneDay = attribute !== undefined || (address.get("range") === "" && innerWidth < 600);
  const asked = address.get("range", "all") === "all" ? "this week" : address.get("range");
  const dates = datesIn(await loadRange(asked, zone), now, isOneDay);
  const range = asRange(dates);
  const schedule = { hours: address.get("hours", USUAL_HOURS), holidayRegion: address.get("region") || null };
  const [{ data, warnings }, { nodes, totalCount = 0 }, known] = await Promise.all([
    requestWithWarnings(DaysDocument, { range, zone, schedule }),
    loadRows({ ...labels, overlaps: range }, { sort: "START", direction: "ASC" }, MOST_INTERVALS),
    // A room that is free all day needs its column most.
    attribute
      ? loadValues(attribute, { ...labels, overlaps: `${dates.first} - 6mo to ${dates.first} + 6mo` })
      : [],
  ]);
  const inUse = attribute ? nodes.map((interval) => valueOf(interval, attribute)) : [];
  const ownValue = own.flatMap(({ key, value }) => (key === attribute ? value : []));
  const values = withEarlier(JSON.stringify([attribute, { ...labels, timeZone: "" }]), [
    ...known,
    ...ownValue,
    ...inUse.filter((value) => value !== null),
  ]).sort(inNaturalOrder);
  const by = attribute
    ? { attribute, values: inUse.includes(null) || values.length === 0 ? [...values, null] : values }
    : undefined;
  return {
    ...layOut(data.range.days, nodes, now.ms, by),
    dates,
    count: totalCount,
    leftOut: totalCount - nodes.length,
    warnings,
  };
}
