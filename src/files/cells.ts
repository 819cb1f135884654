/** How values are written in cells, so that they come back the same and none runs as a formula. */
import { badInput } from "../base/errors";

// Counting apostrophes in makes the guard reversible: '=1 is written ''=1.
const NEEDS_GUARD = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Spreadsheets take a leading apostrophe to mean "this is text". */
export function guard(value: string): string {
  return NEEDS_GUARD.test(value) ? `'${value}` : value;
}

export function unguard(cell: string): string {
  return cell.startsWith("'") && NEEDS_GUARD.test(cell) ? cell.slice(1) : cell;
}

const TAG_SEPARATOR = /[,;|\n]/;

/** A plain list, or a JSON array when a tag holds a separator itself. */
export function tagsToCell(tags: readonly string[]): string {
  return tags.some((tag) => TAG_SEPARATOR.test(tag) || tag.startsWith("["))
    ? JSON.stringify(tags)
    : tags.join(", ");
}

export function tagsFromCell(cell: string): string[] {
  if (!/^\[\s*["\]]/.test(cell)) return cell.split(TAG_SEPARATOR).filter((tag) => tag.trim() !== "");
  try {
    const tags = JSON.parse(cell) as unknown[];
    if (tags.every((tag) => typeof tag === "string")) return tags;
  } catch {
    // Refused below, like a list of the wrong kind.
  }
  throw badInput('The tags begin like a JSON list but are not one. Write a, b or ["a", "b"].', "tags");
}

const BLANK_OR_APOSTROPHES = /^'*\s*$/;

/** An empty cell means that the attribute is absent, so an empty value is written as an apostrophe. */
export function valueToCell(value: string): string {
  return BLANK_OR_APOSTROPHES.test(value) ? `'${value}` : value;
}

export function valueFromCell(cell: string): string {
  return cell.startsWith("'") && BLANK_OR_APOSTROPHES.test(cell) ? cell.slice(1) : cell;
}
