import type { Clock } from "../../src/time/clock";
import { Instant } from "../../src/time/instant";

/** A Saturday. */
export const NOW = "2023-07-15T17:03:00Z";

export class ManualClock implements Clock {
  private millis = Date.parse(NOW);
  readonly timers = new Set<{ due: number; every: number; tick: () => void }>();
  /** How far each reading moves it, to show up code that reads it twice. */
  drift = 0;

  now() {
    const now = Instant.fromEpochMillis(this.millis);
    this.millis += this.drift;
    return now;
  }

  every(every: number, tick: () => void) {
    const timer = { due: this.millis + every, every, tick };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  set(time: string) {
    this.millis = Date.parse(time);
  }

  advance(millis: number) {
    this.millis += millis;
    for (const timer of this.timers) for (; timer.due <= this.millis; timer.due += timer.every) timer.tick();
  }
}
