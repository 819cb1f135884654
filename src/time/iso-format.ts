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

const [HYPHEN, DOT, ZERO, COLON, LETTER_T] = [45, 46, 48, 58, 84];

/** The code of one digit. */
const digit = (value: number, place: number): number => ZERO + (((value / place) | 0) % 10);

/** `2024-03-10T09:30:00.5`. Written as character codes, it is one string and not a dozen that JSON must then join. */
export function formatDateTime({ year, month, day }: CivilDate, second: number, nanos: number): string {
  // prettier-ignore
  const codes = [
    HYPHEN, digit(month, 10), digit(month, 1), HYPHEN, digit(day, 10), digit(day, 1),
    LETTER_T, digit(second, 36_000), digit(second, 3600),
    COLON, digit(second % 3600, 600), digit(second, 60),
    COLON, digit(second % 60, 10), digit(second, 1),
  ];
  if (nanos > 0) codes.push(DOT);
  for (let place = 1e8; nanos > 0; nanos %= place, place /= 10) codes.push(digit(nanos, place));
  return formatYear(year) + String.fromCharCode(...codes);
}

/** `+05:30`, with seconds only where the offset has them. */
export function formatOffset(offsetSeconds: number): string {
  const digits = formatTimeOfDay(Math.abs(offsetSeconds), 0);
  return (offsetSeconds < 0 ? "-" : "+") + (offsetSeconds % 60 === 0 ? digits.slice(0, 5) : digits);
}
