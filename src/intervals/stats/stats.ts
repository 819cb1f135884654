import type { Database } from "../../database/database";
import { type Sql, join, raw, sql } from "../../database/sql";
import { ExactDuration } from "../../diff/exact-duration";
import { badInput } from "../../time/errors";
import { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { Selection } from "../filter";
import { millisOf } from "../rows";
import { asNanos, countedRows, sumOfNanos } from "./counted";

const LENGTH = asNanos(raw("end_at - start_at"), raw("(end_nanos - start_nanos)"));
const START_NANOS = asNanos(raw("start_at"), raw("start_nanos"));
const END_NANOS = asNanos(raw("end_at"), raw("end_nanos"));
const SUM = sumOfNanos(millisOf(raw("end_at - start_at")), raw("end_nanos - start_nanos"));

/** The one measure that reads the rows itself. */
const COVERED = "covered";

interface Batch {
  readonly measures: Map<string, Sql>;
  readonly row: Promise<Record<string, string | null>>;
}

/** Totals over a selection. Those asked for together go to Postgres as one statement, so they agree. */
export class IntervalStats {
  private readonly rows: Sql;
  private batch: Batch | undefined;

  constructor(
    private readonly database: Database,
    readonly selection: Selection,
  ) {
    this.rows = countedRows(selection);
  }

  async count(): Promise<number> {
    return Number(await this.measure("count", sql`count(*)`));
  }

  sum(): Promise<ExactDuration | null> {
    return durationOf(this.measure("sum", SUM));
  }

  min(): Promise<ExactDuration | null> {
    return durationOf(this.measure("min", sql`min(${LENGTH})`));
  }

  max(): Promise<ExactDuration | null> {
    return durationOf(this.measure("max", sql`max(${LENGTH})`));
  }

  /** Cut to the nanosecond. */
  async mean(): Promise<ExactDuration | null> {
    const [count, sum] = await Promise.all([this.count(), this.sum()]);
    return count === 0 ? null : new ExactDuration(sum!.nanoseconds / BigInt(count));
  }

  async span(): Promise<Bounds | null> {
    const [start, end] = await Promise.all([
      this.measure("first", sql`min(${START_NANOS})`),
      this.measure("last", sql`max(${END_NANOS})`),
    ]);
    return start === null || end === null
      ? null
      : { start: Instant.fromEpochNanos(start), end: Instant.fromEpochNanos(end) };
  }

  /** In order of start, each interval adds what lies past every end before it. */
  covered(): Promise<ExactDuration | null> {
    // OFFSET 0 keeps each end from being worked out again at every use.
    const union = sql`SELECT COALESCE(sum(GREATEST(0, finish - GREATEST(origin, reached))), 0) FROM (
      SELECT origin, finish, max(finish) OVER (ORDER BY origin ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
      FROM (SELECT ${START_NANOS} AS origin, ${END_NANOS} AS finish FROM ${this.rows} AS counted OFFSET 0) AS ends) AS swept`;
    return durationOf(this.measure(COVERED, sql`(${union})`));
  }

  percentile(p: number): Promise<ExactDuration | null> {
    if (!(p >= 0 && p <= 100)) throw badInput(`p is ${p}. It runs from 0 to 100.`, "p");
    // Postgres finds the rank in floats, where 0.07 * 100 is just over 7, and would take the 8th.
    const share = String((p / 100) * (1 - 1e-15));
    return durationOf(
      this.measure(`p${p}`, sql`percentile_disc(${share}::text::float8) WITHIN GROUP (ORDER BY ${LENGTH})`),
    );
  }

  private async measure(name: string, expression: Sql): Promise<bigint | null> {
    const { measures, row } = (this.batch ??= this.startBatch());
    const index = [...measures.set(name, expression).keys()].indexOf(name);
    const value = (await row)[`m${index}`];
    return value == null ? null : BigInt(value);
  }

  /** GraphQL asks for an object's fields in one go, so by the next microtask the list is complete. */
  private startBatch(): Batch {
    const measures = new Map<string, Sql>();
    const row = Promise.resolve().then(async () => {
      this.batch = undefined;
      const columns = [...measures.values()].map(
        (measure, index) => sql`${measure}::text AS ${raw(`m${index}`)}`,
      );
      const needsRows = [...measures.keys()].some((name) => name !== COVERED);
      const source = needsRows ? sql`FROM ${this.rows} AS counted` : sql``;
      return (
        await this.database.query<Record<string, string | null>>(sql`SELECT ${join(columns)} ${source}`)
      )[0]!;
    });
    return { measures, row };
  }
}

async function durationOf(measured: Promise<bigint | null>): Promise<ExactDuration | null> {
  const nanoseconds = await measured;
  return nanoseconds === null ? null : new ExactDuration(nanoseconds);
}
