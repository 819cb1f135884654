/** The dialog's fields, to and from an interval. */
import { inZone } from "../api/clash";
import { ApiError } from "../api/client";
import type { Attribute, Interval } from "../api/intervals";
import { type Ends, loadEnds } from "../api/times";
import { dateOf } from "../dates";
import type { IntervalInput, IntervalPatch } from "../generated/operations";
import { length, offsetText, spanText } from "../words";
import { tagsIn } from "./field";
import type { Base, Page, Preset } from "./page";
import type { Labels } from "./spelling-check";
import { textOf, timesMeant } from "./typed-times";

export const TEXT_FIELDS = ["title", "start", "end", "timeZone", "tags", "description"] as const;

export type Form = Record<(typeof TEXT_FIELDS)[number], string> & { attributes: Attribute[] };

export const isStored = (base: Base): base is Interval => "id" in base;
export const isAlike = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function formOf(
  { title, start, end, timeZone, tags, description, attributes }: Base,
  zone: string,
): Form {
  return {
    title: title ?? "",
    start: start ? textOf(start) : "now",
    end: end ? textOf(end) : "",
    timeZone: timeZone ?? zone,
    tags: tags?.join(", ") ?? "",
    description: description ?? "",
    attributes: attributes ?? [],
  };
}

/** A stored interval's times are read in the page's zone, where the service would take its own. A new one's are read in the form's. */
async function readTimes(
  form: Form,
  base: Base,
  { address, overview }: Page,
): Promise<Ends<string> & { zone: string }> {
  const zone = isStored(base) ? address.zone : form.timeZone.trim() || address.zone;
  const ends = await timesMeant({ start: form.start.trim(), end: form.end.trim() || null }, zone, {
    were: isStored(base) || zone === (base.timeZone ?? address.zone) ? base : {},
    date: base.start && dateOf(base.start.local),
    nowMs: overview.now.ms,
  }).catch(async (refusal: ApiError) => Promise.reject(await inZone(refusal, zone)));
  return { ...ends, zone };
}

/** What saving would make of the times. The offset tells apart two that the clocks show alike. */
export async function timesInWords(form: Form, base: Base, page: Page): Promise<string> {
  const { zone, ...ends } = await readTimes(form, base, page);
  const { start, end } = await loadEnds(ends, zone);
  const offsets = new Set([start, end ?? start].map(({ local }) => offsetText(local)));
  const lasting = end ? ` · ${length((end.ms - start.ms) / 1000, 72)}` : "";
  return `${spanText(start.local, end?.local)} in ${zone} (${[...offsets].join(", then ")})${lasting}`;
}

/** What was typed is trimmed, and what is stored stays as it is. */
export function labelsIn(form: Form, base: Base): Labels {
  const attributes = form.attributes.flatMap((row, index) => {
    if (base.attributes?.some((stored) => isAlike(stored, row))) return row;
    const [key, value] = [row.key.trim(), row.value.trim()];
    if (key === "" && value !== "")
      throw new ApiError(
        `Say what “${value}” is, such as client or room.`,
        "BAD_USER_INPUT",
        `attribute ${index}`,
      );
    return key === "" ? [] : { key, value };
  });
  return { tags: tagsIn(form.tags, base.tags), attributes };
}

export async function inputOf(
  form: Form,
  labels: Labels,
  preset: Preset,
  page: Page,
): Promise<IntervalInput> {
  const { zone, ...ends } = await readTimes(form, preset, page);
  return { ...form, ...ends, ...labels, title: form.title.trim(), timeZone: zone };
}

/** Only what was edited is sent. */
export async function patchOf(
  form: Form,
  labels: Labels,
  interval: Interval,
  page: Page,
): Promise<IntervalPatch> {
  const before = formOf(interval, interval.timeZone);
  const edited = [...TEXT_FIELDS, "attributes" as const].filter(
    (field) => !isAlike(form[field], before[field]),
  );
  const times =
    edited.includes("start") || edited.includes("end") ? await readTimes(form, interval, page) : {};
  const values = { ...form, ...times, ...labels };
  return Object.fromEntries(edited.map((field) => [field, values[field]]));
}

/** The same form, of a new interval, whose times are shown in its own zone. */
export async function asNew(
  form: Form,
  interval: Interval,
  page: Page,
): Promise<{ base: Preset; form: Form }> {
  const timeZone = form.timeZone.trim() || page.address.zone;
  const times = await loadEnds(await readTimes(form, interval, page), timeZone);
  const base = { ...times, timeZone, tags: interval.tags, attributes: interval.attributes };
  const { start, end } = formOf(base, timeZone);
  return { base, form: { ...form, start, end } };
}

export function isSoAlready({ attributes, ...patch }: IntervalPatch, stored: Interval): boolean {
  const values = { ...stored, start: stored.start.instant, end: stored.end?.instant ?? null };
  const inOrder = (list: Attribute[]): string[] => list.map((each) => JSON.stringify(each)).sort();
  return (
    isAlike({ ...values, ...patch }, values) &&
    isAlike(inOrder((attributes as Attribute[]) ?? stored.attributes), inOrder(stored.attributes))
  );
}
