/** What happens to every input before a reader sees it. */
import { TimediffError, quote } from "../base/errors";
import { overLimit } from "../base/limits";
import type { TimeInput } from "./options";

export const MAX_INPUT_LENGTH = 256;

export function checkLength(text: string): string {
  if (text.length <= MAX_INPUT_LENGTH) return text;
  throw overLimit(`${quote(text)} has ${text.length} characters. The limit is ${MAX_INPUT_LENGTH}.`);
}

/** One plain space between words and none around them, and a plain minus sign. */
export function tidy(text: string): string {
  // Browsers put direction marks into the dates that they format.
  return text
    .replace(/[\u200e\u200f]/g, "")
    .replace(/\s+/g, " ")
    .replaceAll("−", "-")
    .trim();
}

export function textOf(input: TimeInput): string {
  if (typeof input === "string") return checkLength(input);
  if (typeof input === "number" && Math.abs(input) > Number.MAX_SAFE_INTEGER) {
    throw new TimediffError(
      "INVALID_TIME",
      `The number ${input} is past 2^53, so it has lost digits. Send it as a string.`,
    );
  }
  if (typeof input === "number" || typeof input === "bigint") return checkLength(String(input));
  // Not instanceof: a Date can come from another realm.
  if (Object.prototype.toString.call(input) === "[object Date]" && !Number.isNaN(input.getTime())) {
    return input.toISOString();
  }
  throw new TimediffError(
    "INVALID_TIME",
    `${quote(input)} is not a time. Give a string, a number or a valid Date.`,
  );
}
