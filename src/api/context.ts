import type { ParseOptions } from "../parse/options";
import { TimeReader } from "../parse/time-reader";
import type { Clock } from "../time/clock";
import type { Instant } from "../time/instant";
import { Budget } from "./budget";

/** What the resolvers of one request, or one event of a subscription, share. */
export class RequestContext {
  readonly budget: Budget;
  private instant: Instant | undefined = undefined;
  private plainReader: TimeReader | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    allowance: number,
  ) {
    this.budget = new Budget(allowance);
  }

  /** The same for the whole request. */
  now(): Instant {
    return (this.instant ??= this.clock.now());
  }

  reader(options?: ParseOptions | null): TimeReader {
    if (options) return new TimeReader(options, this, this.budget);
    return (this.plainReader ??= new TimeReader(undefined, this, this.budget));
  }
}
