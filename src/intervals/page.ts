import type { Database } from "../database/database";
import { type Sql, sql } from "../database/sql";
import { badInput } from "../time/errors";
import { overLimit } from "../time/limits";
import type { Selection } from "./filter";
import type { SavedInterval } from "./interval";
import type { Ordering } from "./ordering";
import { END, type IntervalRow, ROW_COLUMNS, SPAN, START, exactly, intervalOf, timestamp } from "./rows";

export const MAX_PAGE_SIZE = 1000;

export interface PageRows {
  readonly intervals: SavedInterval[];
  readonly hasMore: boolean;
}

/** One page of a list. The rows and the count each cost one statement, and only when asked for. */
export class IntervalPage {
  private readonly afterCursor: Sql;
  private loaded: Promise<PageRows> | undefined;
  private counted: Promise<number> | undefined;

  constructor(
    private readonly database: Database,
    private readonly selection: Selection,
    readonly ordering: Ordering,
    readonly size: number,
    readonly after: string | undefined,
  ) {
    if (size < 0) throw badInput(`first is ${size}. It cannot be negative.`, "first");
    if (size > MAX_PAGE_SIZE)
      throw overLimit(`first is ${size}. A page holds 1,000 at most; get the rest with after.`);
    this.afterCursor = after === undefined ? sql`TRUE` : ordering.after(after);
  }

  rows(): Promise<PageRows> {
    return (this.loaded ??= this.load());
  }

  totalCount(): Promise<number> {
    return (this.counted ??= this.database
      .query<{ count: number }>(
        sql`SELECT count(*)::int AS count FROM intervals WHERE ${this.selection.where}`,
      )
      .then(([row]) => row!.count));
  }

  private async load(): Promise<PageRows> {
    const rows = await this.database.query<IntervalRow>(this.firstOf(ROW_COLUMNS, this.candidates()));
    return { intervals: rows.slice(0, this.size).map(intervalOf), hasMore: rows.length > this.size };
  }

  private firstOf(columns: Sql, rows: Sql): Sql {
    return sql`SELECT ${columns} FROM (${rows}) AS intervals WHERE ${this.afterCursor}
      ORDER BY ${this.ordering.orderBy} LIMIT ${this.size + 1}`;
  }

  /**
   * Left to itself with `overlaps`, Postgres sorts every match or walks the sort's index from its far end.
   * So the few intervals across the range's edge come from the range index, and the walk begins at that edge.
   */
  private candidates(): Sql {
    const { where, overlap } = this.selection;
    const { sort } = this.ordering;
    if (!overlap || (sort !== "START" && sort !== "END")) return sql`SELECT * FROM intervals WHERE ${where}`;
    const edge = sort === "START" ? overlap.start : overlap.end;
    const beyond =
      sort === "START" ? sql`(${START}) >= (${exactly(edge)})` : sql`(${END}) <= (${exactly(edge)})`;
    // OFFSET 0 hides the order from the planner, which would otherwise prefer the walk.
    const across = sql`SELECT * FROM intervals WHERE ${overlap.where} AND ${SPAN} @> ${timestamp(edge)} AND NOT (${beyond}) OFFSET 0`;
    const inside = sql`SELECT * FROM intervals WHERE ${overlap.where} AND ${beyond}`;
    return sql`(${this.firstOf(sql`*`, across)}) UNION ALL (${this.firstOf(sql`*`, inside)})`;
  }
}
