import { formatOffset } from "../iso-format";

export interface Offsets {
  /** Seconds east of UTC at that instant. */
  offsetAt(epochSeconds: number): number;
}

export interface Zone extends Offsets {
  readonly name: string;
  /** True for UTC and plain offsets. */
  readonly isFixed: boolean;
}

/** One edition of IANA's zone rules. */
export interface ZoneRules {
  /** IANA's, such as `2026f`. */
  readonly version: string;
  readonly source: string;
  /** Zones and their aliases, where the source can list them. */
  readonly names: readonly string[];
  offsetsOf(name: string): Offsets | undefined;
}

export class FixedZone implements Zone {
  readonly isFixed = true;

  constructor(private readonly offset: number) {}

  get name(): string {
    return this === UTC ? "UTC" : formatOffset(this.offset);
  }

  offsetAt(): number {
    return this.offset;
  }
}

export const UTC: Zone = new FixedZone(0);

/** The first second in (from, to] that has another offset than `from`. The two ends must differ. */
export function transitionBetween(zone: Offsets, from: number, to: number): number {
  const before = zone.offsetAt(from);
  while (to - from > 1) {
    const middle = Math.floor((from + to) / 2);
    if (zone.offsetAt(middle) === before) from = middle;
    else to = middle;
  }
  return to;
}

/** No zone changes twice within three days. */
const STEP_SECONDS = 3 * 86_400;

/** Each second at which the offset changes, from one time to the other or a little past it. */
export function* transitionsIn(zone: Zone, from: number, to: number): Iterable<number> {
  for (let at = from; !zone.isFixed && at < to; at += STEP_SECONDS)
    if (zone.offsetAt(at) !== zone.offsetAt(at + STEP_SECONDS))
      yield transitionBetween(zone, at, at + STEP_SECONDS);
}

const OFFSET = /^(?:utc|gmt|ut)? ?([+-])(?:(\d{1,2})(?::(\d\d)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/i;

/** Seconds east of UTC for `+05:30`, `-0800`, `+08` or `UTC+7`. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const hours = Number(match[2] ?? match[5]);
  const minutes = Number(match[3] ?? match[6] ?? 0);
  const seconds = Number(match[4] ?? match[7] ?? 0);
  if (hours > 23 || minutes > 59 || seconds > 59) return undefined;
  const size = hours * 3600 + minutes * 60 + seconds;
  return match[1] === "-" ? 0 - size : size;
}
