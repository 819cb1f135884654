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
    return Number(await this.aggregate("count", sql`count(*)`));
  }

  sum(): Promise<ExactDuration | null> {
    return durationOf(this.aggregate("sum", SUM));
  }

  min(): Promise<ExactDuration | null> {
    return durationOf(this.aggregate("min", sql`min(${LENGTH})`));
  }

  max(): Promise<ExactDuration | null> {
    return durationOf(this.aggregate("max", sql`max(${LENGTH})`));
  }

  /** Cut to the nanosecond. */
  async mean(): Promise<ExactDuration | null> {
    const [count, sum] = await Promise.all([this.count(), this.sum()]);
    return count === 0 ? null : new ExactDuration(sum!.nanoseconds / BigInt(count));
  }

  async span(): Promise<Bounds | null> {
    const [start, end] = await Promise.all([
      this.aggregate("first", sql`min(${START_NANOS})`),
      this.aggregate("last", sql`max(${END_NANOS})`),
    ]);
    return start === null || end === null
      ? null
      : { start: Instant.fromEpochNanos(start), end: Instant.fromEpochNanos(end) };
  }

  /** In order of start, each interval adds what lies past every end before it. */
  covered(): Promise<ExactDuration | null> {
    return durationOf(
      this.subquery(
        "covered",
        sql`SELECT COALESCE(sum(GREATEST(0, finish - GREATEST(origin, reached))), 0) FROM (
          SELECT ${START_NANOS} AS origin, ${END_NANOS} AS finish, max(${END_NANOS}) OVER (
            ORDER BY start_at, start_nanos ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
          FROM ${this.rows} AS counted) AS swept`,
      ),
    );
  }

  /** percentile_disc works out the rank in floats, and takes the 8th of 100 for p = 7. This does it in decimals. */
  percentile(p: number): Promise<ExactDuration | null> {
    if (!(p >= 0 && p <= 100)) throw badInput(`p is ${p}. It runs from 0 to 100.`, "p");
    const rank = sql`SELECT ceil(${String(p)}::text::numeric * count(*) * 0.01) FROM ${this.rows} AS counted`;
    return durationOf(
      this.subquery(
        `p${p}`,
        sql`SELECT ${LENGTH} FROM ${this.rows} AS counted ORDER BY 1 OFFSET GREATEST((${rank}) - 1, 0) LIMIT 1`,
      ),
    );
  }

  private aggregate(name: string, expression: Sql): Promise<bigint | null> {
    return this.measure(`all ${name}`, expression);
  }

  private subquery(name: string, statement: Sql): Promise<bigint | null> {
    return this.measure(name, sql`(${statement})`);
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
      const needsRows = [...measures.keys()].some((name) => name.startsWith("all "));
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
