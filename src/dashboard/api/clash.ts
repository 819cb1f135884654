/** The service words a clash in UTC, and with no title. The page says what was hit, in its own zone. */
import { momentText, spanText } from "../words";
import { ApiError } from "./client";
import { type Interval, type LocalTime, loadInterval } from "./intervals";
import { loadTime } from "./times";

export interface Obstacle {
  /** There is none for an interval that the viewer cannot see. */
  interval?: Interval;
  start: LocalTime;
  end: LocalTime | null;
}

export class Clash extends ApiError {
  constructor(readonly obstacle: Obstacle) {
    const { interval, start, end } = obstacle;
    const what = interval ? `“${interval.title}”` : "an interval that you cannot see";
    super(
      `That would overlap ${what}, ${spanText(start.local, end?.local)}. Nothing was changed.`,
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

/** An instant as the service writes it, and not in the quotes around what was typed. */
const INSTANT = /(?<=[ (])\d{4}-\d\d-\d\dT[\d:.]+Z(?![^ ]*")/g;

async function inZone(error: ApiError, zone: string): Promise<ApiError> {
  for (const instant of error.message.match(INSTANT) ?? [])
    error.message = error.message.replace(instant, momentText((await loadTime(instant, zone)).local));
  return error;
}

/** Any other error has its times put into the zone. */
export async function explained(error: ApiError, zone: string): Promise<ApiError> {
  const obstacle =
    error.code === "OVERLAP" && !(error instanceof Clash)
      ? await obstacleIn(error, zone).catch(() => undefined)
      : undefined;
  return obstacle ? new Clash(obstacle) : inZone(error, zone).catch(() => error);
}
