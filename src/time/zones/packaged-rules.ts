/** IANA's rules as the moment-timezone package carries them. Only its data is used. */
import data from "moment-timezone/data/packed/latest.json";
import type { ZoneRules } from "./rules";
import type { Offsets } from "./zone";

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWX";

/** The package writes minutes in base 60, so the one digit after a point is the seconds. */
function secondsOf(packed: string): number {
  const [minutes = "", seconds = "0"] = packed.replace("-", "").split(".");
  let size = 0;
  for (const digit of minutes + seconds[0]) size = size * 60 + DIGITS.indexOf(digit);
  return packed.startsWith("-") ? -size : size;
}

/** A zone is packed as `name|abbreviations|offsets west|each span's offset|each span's length`. */
function unpack(packed: string): Offsets {
  const [, , west = "", choices = "", lengths = ""] = packed.split("|");
  const offsets = west.split(" ").map((offset) => 0 - secondsOf(offset));
  let reached = 0;
  const transitions =
    lengths === "" ? [] : lengths.split(" ").map((length) => (reached += secondsOf(length)));
  return {
    offsetAt(epochSeconds) {
      let [low, high] = [0, transitions.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (transitions[middle]! <= epochSeconds) low = middle + 1;
        else high = middle;
      }
      return offsets[DIGITS.indexOf(choices[low]!)]!;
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
