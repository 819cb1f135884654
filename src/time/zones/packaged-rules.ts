/** IANA's rules as the moment-timezone package carries them. Only its data is used. */
import data from "moment-timezone/data/packed/latest.json";
import { RULES_END, RULES_START } from "./named-zone";
import type { Offsets, ZoneRules } from "./zone";

/** About a year. */
const BLOCK_SECONDS = 2 ** 25;
const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWX";
const VALUES = Uint8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

/** The package writes minutes in base 60, so the one digit after a point is the seconds. */
function secondsOf(packed: string): number {
  let size = 0;
  const point = packed.indexOf(".");
  const end = point < 0 ? packed.length : point + 2;
  for (let at = packed[0] === "-" ? 1 : 0; at < end; at++)
    if (at !== point) size = size * 60 + VALUES[packed.charCodeAt(at)]!;
  return (packed[0] === "-" ? -size : size) * (point < 0 ? 60 : 1);
}

/** When each span ends. The package goes on to 2499, but NamedZone never asks past RULES_END. */
function spanEnds(lengths: string): number[] {
  const ends: number[] = [];
  for (let from = 0, reached = 0; from < lengths.length && reached < RULES_END;) {
    const space = lengths.indexOf(" ", from);
    const to = space < 0 ? lengths.length : space;
    ends.push((reached += secondsOf(lengths.slice(from, to))));
    from = to + 1;
  }
  ends.push(Infinity);
  return ends;
}

/** A zone is packed as `name|abbreviations|offsets west|each span's offset|each span's length`. */
function unpack(packed: string): Offsets {
  const [, , west = "", choices = "", lengths = ""] = packed.split("|");
  const offsets = west.split(" ").map((offset) => 0 - secondsOf(offset));
  const ends = spanEnds(lengths);
  const spanOffsets = ends.map((_, span) => offsets[VALUES[choices.charCodeAt(span)]!]!);
  // The span that each block of time begins in, from which a lookup takes a step or two.
  const firstSpans = new Uint16Array(Math.ceil((RULES_END - RULES_START) / BLOCK_SECONDS) + 1);
  for (let block = 0, span = 0; block < firstSpans.length; block++) {
    while (ends[span]! <= RULES_START + block * BLOCK_SECONDS) span++;
    firstSpans[block] = span;
  }
  return {
    offsetAt(epochSeconds) {
      let span = firstSpans[((epochSeconds - RULES_START) / BLOCK_SECONDS) | 0] ?? 0;
      while (ends[span]! <= epochSeconds) span++;
      return spanOffsets[span]!;
    },
  };
}

let packedZones: Map<string, string> | undefined;

function zones(): Map<string, string> {
  if (packedZones) return packedZones;
  packedZones = new Map(data.zones.map((packed) => [packed.slice(0, packed.indexOf("|")), packed]));
  for (const link of data.links) {
    const [target = "", alias = ""] = link.split("|");
    packedZones.set(alias, packedZones.get(target)!);
  }
  return packedZones;
}

export const packagedRules: ZoneRules | undefined = {
  get version() {
    return data.version;
  },
  source: "moment-timezone",
  get names() {
    return [...zones().keys()];
  },
  offsetsOf(name) {
    const packed = zones().get(name);
    return packed === undefined ? undefined : unpack(packed);
  },
};
