import type { ParseOptions } from "../parse/options";
import { TimeReader } from "../parse/time-reader";
import type { Clock } from "../time/clock";
import type { Instant } from "../time/instant";
import { Budget, EVENT_BUDGET } from "./budget";

/** What the resolvers of one request, or one event of a subscription, share. */
export class RequestContext {
  private instant: Instant | undefined = undefined;
  private plainReader: TimeReader | undefined = undefined;

  private made: Map<unknown, unknown> | undefined = undefined;

  constructor(
    private readonly clock: Pick<Clock, "now">,
    readonly budget: Budget,
  ) {}

  /** The same for the whole request. */
  now(): Instant {
    return (this.instant ??= this.clock.now());
  }

  /** The same request, with a later now. */
  at(now: Instant): RequestContext {
    return new RequestContext({ now: () => now }, this.budget);
  }

  /** A subscription's context for what happens later, with the clock's time then and a budget of its own. */
  ofNextEvent(): RequestContext {
    return new RequestContext(this.clock, new Budget(EVENT_BUDGET));
  }

  /** Makes a thing the first time that the request asks for it by this key. */
  once<T>(key: unknown, make: () => T): T {
    this.made ??= new Map();
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  reader(options?: ParseOptions | null): TimeReader {
    if (options) return new TimeReader(options, this, this.budget);
    return (this.plainReader ??= new TimeReader(undefined, this, this.budget));
  }
}
