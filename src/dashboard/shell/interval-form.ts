/** The dialog's fields, to and from an interval. */
import type { Attribute, EditId, Interval, LocalTime } from "../api/intervals";
import { createInterval, updateInterval } from "../api/intervals";
import { readPair } from "../api/times";
import { dateOf } from "../dates";
import { momentText } from "../words";
import { tagsIn } from "./field";

export type Form = Record<"title" | "start" | "end" | "timeZone" | "tags" | "description", string>;

/** What a new interval begins with. Its times are local to its zone. */
export type Preset = Partial<
  Pick<Interval, "title" | "tags" | "attributes" | "timeZone" | "description" | "start" | "end">
>;

const CLOCK_ALONE = /^\d{1,2}(?::\d\d){0,2}\s*(?:[ap]m)?$/i;

/** As the list shows it. A year of under four digits would not be read back as itself. */
function textOf({ local }: LocalTime): string {
  return local.startsWith("0") ? local.slice(0, 16).replace("T", " ") : momentText(local);
}

export function formOf({ title, start, end, timeZone, tags, description }: Preset, zone: string): Form {
  return {
    title: title ?? "",
    start: start ? textOf(start) : "now",
    end: end ? textOf(end) : "",
    timeZone: timeZone ?? zone,
    tags: tags?.join(", ") ?? "",
    description: description ?? "",
  };
}

/** A time that is still as it was shown keeps its seconds and nanoseconds, and a time of day alone keeps its date. */
function timeInput(typed: string, shown: LocalTime | null | undefined): string {
  if (!shown) return typed;
  if (typed === textOf(shown)) return shown.instant;
  return CLOCK_ALONE.test(typed) ? `${dateOf(shown.local)} ${typed}` : typed;
}

function timesOf(form: Form, { start, end }: Preset): { start: string; end: string | null } {
  return { start: timeInput(form.start.trim(), start), end: timeInput(form.end.trim(), end) || null };
}

export function saveNew(form: Form, attributes: Attribute[], preset: Preset, zone: string): Promise<EditId> {
  const timeZone = form.timeZone.trim() || zone;
  const times = timesOf(form, timeZone === (preset.timeZone ?? zone) ? preset : {});
  return createInterval({ ...form, ...times, timeZone, tags: tagsIn(form.tags), attributes });
}

/** Only what was edited is sent. Its times are read in the page's zone, where the service would take the interval's. */
export async function saveChanges(
  form: Form,
  attributes: Attribute[],
  interval: Interval,
  zone: string,
): Promise<EditId> {
  const before = formOf(interval, zone);
  const edited = (Object.keys(form) as (keyof Form)[]).filter((field) => form[field] !== before[field]);
  const { start, end } = timesOf(form, interval);
  const times = edited.includes("start") || edited.includes("end") ? await readPair(start, end, zone) : {};
  const values = { ...form, ...times, tags: tagsIn(form.tags) };
  return updateInterval(interval, {
    ...Object.fromEntries(edited.map((field) => [field, values[field]])),
    attributes,
  });
}
