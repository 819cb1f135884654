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
    const where = sql`${this.selection.where} AND ${this.afterCursor}`;
    const first = (rows: Sql): Sql => sql`${rows} ORDER BY ${this.ordering.orderBy} LIMIT ${this.size + 1}`;
    const split = this.split();
    const source = split
      ? sql`((${first(sql`SELECT * FROM (SELECT * FROM intervals WHERE ${where} AND ${split.across} OFFSET 0) AS across`)})
          UNION ALL (${first(sql`SELECT * FROM intervals WHERE ${where} AND ${split.beyond}`)})) AS intervals`
      : sql`intervals WHERE ${where}`;
    const rows = await this.database.query<IntervalRow>(first(sql`SELECT ${ROW_COLUMNS} FROM ${source}`));
    return { intervals: rows.slice(0, this.size).map(intervalOf), hasMore: rows.length > this.size };
  }

  /**
   * For a wide `overlaps`, Postgres would walk the sort's index from its far end, past every earlier interval.
   * So the few that lie across the range's edge come from the range index, and the walk begins at that edge.
   */
  private split(): { across: Sql; beyond: Sql } | undefined {
    const { reaches } = this.selection;
    const order = `${this.ordering.sort} ${this.ordering.direction}`;
    if (!reaches || (order !== "START ASC" && order !== "END DESC")) return undefined;
    const edge = order === "START ASC" ? reaches.start : reaches.end;
    const beyond =
      order === "START ASC" ? sql`(${START}) >= (${exactly(edge)})` : sql`(${END}) <= (${exactly(edge)})`;
    return { across: sql`${SPAN} @> ${timestamp(edge)} AND NOT (${beyond})`, beyond };
  }
}
