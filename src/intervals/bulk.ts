/** Changes or deletes all that a filter selects and the caller may change. Postgres does it in one statement, whatever their number. */
import type { Client, Database } from "../database/database";
import { attributeObject } from "../database/scope";
import { EVERY_INTERVAL } from "../database/scoped-client";
import { type Sql, raw, sql } from "../database/sql";
import { TimediffError, badInput, quote } from "../base/errors";
import type { Instant } from "../time/instant";
import { overLimit } from "../base/limits";
import type { Selection } from "./filters/filter";
import { refuseEmptyFilter } from "./guard";
import { type Edit, currentEdit } from "./history/edits";
import type { Attribute } from "./interval";
import { UNDER_RULES } from "./overlaps/clashes";
import { jsonb, tagsIn, textArray, timestamp } from "./rows";
import { MAX_ATTRIBUTES, MAX_TAGS, checkAttributes, checkKey, checkTags, checkTitle } from "./rules";

export interface BulkPatch {
  title?: string | null;
  addTags?: string[] | null;
  removeTags?: string[] | null;
  setAttributes?: Attribute[] | null;
  removeAttributes?: string[] | null;
}

export interface BulkTarget {
  readonly selection: Selection;
  readonly expectedCount?: number | null;
}

interface Outcome {
  matched: number;
  /** The name of an interval that now has too many tags or attributes. */
  overfull?: string | null;
}

function refuseBoth(added: string[], removed: string[], what: string): void {
  const both = added.find((each) => removed.includes(each));
  if (both !== undefined) throw badInput(`The ${what} ${quote(both)} is both added and removed. Choose one.`);
}

/** The new title, tags and attributes, as expressions on the old. */
function patchedColumns(patch: BulkPatch): Sql {
  const [added, removed] = [checkTags(patch.addTags), checkTags(patch.removeTags)];
  const attributes = checkAttributes(patch.setAttributes);
  const removedKeys = (patch.removeAttributes ?? []).map(checkKey);
  refuseBoth(added, removed, "tag");
  refuseBoth(
    attributes.map(({ key }) => key),
    removedKeys,
    "attribute",
  );
  const title = patch.title == null ? sql`title` : sql`${checkTitle(patch.title)}::text`;
  const tags =
    added.length + removed.length === 0
      ? sql`tags`
      : sql`ARRAY(SELECT tag FROM unnest(${tagsIn("tags")}) AS tag WHERE tag <> ALL (${textArray(removed)})
          UNION ALL SELECT tag FROM unnest(${textArray(added)}) AS tag WHERE tag <> ALL (${tagsIn("tags")}))`;
  return sql`${title}, ${tags}, (attributes - ${textArray(removedKeys)}) || ${jsonb(attributeObject(attributes))}`;
}

function apply(
  database: Database,
  { selection, expectedCount }: BulkTarget,
  statement: Sql,
): Promise<Edit | null> {
  if (expectedCount == null)
    refuseEmptyFilter(
      selection,
      "This filter has no condition, so it selects every interval. Give their number as expectedCount if you mean that.",
      "expectedCount",
    );
  return database.write(
    async (client: Client) => {
      const [outcome] = await client.$queryRaw<Outcome[]>(statement);
      const { matched, overfull } = outcome!;
      if (expectedCount != null && matched !== expectedCount) {
        const message = `The filter selects ${matched} intervals, not ${expectedCount}. Nothing was changed.`;
        throw new TimediffError("VERSION_CONFLICT", message, "expectedCount");
      }
      if (overfull != null)
        throw overLimit(
          `${quote(overfull)} would have over ${MAX_TAGS} tags or ${MAX_ATTRIBUTES} attributes. Nothing was changed.`,
        );
      return currentEdit(client);
    },
    { ...UNDER_RULES, isBulk: true },
  );
}

export function updateIntervals(
  database: Database,
  target: BulkTarget,
  patch: BulkPatch,
  now: Instant,
): Promise<Edit | null> {
  const columns = patchedColumns(patch);
  const isOverfull = raw(
    `cardinality(tags) > ${MAX_TAGS} OR jsonb_array_length(jsonb_path_query_array(attributes, '$.*')) > ${MAX_ATTRIBUTES}`,
  );
  return apply(
    database,
    target,
    sql`
    WITH matched AS MATERIALIZED (SELECT id FROM ${EVERY_INTERVAL}
      WHERE ${target.selection.where} AND ${database.scope.writable()} ORDER BY name FOR UPDATE OF intervals),
    changed AS (
      UPDATE intervals SET (title, tags, attributes) = (${columns}),
        version = version + 1, updated_at = GREATEST(updated_at, ${timestamp(now)})
      WHERE id IN (SELECT id FROM matched) AND (title, tags, attributes) IS DISTINCT FROM (${columns})
      RETURNING CASE WHEN ${isOverfull} THEN name END AS overfull)
    SELECT (SELECT count(*)::int FROM matched) AS matched, (SELECT min(overfull) FROM changed) AS overfull`,
  );
}

export function deleteIntervals(database: Database, target: BulkTarget): Promise<Edit | null> {
  return apply(
    database,
    target,
    sql`WITH gone AS (DELETE FROM intervals WHERE ${target.selection.where} AND ${database.scope.writable()} RETURNING 1)
    SELECT count(*)::int AS matched FROM gone`,
  );
}
