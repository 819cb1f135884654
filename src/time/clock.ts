import { Instant } from "./instant";

/** The one source of the present time and of ticks, so that tests can move both by hand. */
export interface Clock {
  now(): Instant;
  /** Calls `tick` at each interval, until the returned function is called. */
  every(milliseconds: number, tick: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Instant.fromEpochMillis(Date.now()),
  every(milliseconds, tick) {
    const timer = setInterval(tick, milliseconds);
    return () => clearInterval(timer);
  },
};
