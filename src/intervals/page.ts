import type { Database } from "../database/database";
import { type Sql, sql } from "../database/sql";
import { badInput } from "../time/errors";
import { overLimit } from "../time/limits";
import type { Selection } from "./filter";
import type { SavedInterval } from "./interval";
import type { Ordering } from "./ordering";
import { type IntervalRow, ROW_COLUMNS, intervalOf } from "./rows";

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
    const rows = await this.database.query<IntervalRow>(sql`
      SELECT ${ROW_COLUMNS} FROM intervals WHERE ${this.selection.where} AND ${this.afterCursor}
      ORDER BY ${this.ordering.orderBy} LIMIT ${this.size + 1}`);
    return { intervals: rows.slice(0, this.size).map(intervalOf), hasMore: rows.length > this.size };
  }
}
