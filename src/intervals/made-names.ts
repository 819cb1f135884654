/** Names for entries that came without one. Stored rows are found again by these, so the recipe must never change. */
import { hash } from "node:crypto";
import type { Instant } from "../time/instant";
import type { Attribute } from "./interval";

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

/** The attributes must be in the order of their keys. */
export function marksOf(attributes: readonly Attribute[]): string[] {
  return attributes.flatMap(({ key, value }) => [key, value]);
}

/** Numbers the same entry's second and later times within one write, so that all are kept. */
export class Twins {
  private readonly seen = new Map<string, number>();

  numbered(name: string): string {
    // Half a million digests take a third of the memory of as many names.
    const key = hash("sha1", name, "binary");
    const count = (this.seen.get(key) ?? 0) + 1;
    this.seen.set(key, count);
    return count === 1 ? name : `${name} (${count})`;
  }
}
