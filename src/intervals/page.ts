import { type Sql, raw, sql } from "../database/sql";
import { badInput } from "../base/errors";
import { overLimit } from "../base/limits";
import type { Selection } from "./filters/filter";
import type { Target } from "./filters/target";
import { timesLeft } from "./filters/time-left";
import type { SavedInterval } from "./interval";
import type { Ordering } from "./ordering";
import {
  CLOSED_LENGTH,
  END,
  IS_OPEN,
  type IntervalRow,
  PACKED_ROW,
  SPAN,
  START,
  exactly,
  intervalOf,
  intervalsIn,
  joinedRows,
  openLength,
  timestamp,
} from "./rows";
import type { IntervalStore } from "./store";

export const MAX_PAGE_SIZE = 1000;
/** Beyond any time left, either way. */
const NO_LIMIT = { ASC: raw("1e35"), DESC: raw("-1e35") };

export function checkPageSize(size: number, field = "first"): number {
  if (size < 0) throw badInput(`${field} is ${size}. It cannot be negative.`, field);
  if (size > MAX_PAGE_SIZE) throw overLimit(`${field} is ${size}. A page holds 1,000 at most.`);
  return size;
}

export interface PageRows {
  readonly intervals: SavedInterval[];
  readonly hasMore: boolean;
}

/** One page of a list. The rows and the count each cost one statement, and only when asked for. */
export class IntervalPage {
  private loaded: Promise<PageRows> | undefined;
  private counted: Promise<number> | undefined;
  private timesLeft: Map<SavedInterval, string> | undefined;

  constructor(
    private readonly store: IntervalStore,
    private readonly selection: Selection,
    readonly ordering: Ordering,
    readonly size: number,
    /** Whether it is the last rows between the cursors, and not the first. */
    readonly isFromEnd: boolean,
    /** Given where the sort is TIME_LEFT. */
    private readonly target: Target | undefined,
  ) {
    checkPageSize(size, isFromEnd ? "last" : "first");
  }

  rows(): Promise<PageRows> {
    return (this.loaded ??= this.load());
  }

  totalCount(): Promise<number> {
    return (this.counted ??= this.store.database
      .read<{ count: number }>(
        sql`SELECT count(*)::int AS count FROM intervals WHERE ${this.selection.where}`,
      )
      .then(([row]) => row!.count));
  }

  cursorOf(interval: SavedInterval): string {
    return this.ordering.cursorOf(interval, this.timesLeft?.get(interval));
  }

  private async load(): Promise<PageRows> {
    const rows = await (this.target ? this.readByTimeLeft(this.target) : this.read());
    const intervals = rows.slice(0, this.size);
    return { intervals: this.isFromEnd ? intervals.reverse() : intervals, hasMore: rows.length > this.size };
  }

  private async read(): Promise<SavedInterval[]> {
    const page = joinedRows(this.firstOf(PACKED_ROW, this.candidates()));
    return intervalsIn(
      this.isPlainWalk
        ? await this.store.sharedReads.textOf(page)
        : (await this.store.database.read<{ page: string }>(sql`SELECT ${page} AS page`))[0]!.page,
    );
  }

  /** Only ids are sorted. Those with no limit come last. */
  private async readByTimeLeft(target: Target): Promise<SavedInterval[]> {
    const { selection, ordering } = this;
    const all = sql`SELECT row_key AS id, COALESCE(time_left, ${NO_LIMIT[ordering.direction]}) AS time_left
      FROM (${timesLeft(target, selection)}) AS counted`;
    const rows = await this.store.database.read<IntervalRow & { left: string }>(sql`
      SELECT (SELECT ${PACKED_ROW} FROM intervals WHERE id = page.id), time_left::text AS left
      FROM (${this.firstOf(sql`*`, all)}) AS page ORDER BY ${ordering.orderBy(this.isFromEnd)}`);
    this.timesLeft = new Map(rows.map((row) => [intervalOf(row), row.left]));
    return [...this.timesLeft.keys()];
  }

  /** With no filter, no scope and one cursor at most, the best plan is always to walk the sort's index. */
  private get isPlainWalk(): boolean {
    const { sort, cursors } = this.ordering;
    const { plain, computed } = this.selection;
    const seesAll = plain.length + computed.length === 0 && this.store.database.scope.seesAll;
    return seesAll && sort !== "LENGTH" && (cursors.after == null || cursors.before == null);
  }

  /** The limit is no parameter, since Postgres keeps no plan for a limit that it does not know. */
  private firstOf(columns: Sql, rows: Sql): Sql {
    return sql`SELECT ${columns} FROM (${rows}) AS intervals WHERE ${this.ordering.between}
      ORDER BY ${this.ordering.orderBy(this.isFromEnd)} LIMIT ${raw(`${this.size + 1}`)}`;
  }

  private firstOfBoth(some: Sql, others: Sql): Sql {
    return sql`(${this.firstOf(sql`*`, some)}) UNION ALL (${this.firstOf(sql`*`, others)})`;
  }

  /** The index has the lengths of closed intervals. Those of the few open ones are worked out. */
  private withLengths(): Sql {
    const { where } = this.selection;
    return this.firstOfBoth(
      sql`SELECT *, ${CLOSED_LENGTH} AS length FROM intervals WHERE ${where} AND ${CLOSED_LENGTH} IS NOT NULL`,
      sql`SELECT *, ${openLength(this.ordering.now)} AS length FROM intervals WHERE ${where} AND ${IS_OPEN}`,
    );
  }

  /**
   * Left to itself with `overlaps`, Postgres sorts every match or walks the sort's index from its far end.
   * So the few intervals across the range's edge come from the range index, and the walk begins at that edge.
   */
  private candidates(): Sql {
    const { where, overlap } = this.selection;
    const { sort } = this.ordering;
    if (sort === "LENGTH") return this.withLengths();
    if (!overlap || (sort !== "START" && sort !== "END")) return sql`SELECT * FROM intervals WHERE ${where}`;
    const edge = sort === "START" ? overlap.start : overlap.end;
    const beyond =
      sort === "START" ? sql`(${START}) >= (${exactly(edge)})` : sql`(${END}) <= (${exactly(edge)})`;
    // OFFSET 0 hides the order from the planner, which would otherwise prefer the walk.
    const across = sql`SELECT * FROM intervals WHERE ${overlap.where} AND ${SPAN} @> ${timestamp(edge)} AND NOT (${beyond}) OFFSET 0`;
    const inside = sql`SELECT * FROM intervals WHERE ${overlap.where} AND ${beyond}`;
    return this.firstOfBoth(across, inside);
  }
}
