import { LRUCache } from "lru-cache";
import type { Clock } from "../../time/clock";
import { TimediffError } from "../../time/errors";

const WINDOW_MS = 60_000;
const MAX_CALLERS = 50_000;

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

  count(caller: string): void {
    if (this.perMinute === 0) return;
    const now = this.clock.now().epochMillis;
    let window = this.windows.get(caller);
    if (!window || now - window.start >= WINDOW_MS || now < window.start) {
      this.windows.set(caller, (window = { start: now, count: 0 }));
    }
    if (++window.count <= this.perMinute) return;
    throw new RetryLater(
      `The limit is ${this.perMinute} requests a minute.`,
      Math.ceil((window.start + WINDOW_MS - now) / 1000),
    );
  }
}
