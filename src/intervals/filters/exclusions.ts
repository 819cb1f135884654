/** Saved intervals whose time is taken out of others: pauses, maintenance, leave. */
import type { Warning } from "../../base/errors";
import { type Meter, overLimit } from "../../base/limits";
import { type Sql, sql } from "../../database/sql";
import { MAX_TAG_LENGTH, checkLabel } from "../rules";
import { type Condition, type Rows, some, sqlOf } from "./condition";

const MAX_EXCLUSIONS = 20;
const EXCLUDES_ALL: Warning = {
  code: "EVERYTHING_EXCLUDED",
  message: "An exclusion has an empty filter, which picks every interval. So nothing was counted.",
};

export interface Exclusion<Filter> {
  readonly filter: Filter;
  readonly sameAttribute?: string | null;
}

/** What a list of exclusions picks, as conditions on `intervals`. */
export interface Exclusions {
  /** Picks what is taken out of every interval. */
  readonly shared: Sql | undefined;
  /** For an attribute's key, picks what is taken out of the intervals that have the same value of it. */
  readonly own: ReadonlyMap<string, Sql>;
}

export interface ExclusionList {
  readonly count: number;
  /** Picks what any of them picks. Those intervals are never counted themselves. */
  readonly any: Condition;
  /** Those of `sameAttribute`. */
  readonly keys: readonly string[];
  on(pauses: Rows): Exclusions;
}

/** Undefined where there are none. */
export function readExclusions<Filter>(
  given: readonly Exclusion<Filter>[] | null | undefined,
  read: (filter: Filter) => Condition,
  meter: Meter,
): ExclusionList | undefined {
  if (!given?.length) return undefined;
  if (given.length > MAX_EXCLUSIONS) throw overLimit(`except may have ${MAX_EXCLUSIONS} exclusions at most.`);
  const byKey = new Map<string | null, Condition[]>();
  for (const { filter, sameAttribute } of given) {
    const condition = read(filter);
    if (condition.verdict) meter.warn?.(EXCLUDES_ALL);
    const key = sameAttribute == null ? null : checkLabel(sameAttribute, MAX_TAG_LENGTH, "sameAttribute");
    byKey.set(key, [...(byKey.get(key) ?? []), condition]);
  }
  const keys = [...byKey.keys()].filter((key) => key !== null);
  return {
    count: given.length,
    keys,
    any: some([...byKey.values()].flat()),
    on(pauses) {
      const picks = (key: string | null): Sql =>
        sql`${pauses.visible ?? sql`TRUE`} AND ${sqlOf(some(byKey.get(key)!), pauses)}`;
      return {
        shared: byKey.has(null) ? picks(null) : undefined,
        own: new Map(keys.map((key) => [key, picks(key)])),
      };
    },
  };
}
