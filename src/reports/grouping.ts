import { type Sql, raw, sql } from "../database/sql";
import { END, START, TITLE_COLUMN, exactly } from "../intervals/rows";
import { checkKey } from "../intervals/rules";
import { badInput } from "../time/errors";
import type { Instant } from "../time/instant";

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

/** The groups' keys, as `key_0, key_1,` and in the clauses that name them. Each is empty where there are no groups. */
export interface Keys {
  readonly columns: Sql;
  readonly groupBy: Sql;
  readonly partition: Sql;
}

export function keysOf(depth: number): Keys {
  const names = Array.from({ length: depth }, (_, index) => keyColumn(index)).join(", ");
  return {
    columns: raw(names ? `${names},` : ""),
    groupBy: raw(`GROUP BY ${names || "()"}`),
    partition: raw(names && `PARTITION BY ${names}`),
  };
}
