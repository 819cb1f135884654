/** Numbers, lengths and times as the page writes them. Local times come from the service, so its zone rules hold. */
import { dateOf, isMidnight, lastDateOf } from "./dates";

export const figure = (value: number, digits = 2): string =>
  value.toLocaleString("en", { maximumFractionDigits: digits });

export const counted = (count: number, noun = "interval"): string =>
  `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const pairsText = (attributes: { key: string; value: string }[]): string =>
  attributes.map(({ key, value }) => `${key}: ${value}`).join(" and ");

export const percent = (share: number): string =>
  `${figure(share * 100, share > 0.99 || share < 0.01 ? 2 : 1)}%`;

const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");

/** Hours read best for work and incidents. Only what lasts many weeks goes into days or years. */
export function length(seconds: number, daysFromHours = 1000): string {
  const hours = seconds / 3600;
  if (hours >= daysFromHours)
    return hours >= 24 * 730 ? `${figure(hours / 24 / 365.2425, 1)} years` : `${figure(hours / 24, 1)} days`;
  if (seconds < 60) return `${Math.floor(seconds)} s`;
  return hours < 1
    ? `${Math.floor(seconds / 60)} min`
    : `${figure(Math.floor(hours))} h ${two((seconds / 60) % 60)} min`;
}

export function stopwatch(seconds: number): string {
  return seconds >= 360_000
    ? length(seconds, 100)
    : `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** `local` begins like `2024-03-04T09:00`. */
export function dateText(
  local: string,
  options: Intl.DateTimeFormatOptions = { day: "numeric", month: "short", year: "numeric" },
): string {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" }));
  return formats.get(key)!.format(new Date(`${dateOf(local)}T00:00Z`));
}

export const clockText = (local: string): string => local.split("T")[1]!.slice(0, 5);

export const offsetText = (local: string): string => `UTC${/[+-][\d:]+(?=\[|$)/.exec(local)![0]}`;

export const momentText = (local: string): string => `${dateText(local)}, ${clockText(local)}`;

export function spanText(start: string, end: string | undefined, showsDate = true): string {
  const from = showsDate ? momentText(start) : clockText(start);
  if (end === undefined) return `${from} – open`;
  return `${from} – ${end.slice(0, 10) === start.slice(0, 10) ? clockText(end) : momentText(end)}`;
}

/** Whole days are named as people name them: March is "1 Mar 2024 to 31 Mar 2024". */
export function rangeInWords(start: string, end: string): string {
  if (!isMidnight(start) || !isMidnight(end) || start === end)
    return `${momentText(start)} to ${momentText(end)}`;
  return [...new Set([dateText(start), dateText(lastDateOf(end))])].join(" to ");
}
