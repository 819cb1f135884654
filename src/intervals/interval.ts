import type { Attribute } from "../database/scope";
import { type Instant, earlier, later } from "../time/instant";
import type { Bounds } from "../time/period";
import { ratio } from "../diff/total";

export const INTERVAL_STATUSES = ["UPCOMING", "ACTIVE", "ENDED"] as const;
export type IntervalStatus = (typeof INTERVAL_STATUSES)[number];

export type { Attribute };

/** What a caller decides about an interval, checked and resolved. */
export interface IntervalDraft {
  readonly name: string;
  /** Null where none was given, and the name serves. */
  readonly title: string | null;
  /** In the order of their keys. */
  readonly attributes: readonly Attribute[];
  readonly description: string | null;
  readonly tags: string[];
  readonly start: Instant;
  /** Null while the interval is open. */
  readonly end: Instant | null;
  readonly timeZone: string;
}

export interface SavedInterval extends IntervalDraft {
  readonly id: string;
  readonly version: number;
  readonly createdAt: Instant;
  readonly updatedAt: Instant;
}

export function titleOf({ title, name }: Pick<IntervalDraft, "title" | "name">): string {
  return title ?? name;
}

export function attributeOf({ attributes }: IntervalDraft, key: string): string | undefined {
  return attributes.find((attribute) => attribute.key === key)?.value;
}

export function statusAt({ start, end }: SavedInterval, now: Instant): IntervalStatus {
  if (now.isBefore(start)) return "UPCOMING";
  return end && !now.isBefore(end) ? "ENDED" : "ACTIVE";
}

/** Start to now, held between the start and the end. */
export function elapsedAt({ start, end }: SavedInterval, now: Instant): Bounds {
  return { start, end: later(start, end ? earlier(now, end) : now) };
}

/** Now to the end: empty once ended, null while open. */
export function remainingAt({ end }: SavedInterval, now: Instant): Bounds | null {
  return end && { start: earlier(now, end), end };
}

export function progressAt(interval: SavedInterval, now: Instant): number | null {
  const { start, end } = interval;
  if (!end) return null;
  const status = statusAt(interval, now);
  if (status !== "ACTIVE") return status === "ENDED" ? 1 : 0;
  return ratio(now.nanosSince(start), end.nanosSince(start));
}
