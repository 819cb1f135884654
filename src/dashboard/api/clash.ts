/** The service words a clash in UTC, and with no title. The page says what was hit, in its own zone. */
import { spanText } from "../words";
import { ApiError } from "./client";
import { type Interval, type LocalTime, loadInterval } from "./intervals";
import { localTimesIn } from "./local-times";
import { inPlainWords } from "./plain-words";
import { loadTime } from "./times";

export interface Obstacle {
  /** There is none for an interval that the viewer cannot see. */
  interval?: Interval;
  start: LocalTime;
  end: LocalTime | null;
}

export class Clash extends ApiError {
  constructor(
    readonly obstacle: Obstacle,
    refusal: string,
  ) {
    const { interval, start, end } = obstacle;
    const what = interval ? `“${interval.title}”` : "an interval that you cannot see";
    const [, key, value] = /, which has (.+?) (".*") from \S+Z/s.exec(refusal) ?? [];
    const shared = value ? `, which also has ${key}: ${JSON.parse(value) as string}` : "";
    super(
      `That would overlap ${what}, ${spanText(start.local, end?.local)}${shared}. Nothing was changed.`,
      "OVERLAP",
    );
  }
}

async function obstacleIn({ conflict, message }: ApiError, zone: string): Promise<Obstacle | undefined> {
  const interval = conflict === undefined ? null : await loadInterval(conflict, zone);
  if (interval) return { interval, start: interval.start, end: interval.end };
  // Of such an interval, the message has all that may be told.
  const [, start, end] =
    /an interval, .* from (\S+Z) (?:to (\S+Z)|with no end)\. Nothing/s.exec(message) ?? [];
  if (start === undefined) return undefined;
  return { start: await loadTime(start, zone), end: end === undefined ? null : await loadTime(end, zone) };
}

export async function inZone(error: ApiError, zone: string): Promise<ApiError> {
  const local = await localTimesIn(error.message, zone).catch(() => undefined);
  return Object.assign(error, { message: inPlainWords(error.message, local) });
}

/** Any other error has its times put into the zone. */
export async function explained(error: ApiError, zone: string): Promise<ApiError> {
  if (error instanceof Clash) return error;
  const obstacle = error.code === "OVERLAP" && (await obstacleIn(error, zone).catch(() => undefined));
  return obstacle ? new Clash(obstacle, error.message) : inZone(error, zone);
}
