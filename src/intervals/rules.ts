/** What an interval may hold. */
import type { TimeInput } from "../parse/options";
import { type TimeReader, endBeforeStart } from "../parse/time-reader";
import { badInput, quote } from "../time/errors";
import type { Instant } from "../time/instant";
import { overLimit } from "../time/limits";
import { optionalZone, zoneNamed } from "../time/zones/lookup";
import type { IntervalDraft } from "./interval";

export interface IntervalInput {
  name: string;
  start: TimeInput;
  end?: TimeInput | null;
  timeZone?: string | null;
  description?: string | null;
  tags?: string[] | null;
}

export type IntervalPatch = { [Field in keyof IntervalInput]?: IntervalInput[Field] | null };

const MAX_NAME_LENGTH = 200;
const MAX_DESCRIPTION_LENGTH = 10_000;
const MAX_TAG_LENGTH = 200;
const MAX_TAGS = 100;

/** Postgres cannot hold NUL, and would silently replace half a surrogate pair. */
export function storable(text: string, field: string): string {
  if (!/[\0\p{Surrogate}]/u.test(text)) return text;
  throw badInput(
    `The ${field} ${quote(text)} has a NUL or a broken character, which cannot be stored. Remove it.`,
    field,
  );
}

function checkSize(text: string, most: number, field: string): string {
  if (text.length <= most || (text.length <= most * 2 && [...text].length <= most)) return text;
  throw badInput(`The ${field} ${quote(text)} is too long. It may have ${most} characters at most.`, field);
}

export function normalised(text: string, field: string): string {
  // Normalising a long run of accents takes quadratic time, so the length is looked at first.
  return storable(checkSize(text.trim(), MAX_NAME_LENGTH * 4, field), field).normalize("NFC");
}

function checkLabel(text: string, most: number, field: string): string {
  const label = checkSize(text.trim().length > most * 4 ? text : normalised(text, field), most, field);
  if (label === "")
    throw badInput(
      `${field === "tags" ? "A tag" : "The name"} is empty. Give it 1 to ${most} characters.`,
      field,
    );
  return label;
}

function checkName(name: string): string {
  return checkLabel(name, MAX_NAME_LENGTH, "name");
}

export function checkTags(tags: readonly string[] | null | undefined): string[] {
  if (!tags?.length) return [];
  if (tags.length > MAX_TAGS) throw overLimit(`There are ${tags.length} tags. The limit is ${MAX_TAGS}.`);
  return [...new Set(tags.map((tag) => checkLabel(tag, MAX_TAG_LENGTH, "tags")))];
}

/** A spreadsheet cannot tell empty from absent, so neither do we. */
function checkDescription(description: string | null | undefined): string | null {
  return description
    ? storable(checkSize(description, MAX_DESCRIPTION_LENGTH, "description"), "description")
    : null;
}

export function checkOrder(start: Instant, end: Instant | null): void {
  if (end?.isBefore(start)) throw endBeforeStart(start, end, "Move one of them, or leave the interval open.");
}

export function draftOf(input: IntervalInput, reader: TimeReader): IntervalDraft {
  const name = checkName(input.name);
  const givenZone = optionalZone(input.timeZone);
  const times = input.end == null ? undefined : reader.pair(input.start, input.end, givenZone);
  const { instant: start, zone } = times
    ? { instant: times.start, zone: times.zone }
    : reader.time(input.start, givenZone, "start");
  const end = times?.end ?? null;
  checkOrder(start, end);
  return {
    name,
    description: checkDescription(input.description),
    tags: checkTags(input.tags),
    start,
    end,
    timeZone: zone.name,
  };
}

function required<T>(value: T | null, field: string): T {
  if (value === null) throw badInput(`The ${field} cannot be null. Leave it out to keep it as it is.`, field);
  return value;
}

/** New times are read in the interval's zone, and may count from the end that stays. */
export function patched(current: IntervalDraft, patch: IntervalPatch, reader: TimeReader): IntervalDraft {
  const zone = zoneNamed(
    patch.timeZone === undefined ? current.timeZone : required(patch.timeZone, "timeZone"),
    "timeZone",
  );
  const startText = patch.start === undefined ? undefined : required(patch.start, "start");
  let { start } = current;
  let end = patch.end === null ? null : current.end;
  if (startText !== undefined && patch.end != null)
    ({ start, end } = reader.pair(startText, patch.end, zone));
  else if (startText !== undefined) start = reader.oneEnd(startText, "start", zone, end ?? undefined);
  else if (patch.end != null) end = reader.oneEnd(patch.end, "end", zone, start);
  checkOrder(start, end);
  return {
    name: patch.name === undefined ? current.name : checkName(required(patch.name, "name")),
    description: patch.description === undefined ? current.description : checkDescription(patch.description),
    tags: patch.tags === undefined ? current.tags : checkTags(patch.tags),
    start,
    end,
    timeZone: zone.name,
  };
}
