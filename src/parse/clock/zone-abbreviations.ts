/** Zone abbreviations. Each stands for a fixed offset, whatever the season. */
import { formatOffset } from "../../time/iso-format";
import { FixedZone, UTC, type Zone } from "../../time/zones/zone";
import { currentName } from "../../time/zones/names";
import { zoneNamed } from "../../time/zones/lookup";
import type { WrittenZone } from "../dates/place-in-zone";
import { ambiguous } from "../reading";

// prettier-ignore
const HOURS_EAST = new Map(Object.entries({
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10, hdt: -9,
  nst: -3.5, ndt: -2.5, adt: -3, brt: -3, brst: -2, art: -3,
  wet: 0, west: 1, cet: 1, cest: 2, met: 1, mest: 2, eet: 2, eest: 3, idt: 3,
  wat: 1, cat: 2, sast: 2, eat: 3,
  pkt: 5, npt: 5.75, ict: 7, wib: 7, wita: 8, wit: 9, hkt: 8, sgt: 8, pht: 8, jst: 9, kst: 9, chst: 10,
  awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13,
}));

/** Names for a region's time in any season. */
const REGIONS = new Map(
  Object.entries({
    utc: "UTC",
    ut: "UTC",
    gmt: "UTC",
    z: "UTC",
    et: "America/New_York",
    ct: "America/Chicago",
    mt: "America/Denver",
    pt: "America/Los_Angeles",
    msk: "Europe/Moscow",
  }),
);

/** Meanings that hold when one of these zones is in force. Without an entry above, one of them has to be. */
const LOCAL_MEANINGS = new Map<string, Record<string, number>>([
  ["ist", { "Asia/Kolkata": 5.5, "Europe/Dublin": 1, "Asia/Jerusalem": 2 }],
  ["bst", { "Europe/London": 1, "Asia/Dhaka": 6 }],
  ["ast", { "America/Halifax": -4, "America/Puerto_Rico": -4, "Asia/Riyadh": 3 }],
  ["gst", { "Asia/Dubai": 4, "Atlantic/South_Georgia": -2 }],
  ["sst", { "Pacific/Pago_Pago": -11, "Asia/Singapore": 8 }],
  ["cst", { "Asia/Shanghai": 8, "Asia/Taipei": 8, "Asia/Macau": 8, "America/Havana": -5 }],
  ["cdt", { "America/Havana": -4 }],
  ["pst", { "Asia/Manila": 8 }],
]);

export function isAbbreviation(word: string): boolean {
  const key = word.toLowerCase();
  return HOURS_EAST.has(key) || REGIONS.has(key) || LOCAL_MEANINGS.has(key);
}

export function readAbbreviation(word: string): WrittenZone | undefined {
  const key = word.toLowerCase();
  const region = REGIONS.get(key);
  if (region !== undefined) return { own: region === "UTC" ? UTC : zoneNamed(region) };
  const hours = HOURS_EAST.get(key);
  const own = hours === undefined ? undefined : new FixedZone(hours * 3600);
  const meanings = LOCAL_MEANINGS.get(key);
  if (!meanings) return own && { own };

  const settle = (inForce: Zone): Zone => {
    const local = meanings[currentName(inForce.name)];
    if (local !== undefined) return new FixedZone(local * 3600);
    if (own) return own;
    const choices = Object.entries(meanings).map(([zone, east]) => `${formatOffset(east * 3600)} (${zone})`);
    throw ambiguous(
      `${word.toUpperCase()} could be ${choices.join(" or ")}. Write the offset, or set timeZone to one of those.`,
    );
  };
  return { own, settle };
}
