/** Turns an IntervalFilter into SQL. Here an open interval has no end. */
import { attributeObject } from "../database/scope";
import { type Sql, anyOf, join, raw, sql } from "../database/sql";
import { readExactLength } from "../parse/lengths/length";
import type { TimeInput } from "../parse/options";
import { readRange } from "../parse/ranges/range";
import type { TimeReader } from "../parse/time-reader";
import type { Instant } from "../time/instant";
import { checkListLength, overLimit } from "../base/limits";
import type { Bounds } from "../time/period";
import { UTC, type Zone } from "../time/zones/zone";
import { optionalZone } from "../time/zones/lookup";
import type { Attribute, IntervalStatus } from "./interval";
import {
  CLOSED_LENGTH,
  END,
  IS_OPEN,
  SPAN,
  START,
  TITLE_COLUMN,
  exactly,
  isId,
  jsonb,
  numeric,
  openLength,
  textArray,
  timestamp,
} from "./rows";
import { MAX_ATTRIBUTES, MAX_TITLE_LENGTH, checkAttribute, checkTags, normalised } from "./rules";
import { holdingEveryWord, holdingInName } from "./text-search";

export interface IntervalFilter {
  search?: string | null;
  text?: string | null;
  title?: string | null;
  ids?: string[] | null;
  tags?: string[] | null;
  anyTags?: string[] | null;
  withoutTags?: string[] | null;
  attributes?: Attribute[] | null;
  anyAttributes?: Attribute[] | null;
  open?: boolean | null;
  longerThan?: string | null;
  shorterThan?: string | null;
  status?: IntervalStatus | null;
  overlaps?: string | null;
  containedIn?: string | null;
  startsIn?: string | null;
  contains?: TimeInput | null;
  timeZone?: string | null;
}

/** A filter whose inputs have been read. */
export interface Selection {
  readonly where: Sql;
  /** The range of `overlaps`, with the same selection in a form that leaves the range index out. */
  readonly overlap?: Bounds & { readonly where: Sql };
  /** No condition was given. */
  readonly isEverything: boolean;
  readonly now: Instant;
  readonly zone: Zone;
}

// The range test finds candidates on the index. The row comparisons are exact to the nanosecond.
function containing(instant: Instant): Sql {
  return sql`${SPAN} @> ${timestamp(instant)} AND (${START}) <= (${exactly(instant)}) AND (${END}) > (${exactly(instant)})`;
}

function nearRange({ start, end }: Bounds): Sql {
  return sql`${SPAN} && tstzrange(${timestamp(start)}, ${timestamp(end)}, '[]')`;
}

function exactlyOverlapping({ start, end }: Bounds): Sql {
  return sql`(${START}) < (${exactly(end)}) AND (${END}) > (${exactly(start)})`;
}

export function overlapping(range: Bounds): Sql {
  return sql`${nearRange(range)} AND ${exactlyOverlapping(range)}`;
}

function inside({ start, end }: Bounds): Sql {
  return sql`(${START}) >= (${exactly(start)}) AND start_at <= ${timestamp(end)} AND (${END}) <= (${exactly(end)})`;
}

export function startingIn({ start, end }: Bounds): Sql {
  return sql`(${START}) >= (${exactly(start)}) AND (${START}) < (${exactly(end)}) AND start_at <= ${timestamp(end)}`;
}

function withStatus(status: IntervalStatus, now: Instant): Sql {
  if (status === "ACTIVE") return containing(now);
  return status === "UPCOMING" ? sql`(${START}) > (${exactly(now)})` : sql`(${END}) <= (${exactly(now)})`;
}

function withIds(ids: readonly string[]): Sql {
  checkListLength(ids.length, "ids", "Send them in parts.");
  return sql`id = ANY (${`{${ids.filter(isId).join()}}`}::text::uuid[])`;
}

function withLength(comparison: ">" | "<", length: bigint, now: Instant): Sql {
  const than = sql`${raw(comparison)} ${numeric(length)}`;
  return sql`(${CLOSED_LENGTH} ${than} OR (${IS_OPEN} AND ${openLength(now)} ${than}))`;
}

function havingEach(attributes: readonly Attribute[]): Sql[] {
  if (attributes.length > MAX_ATTRIBUTES)
    throw overLimit(`A filter may have ${MAX_ATTRIBUTES} attributes at most.`);
  return attributes.map(
    (attribute) => sql`attributes @> ${jsonb(attributeObject([checkAttribute(attribute)]))}`,
  );
}

/** The conditions on what an interval is called and marked with. */
function labelConditions({
  search,
  text,
  title,
  ids,
  tags,
  anyTags,
  withoutTags,
  attributes,
  anyAttributes,
}: IntervalFilter): Sql[] {
  const conditions = text ? holdingEveryWord(text) : [];
  if (search) conditions.push(holdingInName(search));
  if (title != null)
    conditions.push(sql`${raw(TITLE_COLUMN)} = ${normalised(title, "title", MAX_TITLE_LENGTH)}::text`);
  if (ids) conditions.push(withIds(ids));
  if (tags?.length) conditions.push(sql`tags @> ${textArray(checkTags(tags))}`);
  if (anyTags) conditions.push(sql`tags && ${textArray(checkTags(anyTags))}`);
  if (withoutTags?.length) conditions.push(sql`NOT tags && ${textArray(checkTags(withoutTags))}`);
  conditions.push(...havingEach(attributes ?? []));
  if (anyAttributes) conditions.push(anyOf(havingEach(anyAttributes)));
  return conditions;
}

export function select(
  filter: IntervalFilter | null | undefined,
  reader: TimeReader,
  outerZone?: Zone,
): Selection {
  const { open, longerThan, shorterThan, status, overlaps, containedIn, startsIn, contains, timeZone } =
    filter ?? {};
  const givenZone = optionalZone(timeZone) ?? outerZone;
  const zone = givenZone ?? UTC;
  const now = reader.now(zone);
  const conditions = [sql`TRUE`, ...labelConditions(filter ?? {})];
  if (open != null) conditions.push(open ? IS_OPEN : sql`end_at IS NOT NULL`);
  if (longerThan != null)
    conditions.push(withLength(">", readExactLength(longerThan, reader.meter, "longerThan"), now));
  if (shorterThan != null)
    conditions.push(withLength("<", readExactLength(shorterThan, reader.meter, "shorterThan"), now));
  if (status) conditions.push(withStatus(status, now));

  if (containedIn != null) conditions.push(inside(readRange(containedIn, givenZone, reader, "containedIn")));
  if (startsIn != null) conditions.push(startingIn(readRange(startsIn, givenZone, reader, "startsIn")));
  if (contains != null) conditions.push(containing(reader.time(contains, givenZone, "contains").instant));
  // Every made name has a space in it, so a search for one says nothing either.
  const isEverything = conditions.length === (/^\s+$/.test(filter?.search ?? "") ? 2 : 1);
  if (overlaps == null) return { where: join(conditions, " AND "), isEverything, now, zone };
  const { start, end } = readRange(overlaps, givenZone, reader, "overlaps");
  const exact = join([...conditions, exactlyOverlapping({ start, end })], " AND ");
  return {
    where: sql`${exact} AND ${nearRange({ start, end })}`,
    overlap: { start, end, where: exact },
    isEverything: false,
    now,
    zone,
  };
}
