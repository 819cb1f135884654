import { findIana } from "windows-iana";
import { currentName, ianaSpelling } from "../../time/zones/names";

/** IANA's name for a TZID. Some programs put a path before it, and Outlook uses Windows's names. */
export function ianaNameOf(id: string): string | undefined {
  const parts = id.split("/");
  const own = [3, 2, 1]
    .map((count) => ianaSpelling(parts.slice(-count).join("/")))
    .find((name) => name !== undefined);
  const windows = own === undefined ? findIana(id, "001")[0] : undefined;
  return own ?? (windows && currentName(windows));
}
