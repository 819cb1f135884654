/** Arithmetic on dates such as `2024-03-04`, which needs no zone. `local` begins like `2024-03-04T09:00`. */

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

export const dateOf = (local: string): string => local.split("T")[0]!;

export const daysBetween = (from: string, to: string): number => (Date.parse(to) - Date.parse(from)) / DAY_MS;

export const plusDays = (date: string, days: number): string =>
  dateOf(new Date(Date.parse(date) + days * DAY_MS).toISOString());

export const mondayOf = (date: string): string => plusDays(date, -((new Date(date).getUTCDay() + 6) % 7));

export const isMidnight = (local: string): boolean => /T00:00:00[+-]/.test(local);

/** The last date of what ends then. A month that ends at midnight on 1 April is over on 31 March. */
export const lastDateOf = (end: string): string => plusDays(dateOf(end), isMidnight(end) ? -1 : 0);
