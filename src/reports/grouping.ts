import { type Sql, raw, sql } from "../database/sql";
import { END, START, TITLE_COLUMN, exactly } from "../intervals/rows";
import { INTERVAL_STATUSES } from "../intervals/interval";
import { MAX_PAGE_SIZE } from "../intervals/page";
import { MAX_TITLE_LENGTH, checkKey, normalised, storable } from "../intervals/rules";
import { badInput, quote } from "../base/errors";
import type { Instant } from "../time/instant";
import { overLimit } from "../base/limits";

export type GroupBy = "TITLE" | "TAG" | "ATTRIBUTE" | "STATUS";
export type GroupKey = string | null;

export interface Grouping {
  readonly by: GroupBy;
  readonly attribute?: string | null;
}

export function checkGrouping({ by, attribute }: Grouping): Grouping {
  if ((by === "ATTRIBUTE") !== (attribute != null))
    throw badInput("by: ATTRIBUTE and attribute go together. Give both, or neither.", "attribute");
  return { by, attribute: attribute == null ? null : checkKey(attribute) };
}

/** Each level of tags multiplies the rows by up to a hundred. */
const MAX_LEVELS_OF_TAGS = 2;

export function nested(outer: readonly Grouping[], inner: Grouping): Grouping[] {
  const groupings = [...outer, inner];
  if (groupings.filter(({ by }) => by === "TAG").length > MAX_LEVELS_OF_TAGS)
    throw overLimit("Groups may be nested by tag twice at most.");
  return groupings;
}

/** An SQL client can store a tag twice, or NULL as one. */
const DISTINCT_TAGS = sql`CASE WHEN cardinality(tags) < 2 THEN tags ELSE ARRAY(SELECT DISTINCT unnest(tags)) END`;

/** The key of a row of `intervals`, and the join that it needs. An interval comes once for each of its tags. */
export function keyOf({ by, attribute }: Grouping, depth: number, now: Instant): { key: Sql; join: Sql } {
  const tag = raw(`tag_${depth}`);
  const keys = {
    TITLE: () => raw(TITLE_COLUMN),
    TAG: () => tag,
    ATTRIBUTE: () => sql`attributes ->> ${attribute}::text`,
    STATUS: () =>
      sql`CASE WHEN (${START}) > (${exactly(now)}) THEN 'UPCOMING' WHEN (${END}) > (${exactly(now)}) THEN 'ACTIVE' ELSE 'ENDED' END`,
  };
  return {
    key: sql`(${keys[by]()}) COLLATE "C"`,
    join:
      by === "TAG" ? sql`LEFT JOIN LATERAL unnest(${DISTINCT_TAGS}) AS ${tag} ON ${tag} IS NOT NULL` : sql``,
  };
}

export function keyColumn(depth: number): string {
  return `key_${depth}`;
}

/** Keys that a caller lists, as they are stored. */
export function checkKeys(keys: readonly string[], { by }: Grouping): string[] {
  if (keys.length > MAX_PAGE_SIZE) throw overLimit("keys may list 1,000 groups at most.");
  return keys.map((key) => {
    if (by === "STATUS" && !(INTERVAL_STATUSES as readonly string[]).includes(key))
      throw badInput(`${quote(key)} is not a status. They are ${INTERVAL_STATUSES.join(", ")}.`, "keys");
    return by === "ATTRIBUTE" ? storable(key, "keys") : normalised(key, "keys", MAX_TITLE_LENGTH);
  });
}
