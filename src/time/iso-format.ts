/** The pieces of ISO 8601 text. */
import type { CivilDate } from "./calendar";

export function pad(value: number, width = 2): string {
  return String(value).padStart(width, "0");
}

/** East of Greenwich, the last supported instants fall in the local year 10000. */
export function formatYear(year: number): string {
  return year > 9999 ? `+${pad(year, 6)}` : pad(year, 4);
}

export function formatDate({ year, month, day }: CivilDate): string {
  return `${formatYear(year)}-${pad(month)}-${pad(day)}`;
}

/** A dot and the digits without trailing zeros, or nothing for zero. */
export function formatFraction(nanos: number): string {
  return nanos === 0 ? "" : `.${pad(nanos, 9).replace(/0+$/, "")}`;
}

export function formatTimeOfDay(secondOfDay: number, nanos: number): string {
  const minutes = Math.floor(secondOfDay / 60);
  return `${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}:${pad(secondOfDay % 60)}${formatFraction(nanos)}`;
}

/** `+05:30`, with seconds only where the offset has them. */
export function formatOffset(offsetSeconds: number): string {
  const digits = formatTimeOfDay(Math.abs(offsetSeconds), 0);
  return (offsetSeconds < 0 ? "-" : "+") + (offsetSeconds % 60 === 0 ? digits.slice(0, 5) : digits);
}
