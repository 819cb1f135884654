/** What a report is about: its intervals, its range, and which time in that range counts. */
import type { Database } from "../database/database";
import { isOverflow } from "../database/errors";
import { type Sql, sql } from "../database/sql";
import type { Exclusions } from "../intervals/exclusions";
import type { Selection } from "../intervals/filter";
import type { TimeReader } from "../parse/time-reader";
import type { Stretch } from "../schedules/working/stretches";
import { COSTS } from "../base/costs";
import { Instant } from "../time/instant";
import type { Meter } from "../base/limits";
import type { Bounds } from "../time/period";
import type { Frame, WorkingPeriod } from "./frame";
import { withHoles } from "./holes";
import { LONGEST_IN_BIGINT, type NanosType } from "./nanos";

/** Where a report's statements run. They all see the intervals as they were at one moment. */
export interface Snapshot {
  readonly type: NanosType;
  query<Row>(statement: Sql): Promise<Row[]>;
}

export interface Scope {
  readonly selection: Selection;
  readonly during?: Bounds;
  /** It lies inside `during`. Lengths then count this time alone. */
  readonly working?: readonly Stretch[];
  readonly except?: Exclusions;
}

export class Report implements Frame {
  readonly selection: Selection;
  readonly during: Bounds | undefined;
  readonly except: Exclusions | undefined;
  readonly meter: Meter;
  readonly origin: bigint;
  readonly periods: WorkingPeriod[] | undefined;

  constructor(
    private readonly database: Database,
    /** How the report's query reads times. */
    readonly reader: TimeReader,
    { selection, during, working, except }: Scope,
  ) {
    this.selection = except
      ? { ...selection, where: sql`${selection.where} AND ${except.any} IS NOT TRUE` }
      : selection;
    this.during = during;
    this.except = except;
    this.meter = reader.meter;
    this.origin = BigInt(during?.start.epochMillis ?? 0) * 1_000_000n;
    this.periods = working && [{ start: 0n, end: 0n, before: 0n }];
    let before = 0n;
    for (const { start, end } of working ?? []) {
      this.periods!.push({ start: start - this.origin, end: end - this.origin, before });
      before += end - start;
    }
  }

  /** With no range, only Postgres can tell that a bigint is too small. The work is then done again. */
  async inSnapshot<T>(statements: number, repeatableWork: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    this.meter.spend(statements * (this.except?.count ?? 0) * COSTS.exclusion);
    const attempt = (type: NanosType): Promise<T> => {
      const through = (send: Snapshot["query"]): Promise<T> =>
        repeatableWork({ type, query: (statement) => send(withHoles(statement, this, type)) });
      // One statement is a snapshot by itself.
      return statements === 1
        ? through((statement) => this.database.read(statement, { isLong: true }))
        : this.database.read((client) => through((statement) => client.$queryRaw(statement)), {
            isLong: true,
          });
    };
    const { during } = this;
    if (during)
      return attempt(during.end.nanosSince(during.start) < LONGEST_IN_BIGINT ? "bigint" : "numeric");
    return attempt("bigint").catch((error: unknown) => {
      if (!isOverflow(error)) throw error;
      return attempt("numeric");
    });
  }

  timeOf(instant: Instant): bigint {
    return instant.epochNanos - this.origin;
  }

  instantOf(time: string | bigint): Instant {
    return Instant.fromEpochNanos(BigInt(time) + this.origin);
  }

  /** How much time has counted by each of these, which are in order. */
  countedBy(times: readonly bigint[]): bigint[] {
    const { periods } = this;
    let index = 0;
    return times.map((time) => {
      if (!periods) return time;
      while (periods[index + 1] && periods[index + 1]!.start <= time) index++;
      const { start, end, before } = periods[index]!;
      return before + (time < end ? time : end) - start;
    });
  }

  /** The length of `during` that counts. */
  get length(): bigint | undefined {
    if (!this.during) return undefined;
    const [from, to] = this.countedBy([this.timeOf(this.during.start), this.timeOf(this.during.end)]);
    return to! - from!;
  }
}
