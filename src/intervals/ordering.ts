/** Sort orders and their cursors. A cursor holds a place in the order, so it outlives the row it came from. */
import { createHash } from "node:crypto";
import { type Sql, raw, sql } from "../database/sql";
import { badInput, quote } from "../base/errors";
import { Instant } from "../time/instant";
import { type SavedInterval, elapsedAt, titleOf } from "./interval";
import { END_COLUMNS, START_COLUMNS, TITLE_COLUMN, exactly, isId, numeric, timestamp } from "./rows";
import { storable } from "./rules";

export type IntervalSort = "NAME" | "TITLE" | "LENGTH" | "START" | "END" | "CREATED_AT" | "TIME_LEFT";
export type SortDirection = "ASC" | "DESC";

interface SortKey {
  /** Ends in a unique column, so that the order has no ties. */
  readonly columns: string[];
  /** Missing where only Postgres knows it. */
  valueFor?: (interval: SavedInterval, now: Instant) => string;
  /** The values of the columns. Throws for text that `valueFor` cannot have given. */
  place(value: string, id: string): Sql;
}

const OPEN = "open";

function instantOf(value: string): Instant {
  const instant = /^-?\d{1,21}$/.test(value) ? Instant.fromEpochNanos(BigInt(value)) : undefined;
  if (!instant?.isSupported) throw new RangeError("Not an instant");
  return instant;
}

const placeByNumber = (value: string, id: string): Sql =>
  sql`${numeric(BigInt(value.slice(0, 40)))}, ${id}::uuid`;

const KEYS: Record<IntervalSort, SortKey> = {
  NAME: {
    columns: ["name"],
    valueFor: ({ name }) => name,
    place: (name) => sql`${storable(name, "after")}`,
  },
  TITLE: {
    columns: [TITLE_COLUMN, "id"],
    valueFor: titleOf,
    place: (title, id) => sql`${storable(title, "after")}::text, ${id}::uuid`,
  },
  // The page supplies this column.
  LENGTH: {
    columns: ["length", "id"],
    valueFor(interval, now) {
      const { start, end } = elapsedAt(interval, interval.end ?? now);
      return String(end.nanosSince(start));
    },
    place: placeByNumber,
  },
  // And this one.
  TIME_LEFT: { columns: ["time_left", "id"], place: placeByNumber },
  START: {
    columns: [...START_COLUMNS, "id"],
    valueFor: ({ start }) => String(start.epochNanos),
    place: (value, id) => sql`${exactly(instantOf(value))}, ${id}::uuid`,
  },
  END: {
    columns: [...END_COLUMNS, "id"],
    valueFor: ({ end }) => (end ? String(end.epochNanos) : OPEN),
    place: (value, id) =>
      sql`${value === OPEN ? sql`'infinity'::timestamptz, 0` : exactly(instantOf(value))}, ${id}::uuid`,
  },
  CREATED_AT: {
    columns: ["created_at", "id"],
    valueFor: ({ createdAt }) => String(createdAt.epochNanos),
    place: (value, id) => sql`${timestamp(instantOf(value))}, ${id}::uuid`,
  },
};

/** The same for two inputs that differ only in the order of their fields, or in their nulls. */
function markOf(input: unknown): string {
  const text = JSON.stringify(input ?? null, (_key, value: unknown) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.entries(value)
          .filter(([, each]) => each != null)
          .sort(([a], [b]) => (a < b ? -1 : 1))
      : value,
  );
  return createHash("sha256").update(text).digest("base64url").slice(0, 8);
}

interface Place {
  readonly values: Sql;
  readonly now: Instant | undefined;
}

/** An order, and the stretch of it between two cursors. */
export class Ordering {
  /** What open intervals count up to. A LENGTH or TIME_LEFT cursor carries it, so that they keep their places from page to page. */
  readonly now: Instant;
  /** The condition for rows that lie between the cursors. */
  readonly between: Sql;
  private readonly key: SortKey;
  /** A place under one target means nothing under another. */
  private readonly name: string;

  constructor(
    readonly sort: IntervalSort,
    readonly direction: SortDirection,
    now: Instant,
    readonly cursors: { after?: string | null; before?: string | null },
    target?: object | null,
  ) {
    this.name = sort === "TIME_LEFT" ? `${sort} ${markOf(target)}` : sort;
    this.key = KEYS[sort];
    const [after, before] = [this.placeOf("after"), this.placeOf("before")];
    const beyond = (place: Place | undefined, isGreater: boolean): Sql =>
      place
        ? sql`(${raw(this.key.columns.join(", "))}) ${raw(isGreater ? ">" : "<")} (${place.values})`
        : sql`TRUE`;
    this.between = sql`${beyond(after, direction === "ASC")} AND ${beyond(before, direction !== "ASC")}`;
    this.now = after?.now ?? before?.now ?? now;
  }

  orderBy(isBackwards: boolean): Sql {
    const way = (this.direction === "ASC") === isBackwards ? "DESC" : "ASC";
    return raw(this.key.columns.map((column) => `${column} ${way}`).join(", "));
  }

  cursorOf(interval: SavedInterval, timeLeft: string | undefined): string {
    const parts = [
      this.name,
      this.direction,
      this.key.valueFor?.(interval, this.now) ?? timeLeft,
      interval.id,
    ];
    if (this.sort === "LENGTH" || this.sort === "TIME_LEFT") parts.push(String(this.now.epochNanos));
    return Buffer.from(JSON.stringify(parts)).toString("base64url");
  }

  private placeOf(field: "after" | "before"): Place | undefined {
    const cursor = this.cursors[field];
    if (cursor == null) return undefined;
    try {
      const [sort, direction, value, id, now] = JSON.parse(
        Buffer.from(cursor, "base64url").toString(),
      ) as unknown[];
      if (
        sort === this.name &&
        direction === this.direction &&
        typeof value === "string" &&
        typeof id === "string" &&
        isId(id)
      )
        return {
          values: this.key.place(value, id),
          now: typeof now === "string" ? instantOf(now) : undefined,
        };
    } catch {
      // Refused below, like a cursor of another order.
    }
    const advice = "Pass a cursor from a page with the same sort, direction and target.";
    throw badInput(`${quote(cursor)} is not a cursor for ${this.sort} ${this.direction}. ${advice}`, field);
  }
}
