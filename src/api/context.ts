import type { Database } from "../database/database";
import type { IntervalStore } from "../intervals/store";
import type { ParseOptions } from "../parse/options";
import { TimeReader } from "../parse/time-reader";
import type { Clock } from "../time/clock";
import type { Instant } from "../time/instant";
import { Budget, EVENT_BUDGET } from "./budget";

export interface Viewer {
  /** A token's. */
  readonly subject: string | null;
  /** The saved intervals, as far as this caller's scope goes. */
  readonly store: IntervalStore;
}

/** What the resolvers of one request, or one event of a subscription, share. */
export class RequestContext {
  private instant: Instant | undefined = undefined;
  private plainReader: TimeReader | undefined = undefined;

  private made: Map<unknown, unknown> | undefined = undefined;

  constructor(
    private readonly clock: Pick<Clock, "now">,
    readonly budget: Budget,
    /** There is none on the thread for calculations. */
    private readonly caller?: Viewer,
  ) {}

  get subject(): string | null {
    return this.caller!.subject;
  }

  get store(): IntervalStore {
    return this.caller!.store;
  }

  /** Held to the caller's scope. A resolver is given no other. */
  get database(): Database {
    return this.store.database;
  }

  /** The same for the whole request. */
  now(): Instant {
    return (this.instant ??= this.clock.now());
  }

  /** The same request, with a later now. */
  at(now: Instant): RequestContext {
    return new RequestContext({ now: () => now }, this.budget, this.caller);
  }

  /** A subscription's context for what happens later, with the clock's time then and a budget of its own. */
  ofNextEvent(units = EVENT_BUDGET): RequestContext {
    return new RequestContext(this.clock, new Budget(units), this.caller);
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
