import { PairDocument, TimeDocument, ZonesDocument } from "../generated/operations";
import { ApiError, request } from "./client";
import type { LocalTime } from "./intervals";

export async function loadZones(): Promise<string[]> {
  return (await request(ZonesDocument, {})).timeZones;
}

export async function loadTime(input: string, zone: string): Promise<LocalTime> {
  return (await request(TimeDocument, { input, zone })).time;
}

/** As instants. Either may count from the other, as `end-2h` does. A refusal names `start` or `end` as its field. */
export async function readPair(
  start: string,
  end: string | null,
  zone: string,
): Promise<{ start: string; end: string | null }> {
  if (end !== null) return (await request(PairDocument, { start, end, zone })).diff;
  const { instant } = await loadTime(start, zone).catch(({ message, code }: ApiError) => {
    throw new ApiError(message, code, "start");
  });
  return { start: instant, end };
}

/** With the digits past the millisecond kept. */
export function shifted({ ms, instant }: LocalTime, byMs: number): string {
  return new Date(ms + byMs).toISOString().replace("Z", `${/\.\d{3}(\d+)Z/.exec(instant)?.[1] ?? ""}Z`);
}
