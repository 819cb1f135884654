import { PairDocument, type ParseOptions, TimeDocument, ZonesDocument } from "../generated/operations";
import { ApiError, request } from "./client";
import type { LocalTime } from "./intervals";

export async function loadZones(): Promise<string[]> {
  return (await request(ZonesDocument, {})).timeZones;
}

export async function loadTime(input: string, zone: string): Promise<LocalTime> {
  return (await request(TimeDocument, { input, zone })).time;
}

export interface Ends<Time> {
  start: Time;
  end: Time | null;
}

async function readUnder(
  { start, end }: Ends<string>,
  zone: string,
  parse?: ParseOptions,
): Promise<Ends<string>> {
  try {
    if (end !== null) return (await request(PairDocument, { start, end, zone, parse })).diff;
    return { start: (await request(TimeDocument, { input: start, zone, parse })).time.instant, end };
  } catch (error) {
    const { message, code, field } = error as ApiError;
    throw new ApiError(
      code === "END_BEFORE_START" ? "The end is before the start." : message,
      code,
      field === "input" ? "start" : field,
    );
  }
}

/**
 * As instants. Either may count from the other, as `end-2h` does. Of a time that the clocks show twice, it is the one
 * that is nearer to where the interval was.
 */
export async function readEnds(
  typed: Ends<string>,
  zone: string,
  were: Partial<Ends<LocalTime>>,
): Promise<Ends<string>> {
  const second = readUnder(typed, zone, { disambiguation: "LATER" }).catch(() => undefined);
  const first = await readUnder(typed, zone).catch(
    async (error: ApiError) => (await second) ?? Promise.reject(error),
  );
  const later = (await second) ?? first;
  const distance = (ends: Ends<string>): number =>
    (["start", "end"] as const).reduce(
      (sum, side) => sum + (Math.abs(Date.parse(ends[side] ?? "") - (were[side]?.ms ?? NaN)) || 0),
      0,
    );
  return distance(later) < distance(first) ? later : first;
}

/** With the digits past the millisecond kept. */
export function shifted({ ms, instant }: LocalTime, byMs: number): string {
  return new Date(ms + byMs).toISOString().replace("Z", `${/\.\d{3}(\d+)Z/.exec(instant)?.[1] ?? ""}Z`);
}
