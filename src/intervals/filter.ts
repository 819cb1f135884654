/** Turns an IntervalFilter into SQL. Here an open interval has no end. */
import { type Sql, join, sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import { readRange } from "../parse/range";
import type { TimeReader } from "../parse/time-reader";
import type { Instant } from "../time/instant";
import type { Bounds } from "../time/period";
import { UTC, type Zone } from "../time/zones/zone";
import { optionalZone } from "../time/zones/lookup";
import type { IntervalStatus } from "./interval";
import { END, SPAN, START, exactly, timestamp } from "./rows";
import { checkTags, normalised } from "./rules";

export interface IntervalFilter {
  search?: string | null;
  tags?: string[] | null;
  status?: IntervalStatus | null;
  overlaps?: string | null;
  containedIn?: string | null;
  contains?: TimeInput | null;
  timeZone?: string | null;
}

/** A filter whose inputs have been read. */
export interface Selection {
  readonly where: Sql;
  /** The range of `overlaps`, with the same selection in a form that leaves the range index out. */
  readonly overlap?: Bounds & { readonly where: Sql };
  readonly now: Instant;
  readonly zone: Zone;
}

/** ILIKE folds case by the database's locale, which differs between servers. Spelling out each case does not. */
function anyCasePattern(text: string): string {
  const forms = [...text].map((character) => {
    const upper = character.toUpperCase();
    const cases = new Set([character, character.toLowerCase(), upper, ...(upper === "Σ" ? "σς" : "")]);
    if ([...upper].length === 1) cases.add(upper.toLowerCase());
    if (cases.size > 1) return `(?:${[...cases].join("|")})`;
    return /[!-/:-@[-`{-~]/.test(character) ? `\\${character}` : character;
  });
  return forms.join("");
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

function withStatus(status: IntervalStatus, now: Instant): Sql {
  if (status === "ACTIVE") return containing(now);
  return status === "UPCOMING" ? sql`(${START}) > (${exactly(now)})` : sql`(${END}) <= (${exactly(now)})`;
}

export function select(
  filter: IntervalFilter | null | undefined,
  reader: TimeReader,
  outerZone?: Zone,
): Selection {
  const { search, tags, status, overlaps, containedIn, contains, timeZone } = filter ?? {};
  const givenZone = optionalZone(timeZone) ?? outerZone;
  const zone = givenZone ?? UTC;
  const now = reader.now(zone);
  const conditions = [sql`TRUE`];
  if (search) {
    // Spaces count in a search, so a mark at each end keeps them from being trimmed.
    const text = normalised(`.${search}.`, "search").slice(1, -1);
    conditions.push(sql`name ~ ${anyCasePattern(text)}`);
  }
  if (tags?.length) conditions.push(sql`tags @> ARRAY[${join(checkTags(tags))}]::text[]`);
  if (status) conditions.push(withStatus(status, now));

  if (containedIn != null) conditions.push(inside(readRange(containedIn, givenZone, reader, "containedIn")));
  if (contains != null) conditions.push(containing(reader.time(contains, givenZone, "contains").instant));
  if (overlaps == null) return { where: join(conditions, " AND "), now, zone };
  const { start, end } = readRange(overlaps, givenZone, reader, "overlaps");
  const exact = join([...conditions, exactlyOverlapping({ start, end })], " AND ");
  return {
    where: sql`${exact} AND ${nearRange({ start, end })}`,
    overlap: { start, end, where: exact },
    now,
    zone,
  };
}
