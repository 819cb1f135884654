/** Which zone names exist and how they are spelt. `Intl` alone cannot say: it renames some and invents others. */
import { distance } from "../../base/edit-distance";
import { packagedRules } from "./packaged-rules";
import { zoneRules } from "./rules";

// Intl lists these zones under names that IANA has since replaced.
const RENAMED: Readonly<Record<string, string>> = {
  "Africa/Asmera": "Africa/Asmara",
  "America/Buenos_Aires": "America/Argentina/Buenos_Aires",
  "America/Catamarca": "America/Argentina/Catamarca",
  "America/Coral_Harbour": "America/Atikokan",
  "America/Cordoba": "America/Argentina/Cordoba",
  "America/Godthab": "America/Nuuk",
  "America/Indianapolis": "America/Indiana/Indianapolis",
  "America/Jujuy": "America/Argentina/Jujuy",
  "America/Louisville": "America/Kentucky/Louisville",
  "America/Mendoza": "America/Argentina/Mendoza",
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Rangoon": "Asia/Yangon",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Atlantic/Faeroe": "Atlantic/Faroe",
  "Europe/Kiev": "Europe/Kyiv",
  "Pacific/Enderbury": "Pacific/Kanton",
  "Pacific/Ponape": "Pacific/Pohnpei",
  "Pacific/Truk": "Pacific/Chuuk",
};

export function currentName(name: string): string {
  return RENAMED[name] ?? name;
}

let listed: string[] | undefined;

/** Asked for on first use, since `Intl` takes some milliseconds over it. */
function currentNames(): string[] {
  return (listed ??= [...new Set([...Intl.supportedValuesOf("timeZone").map(currentName), "UTC"])].sort());
}

let spellings: Map<string, string> | undefined;

/** IANA's spelling of a name or alias given in any letter case. */
export function ianaSpelling(text: string): string | undefined {
  spellings ??= new Map([...zoneRules().names, ...currentNames()].map((name) => [name.toLowerCase(), name]));
  const key = text.toLowerCase();
  // A browser cannot list its aliases, such as US/Pacific, so each is spelt as it first comes.
  if (!packagedRules && !spellings.has(key) && key.includes("/") && zoneRules().offsetsOf(text))
    spellings.set(key, text);
  return spellings.get(key);
}

function searchable(text: string): string {
  return text.trim().toLowerCase().replaceAll(" ", "_");
}

const FORMER_NAMES = new Map(Object.entries(RENAMED).map(([former, current]) => [current, former]));

type Entry = Record<"name" | "whole" | "city" | "former", string>;

let entries: Entry[] | undefined;
let cities: Set<string> | undefined;

function index(): Entry[] {
  return (entries ??= currentNames().map((name) => ({
    name,
    whole: searchable(name),
    city: searchable(name.slice(name.lastIndexOf("/") + 1)),
    former: searchable(FORMER_NAMES.get(name) ?? name),
  })));
}

export function isCityOfZone(text: string): boolean {
  return (cities ??= new Set(index().map(({ city }) => city))).has(searchable(text));
}

/** Current names that hold the text. A former name finds its successor. */
export function searchZoneNames(text: string): string[] {
  const part = searchable(text);
  return index()
    .filter(({ whole, former }) => whole.includes(part) || former.includes(part))
    .map(({ name }) => name);
}

const LONGEST_NAME = 40;

/** Up to three names that a misspelt one may have meant. */
export function nearestZoneNames(text: string): string[] {
  if (text.length < 4 || text.length > LONGEST_NAME) return [];
  const typed = searchable(text);
  const typedCity = typed.slice(typed.lastIndexOf("/") + 1);
  const tolerance = Math.max(2, Math.floor(typedCity.length / 3));
  return index()
    .filter(({ city }) => Math.abs(city.length - typedCity.length) <= tolerance)
    .filter(({ city }) => city[0] === typedCity[0] || city.at(-1) === typedCity.at(-1))
    .filter(({ city }) => distance(typedCity, city) <= tolerance)
    .map(({ name, whole, city }) => ({ name, edits: distance(typedCity, city) * 2 + distance(typed, whole) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ name }) => name);
}
