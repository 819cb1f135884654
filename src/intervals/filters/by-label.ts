/** Conditions on what an interval is called and marked with. */
import { checkListLength, overLimit } from "../../base/limits";
import { attributeObject } from "../../database/scope";
import { type Sql, anyOf, raw, sql } from "../../database/sql";
import type { Attribute } from "../interval";
import { TITLE_COLUMN, isId, jsonb, textArray } from "../rows";
import { MAX_ATTRIBUTES, MAX_TITLE_LENGTH, checkAttribute, checkTags, normalised } from "../rules";
import { type Condition, NEVER, plain } from "./condition";
import { holdingEveryWord, holdingInName } from "./text-search";

export interface LabelFilter {
  search?: string | null;
  text?: string | null;
  title?: string | null;
  ids?: string[] | null;
  tags?: string[] | null;
  anyTags?: string[] | null;
  withoutTags?: string[] | null;
  attributes?: Attribute[] | null;
  anyAttributes?: Attribute[] | null;
}

function withIds(ids: readonly string[]): Sql {
  checkListLength(ids.length, "ids", "Send them in parts.");
  // Beside `= ANY`, Postgres would parse the list again for each row.
  return sql`id IN (SELECT unnest(${`{${ids.filter(isId).join()}}`}::text::uuid[]))`;
}

function havingEach(attributes: readonly Attribute[]): Sql[] {
  if (attributes.length > MAX_ATTRIBUTES)
    throw overLimit(`A filter may have ${MAX_ATTRIBUTES} attributes at most.`);
  return attributes.map(
    (attribute) => sql`attributes @> ${jsonb(attributeObject([checkAttribute(attribute)]))}`,
  );
}

export function labelConditions(filter: LabelFilter): Condition[] {
  const { search, text, title, ids, tags, anyTags, withoutTags, attributes, anyAttributes } = filter;
  const tests = text ? holdingEveryWord(text) : [];
  if (title != null)
    tests.push(sql`${raw(TITLE_COLUMN)} = ${normalised(title, "title", MAX_TITLE_LENGTH)}::text`);
  if (ids) tests.push(withIds(ids));
  if (tags?.length) tests.push(sql`tags @> ${textArray(checkTags(tags))}`);
  if (anyTags) tests.push(sql`tags && ${textArray(checkTags(anyTags))}`);
  if (withoutTags?.length) tests.push(sql`NOT tags && ${textArray(checkTags(withoutTags))}`);
  tests.push(...havingEach(attributes ?? []));
  if (anyAttributes) tests.push(anyOf(havingEach(anyAttributes)));
  const conditions = tests.map(plain);
  // Every made name has a space in it, so a search for one says nothing.
  if (search)
    conditions.push({ ...plain(holdingInName(search)), verdict: /^\s+$/.test(search) || undefined });
  return [ids, anyTags, anyAttributes].some((list) => list?.length === 0) ? [NEVER] : conditions;
}
