import { LRUCache } from "lru-cache";
import type { Clock } from "../../time/clock";
import { TimediffError } from "../../base/errors";

const WINDOW_MS = 60_000;
const MAX_CALLERS = 50_000;
/** So much work counts as one more request. A batch of 10,000 diffs is about ten. */
const WORK_PER_REQUEST = 10_000;

export class RetryLater extends TimediffError {
  constructor(
    reason: string,
    readonly seconds: number,
  ) {
    super("LIMIT_EXCEEDED", `${reason} Try again in ${seconds} s.`);
  }
}

/** Counts HTTP requests and WebSocket operations together, in a minute that starts with a caller's first. */
export class RateLimit {
  private readonly windows = new LRUCache<string, { start: number; count: number }>({ max: MAX_CALLERS });

  constructor(
    private readonly perMinute: number,
    private readonly clock: Clock,
  ) {}

  /** Work is known only once it is done, so it counts against the requests that follow. */
  charge(caller: string, work: number): void {
    const window = this.windows.get(caller);
    if (window) window.count += Math.floor(work / WORK_PER_REQUEST);
  }

  count(caller: string, requests = 1): void {
    if (this.perMinute === 0) return;
    const now = this.clock.now().epochMillis;
    let window = this.windows.get(caller);
    if (!window || now - window.start >= WINDOW_MS || now < window.start) {
      this.windows.set(caller, (window = { start: now, count: 0 }));
    }
    if ((window.count += requests) <= this.perMinute) return;
    throw new RetryLater(
      `The limit is ${this.perMinute} requests a minute, and a large one counts as several.`,
      Math.ceil((window.start + WINDOW_MS - now) / 1000),
    );
  }
}
