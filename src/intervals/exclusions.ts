/** Saved intervals whose time is taken out of others: pauses, maintenance, leave. */
import { type Sql, anyOf, sql } from "../database/sql";
import type { Warning } from "../base/errors";
import { type Meter, overLimit } from "../base/limits";
import type { IntervalFilter, Selection } from "./filter";
import { MAX_TAG_LENGTH, checkLabel } from "./rules";

const MAX_EXCLUSIONS = 20;
const EXCLUDES_ALL: Warning = {
  code: "EVERYTHING_EXCLUDED",
  message: "An exclusion has an empty filter, which picks every interval. So nothing was counted.",
};

export interface Exclusion<Filter = IntervalFilter> {
  readonly filter: Filter;
  readonly sameAttribute?: string | null;
}

/** A list of exclusions, as conditions on `intervals`. */
export interface Exclusions {
  readonly count: number;
  /** Picks what any of them picks. Those intervals are never counted themselves. */
  readonly any: Sql;
  /** Picks what is taken out of every interval. */
  readonly shared: Sql | undefined;
  /** For an attribute's key, picks what is taken out of the intervals that have the same value of it. */
  readonly own: ReadonlyMap<string, Sql>;
}

/** Undefined where there are none. */
export function readExclusions<Filter>(
  given: readonly Exclusion<Filter>[] | null | undefined,
  select: (filter: Filter) => Selection,
  meter: Meter,
): Exclusions | undefined {
  if (!given?.length) return undefined;
  if (given.length > MAX_EXCLUSIONS) throw overLimit(`except may have ${MAX_EXCLUSIONS} exclusions at most.`);
  const all = given.map(({ filter, sameAttribute }) => {
    const { where, isEverything } = select(filter);
    if (isEverything) meter.warn?.(EXCLUDES_ALL);
    const key = sameAttribute == null ? null : checkLabel(sameAttribute, MAX_TAG_LENGTH, "sameAttribute");
    return { key, where: sql`(${where})` };
  });
  const withKey = (wanted: string | null): Sql =>
    anyOf(all.filter(({ key }) => key === wanted).map(({ where }) => where));
  return {
    count: all.length,
    any: anyOf(all.map(({ where }) => where)),
    shared: all.some(({ key }) => key === null) ? withKey(null) : undefined,
    own: new Map(all.flatMap(({ key }) => (key === null ? [] : [[key, withKey(key)]]))),
  };
}
