/** The dialog's fields, to and from an interval. */
import type { Attribute, EditId, Interval, LocalTime } from "../api/intervals";
import { createInterval, updateInterval } from "../api/intervals";
import { type Ends, loadTime, readEnds } from "../api/times";
import { dateOf } from "../dates";
import { length, momentText, spanText } from "../words";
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

/** A stored interval's times are read in the page's zone, where the service would take its own. A new one's are read in the form's. */
function readTimes(
  form: Form,
  shown: Preset | Interval,
  pageZone: string,
): Promise<Ends<string> & { zone: string }> {
  const zone = "id" in shown ? pageZone : form.timeZone.trim() || pageZone;
  const were = "id" in shown || zone === (shown.timeZone ?? pageZone) ? shown : {};
  const typed = {
    start: timeInput(form.start.trim(), were.start),
    end: timeInput(form.end.trim(), were.end) || null,
  };
  return readEnds(typed, zone, were).then((ends) => ({ ...ends, zone }));
}

/** What saving would make of the times. The offset tells apart two that the clocks show alike. */
export async function timesInWords(form: Form, shown: Preset, pageZone: string): Promise<string> {
  const { zone, ...ends } = await readTimes(form, shown, pageZone);
  const [start, end] = await Promise.all([
    loadTime(ends.start, zone),
    ends.end === null ? null : loadTime(ends.end, zone),
  ]);
  const offsets = new Set(
    [start, end ?? start].map(({ local }) => `UTC${/[+-][\d:]+(?=\[|$)/.exec(local)![0]}`),
  );
  const lasting = end ? ` · ${length((end.ms - start.ms) / 1000, 72)}` : "";
  return `${spanText(start.local, end?.local)} in ${zone} (${[...offsets].join(", then ")})${lasting}`;
}

export async function saveNew(
  form: Form,
  attributes: Attribute[],
  preset: Preset,
  pageZone: string,
): Promise<EditId> {
  const { zone, ...ends } = await readTimes(form, preset, pageZone);
  return createInterval({ ...form, ...ends, timeZone: zone, tags: tagsIn(form.tags), attributes });
}

export function editedIn(form: Form, interval: Interval): (keyof Form)[] {
  const before = formOf(interval, interval.timeZone);
  return (Object.keys(form) as (keyof Form)[]).filter((field) => form[field] !== before[field]);
}

/** Only what was edited is sent. */
export async function saveChanges(
  form: Form,
  attributes: Attribute[],
  interval: Interval,
  pageZone: string,
): Promise<EditId> {
  const edited = editedIn(form, interval);
  const times =
    edited.includes("start") || edited.includes("end") ? await readTimes(form, interval, pageZone) : {};
  const values = { ...form, ...times, tags: tagsIn(form.tags, interval.tags) };
  return updateInterval(interval, {
    ...Object.fromEntries(edited.map((field) => [field, values[field]])),
    attributes,
  });
}
