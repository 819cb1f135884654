/** Sort orders and their cursors. A cursor holds a place in the order, so it outlives the row it came from. */
import { type Sql, raw, sql } from "../database/sql";
import { badInput, quote } from "../time/errors";
import { Instant } from "../time/instant";
import type { SavedInterval } from "./interval";
import { END_COLUMNS, START_COLUMNS, exactly, isId, timestamp } from "./rows";
import { storable } from "./rules";

export type IntervalSort = "NAME" | "START" | "END" | "CREATED_AT";
export type SortDirection = "ASC" | "DESC";

interface SortKey {
  /** Ends in a unique column, so that the order has no ties. */
  readonly columns: string[];
  valueOf(interval: SavedInterval): string;
  /** The values of the columns. Throws for text that `valueOf` cannot have given. */
  place(value: string, id: string): Sql;
}

const OPEN = "open";

function instantOf(value: string): Instant {
  const instant = /^-?\d{1,21}$/.test(value) ? Instant.fromEpochNanos(BigInt(value)) : undefined;
  if (!instant?.isSupported) throw new RangeError("Not an instant");
  return instant;
}

const KEYS: Record<IntervalSort, SortKey> = {
  NAME: {
    columns: ["name"],
    valueOf: ({ name }) => name,
    place: (name) => sql`${storable(name, "after")}`,
  },
  START: {
    columns: [...START_COLUMNS, "id"],
    valueOf: ({ start }) => String(start.epochNanos),
    place: (value, id) => sql`${exactly(instantOf(value))}, ${id}::uuid`,
  },
  END: {
    columns: [...END_COLUMNS, "id"],
    valueOf: ({ end }) => (end ? String(end.epochNanos) : OPEN),
    place: (value, id) =>
      sql`${value === OPEN ? sql`'infinity'::timestamptz, 0` : exactly(instantOf(value))}, ${id}::uuid`,
  },
  CREATED_AT: {
    columns: ["created_at", "id"],
    valueOf: ({ createdAt }) => String(createdAt.epochNanos),
    place: (value, id) => sql`${timestamp(instantOf(value))}, ${id}::uuid`,
  },
};

export class Ordering {
  private readonly key: SortKey;

  constructor(
    readonly sort: IntervalSort,
    readonly direction: SortDirection,
  ) {
    this.key = KEYS[sort];
  }

  get orderBy(): Sql {
    return raw(
      this.key.columns.map((column) => `${column} ${this.direction === "ASC" ? "ASC" : "DESC"}`).join(", "),
    );
  }

  cursorOf(interval: SavedInterval): string {
    const parts = [this.sort, this.direction, this.key.valueOf(interval), interval.id];
    return Buffer.from(JSON.stringify(parts)).toString("base64url");
  }

  /** The condition for rows that come after the cursor. */
  after(cursor: string): Sql {
    const place = this.placeOf(cursor);
    if (!place) {
      const advice = "Pass a cursor from a page with the same sort and direction.";
      throw badInput(
        `${quote(cursor)} is not a cursor for ${this.sort} ${this.direction}. ${advice}`,
        "after",
      );
    }
    return sql`(${raw(this.key.columns.join(", "))}) ${raw(this.direction === "ASC" ? ">" : "<")} (${place})`;
  }

  private placeOf(cursor: string): Sql | undefined {
    try {
      const [sort, direction, value, id] = JSON.parse(
        Buffer.from(cursor, "base64url").toString(),
      ) as unknown[];
      if (sort !== this.sort || direction !== this.direction) return undefined;
      return typeof value === "string" && typeof id === "string" && isId(id)
        ? this.key.place(value, id)
        : undefined;
    } catch {
      return undefined;
    }
  }
}
