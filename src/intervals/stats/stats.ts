import type { Database } from "../../database/database";
import { isOverflow } from "../../database/errors";
import { type Sql, join, raw, sql } from "../../database/sql";
import { ExactDuration } from "../../diff/exact-duration";
import { badInput } from "../../time/errors";
import { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import type { Selection } from "../filter";
import { type NanosType, asNanos, countedRows, sumOfNanos } from "./counted";

type Measure = (type: NanosType) => Sql;
type Row = Record<string, string | null>;

const length: Measure = (type) => asNanos("end_at - start_at", "(end_nanos - start_nanos)", type);
const start: Measure = (type) => asNanos("start_at", "start_nanos", type);
const end: Measure = (type) => asNanos("end_at", "end_nanos", type);

/** The one measure that reads the rows itself. */
const COVERED = "covered";

/** Totals over a selection. Those asked for together go to Postgres as one statement, so they agree. */
export class IntervalStats {
  private readonly rows: Sql;
  private batch: { measures: Map<string, Measure>; row: Promise<Row> } | undefined;

  constructor(
    private readonly database: Database,
    readonly selection: Selection,
  ) {
    this.rows = countedRows(selection);
  }

  async count(): Promise<number> {
    return Number(await this.measure("count", () => sql`count(*)`));
  }

  sum(): Promise<ExactDuration | null> {
    return this.duration("sum", () => sumOfNanos("end_at - start_at", "end_nanos - start_nanos"));
  }

  min(): Promise<ExactDuration | null> {
    return this.duration("min", (type) => sql`min(${length(type)})`);
  }

  max(): Promise<ExactDuration | null> {
    return this.duration("max", (type) => sql`max(${length(type)})`);
  }

  /** Cut to the nanosecond. */
  async mean(): Promise<ExactDuration | null> {
    const [count, sum] = await Promise.all([this.count(), this.sum()]);
    return count === 0 ? null : new ExactDuration(sum!.nanoseconds / BigInt(count));
  }

  async span(): Promise<Bounds | null> {
    const [first, last] = await Promise.all([
      this.measure("first", (type) => sql`min(${start(type)})`),
      this.measure("last", (type) => sql`max(${end(type)})`),
    ]);
    if (first === null || last === null) return null;
    return { start: Instant.fromEpochNanos(first), end: Instant.fromEpochNanos(last) };
  }

  /** In order of start, each interval adds what lies past every end before it. */
  covered(): Promise<ExactDuration | null> {
    return this.duration(
      COVERED,
      (type) => sql`(SELECT COALESCE(sum(GREATEST(0, finish - GREATEST(origin, reached))), 0) FROM (
        SELECT origin, finish,
          max(finish) OVER (ORDER BY origin ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS reached
        FROM (SELECT ${start(type)} AS origin, ${end(type)} AS finish FROM ${this.rows} AS counted OFFSET 0) AS ends
      ) AS swept)`,
    );
  }

  percentile(p: number): Promise<ExactDuration | null> {
    if (!(p >= 0 && p <= 100)) throw badInput(`p is ${p}. It runs from 0 to 100.`, "p");
    // Postgres finds the rank in floats, where 0.07 * 100 is just over 7, and would take the 8th.
    const share = sql`${((p / 100) * (1 - 1e-15)).toFixed(30)}::text::float8`;
    return this.duration(
      `p${p}`,
      (type) => sql`percentile_disc(${share}) WITHIN GROUP (ORDER BY ${length(type)})`,
    );
  }

  private async duration(name: string, measure: Measure): Promise<ExactDuration | null> {
    const nanoseconds = await this.measure(name, measure);
    return nanoseconds === null ? null : new ExactDuration(nanoseconds);
  }

  private async measure(name: string, measure: Measure): Promise<bigint | null> {
    if (!this.batch) {
      const measures = new Map<string, Measure>();
      // GraphQL asks for an object's fields in one go, so by the next microtask the list is complete.
      this.batch = { measures, row: Promise.resolve(measures).then((all) => this.send(all)) };
    }
    const { measures, row } = this.batch;
    const index = [...measures.set(name, measure).keys()].indexOf(name);
    const value = (await row)[`m${index}`];
    return value == null ? null : BigInt(value);
  }

  private async send(measures: Map<string, Measure>): Promise<Row> {
    this.batch = undefined;
    const source = [...measures.keys()].some((name) => name !== COVERED)
      ? sql`FROM ${this.rows} AS counted`
      : sql``;
    const inType = (type: NanosType): Promise<Row[]> => {
      const columns = [...measures.values()].map(
        (measure, index) => sql`${measure(type)}::text AS ${raw(`m${index}`)}`,
      );
      return this.database.query<Row>(sql`SELECT ${join(columns)} ${source}`);
    };
    const [row] = await inType("bigint").catch((error: unknown) => {
      if (isOverflow(error)) return inType("numeric");
      throw error;
    });
    return row!;
  }
}
