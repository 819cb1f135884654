/** Names for entries that came without one. Stored rows are found again by these, so the recipe must never change. */
import { hash } from "node:crypto";
import type { Instant } from "../time/instant";
import type { Attribute } from "./interval";

export const UNTITLED = "Untitled";
/** The second and later intervals that would get one name have a number after it. */
export const NUMBERED = /^(.*) \((\d+)\)$/s;

const LONGEST_LABEL = 130;

function digestOf(parts: readonly string[]): string {
  return hash("sha256", JSON.stringify(parts)).slice(0, 12);
}

/** `Standup 2024-03-04T09:00:00Z`. What else tells entries apart, such as an id or a person, adds a digest. */
export function madeName(label: string, start: Instant | null, marks: readonly string[] = []): string {
  const shown = label.length <= LONGEST_LABEL ? label : [...label].slice(0, LONGEST_LABEL).join("");
  const name = start ? `${shown} ${start.toString()}` : shown;
  return shown === label && marks.every((mark) => mark === "")
    ? name
    : `${name} #${digestOf([label, ...marks])}`;
}

/** The title, or the start of a long one, that an entry's name was made from. Undefined for any other name. */
export function labelIn(name: string): string | undefined {
  return /^(.+) \d{4}-\d\d-\d\dT\S+Z(?: #\w+)?(?: \(\d+\))?$/s.exec(name)?.[1];
}

/** The attributes must be in the order of their keys. */
export function marksOf(attributes: readonly Attribute[]): string[] {
  return attributes.flatMap(({ key, value }) => [key, value]);
}
