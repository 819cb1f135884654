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

export async function loadEnds(ends: Ends<string>, zone: string): Promise<Ends<LocalTime>> {
  const [start, end] = await Promise.all([
    loadTime(ends.start, zone),
    ends.end === null ? null : loadTime(ends.end, zone),
  ]);
  return { start, end };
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
    throw new ApiError(message, code, field === "input" ? "start" : field);
  }
}

/** As instants. Either may count from the other, as `end-2h` does. A time that the clocks show twice is read both ways. */
export async function readEnds(typed: Ends<string>, zone: string): Promise<Ends<string>[]> {
  const both = await Promise.allSettled([
    readUnder(typed, zone),
    readUnder(typed, zone, { disambiguation: "LATER" }),
  ]);
  const readings = both.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
  if (readings.length === 0) throw (both[0] as PromiseRejectedResult).reason;
  return readings;
}

/** With the digits past the millisecond kept. */
export function shifted({ ms, instant }: LocalTime, byMs: number): string {
  return new Date(ms + byMs).toISOString().replace("Z", `${/\.\d{3}(\d+)Z/.exec(instant)?.[1] ?? ""}Z`);
}
