/** Reads an IntervalFilter. */
import { badInput } from "../../base/errors";
import { overLimit } from "../../base/limits";
import { type Sql, sql } from "../../database/sql";
import type { ParseOptions, TimeInput } from "../../parse/options";
import { readRange } from "../../parse/ranges/range";
import type { TimeReader } from "../../parse/time-reader";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import { optionalZone } from "../../time/zones/lookup";
import { UTC, type Zone } from "../../time/zones/zone";
import type { IntervalStatus } from "../interval";
import { IS_OPEN } from "../rows";
import { type LabelFilter, labelConditions } from "./by-label";
import { withLength } from "./by-length";
import {
  containing,
  endingIn,
  exactlyOverlapping,
  inside,
  nearRange,
  overlapping,
  startingIn,
  withStatus,
} from "./by-time";
import { type Condition, STORED, every, narrowed, not, plain, some, sqlOf } from "./condition";
import { type GivenTarget, type Target, readTarget, readTimeLeft } from "./target";
import { withTimeLeft } from "./time-left";

const MAX_DEPTH = 10;
const MAX_INNER_FILTERS = 200;

const RANGES = [
  ["overlaps", overlapping],
  ["containedIn", inside],
  ["startsIn", startingIn],
  ["endsIn", endingIn],
] as const;

export interface TimeLeftFilter {
  target: GivenTarget<IntervalFilter>;
  under?: string | null;
  atLeast?: string | null;
}

export interface IntervalFilter extends LabelFilter {
  open?: boolean | null;
  longerThan?: string | null;
  shorterThan?: string | null;
  status?: IntervalStatus | null;
  overlaps?: string | null;
  containedIn?: string | null;
  startsIn?: string | null;
  endsIn?: string | null;
  contains?: TimeInput | null;
  timeLeft?: TimeLeftFilter | null;
  anyOf?: IntervalFilter[] | null;
  not?: IntervalFilter | null;
  timeZone?: string | null;
  /** That of the outermost filter is for its caller to put in the reader. */
  parse?: ParseOptions | null;
}

/** A filter whose inputs have been read. */
export interface Selection extends Condition {
  /** For the stored intervals. */
  readonly where: Sql;
  /** The range of `overlaps`, with the same selection in a form that leaves the range index out. */
  readonly overlap?: Bounds & { readonly where: Sql };
  readonly now: Instant;
  readonly zone: Zone;
}

/** What a filter takes from those around it. */
interface Place {
  readonly reader: TimeReader;
  readonly zone: Zone | undefined;
  readonly depth: number;
  readonly isInTarget: boolean;
  /** Shared by all the filters inside one. */
  readonly inner: { count: number };
}

const outermost = (reader: TimeReader, zone?: Zone): Place => ({
  reader,
  zone,
  depth: 0,
  isInTarget: false,
  inner: { count: 0 },
});

function innerCondition(filter: IntervalFilter, outer: Place): Condition {
  if (outer.depth === MAX_DEPTH) throw overLimit(`Filters may be nested ${MAX_DEPTH} deep at most.`);
  if (++outer.inner.count > MAX_INNER_FILTERS)
    throw overLimit(`A filter may hold ${MAX_INNER_FILTERS} others at most.`);
  const reader = filter.parse ? outer.reader.withOptions(filter.parse, outer.zone ?? UTC) : outer.reader;
  const zone = optionalZone(filter.timeZone) ?? outer.zone;
  return conditionOf(filter, { ...outer, reader, zone, depth: outer.depth + 1 });
}

function targetAt(given: GivenTarget<IntervalFilter>, place: Place): Target {
  if (place.isInTarget)
    throw badInput("timeLeft cannot be used in a target's own limits or exclusions.", "timeLeft");
  const reader = place.reader.withOptions(undefined, place.zone ?? UTC);
  const within = { ...place, reader, zone: undefined, isInTarget: true };
  return readTarget(given, reader, (filter) => innerCondition(filter, within));
}

function timeLeftCondition(filter: TimeLeftFilter, place: Place): Condition {
  const target = targetAt(filter.target, place);
  const bound = (field: "under" | "atLeast"): bigint | undefined =>
    filter[field] == null
      ? undefined
      : readTimeLeft(filter[field], !!target.schedule, place.reader.meter, field);
  return withTimeLeft(target, bound("under"), bound("atLeast"));
}

function conditionOf(filter: IntervalFilter, place: Place): Condition {
  const { reader, zone } = place;
  const now = reader.now(zone ?? UTC);
  const parts = labelConditions(filter);
  if (filter.open != null) parts.push(plain(filter.open ? IS_OPEN : sql`end_at IS NOT NULL`));
  for (const field of ["longerThan", "shorterThan"] as const)
    if (filter[field] != null) parts.push(withLength(field, filter[field], now, reader.meter));
  if (filter.status) parts.push(plain(withStatus(filter.status, now)));
  for (const [field, test] of RANGES)
    if (filter[field] != null) parts.push(plain(test(readRange(filter[field], zone, reader, field))));
  if (filter.contains != null)
    parts.push(plain(containing(reader.time(filter.contains, zone, "contains").instant)));
  if (filter.timeLeft) parts.push(timeLeftCondition(filter.timeLeft, place));
  if (filter.anyOf) parts.push(some(filter.anyOf.map((each) => innerCondition(each, place))));
  if (filter.not) parts.push(not(innerCondition(filter.not, place)));
  return every(parts);
}

export function select(
  filter: IntervalFilter | null | undefined,
  reader: TimeReader,
  outerZone?: Zone,
): Selection {
  const givenZone = optionalZone(filter?.timeZone) ?? outerZone;
  const zone = givenZone ?? UTC;
  const now = reader.now(zone);
  const rest = conditionOf({ ...filter, overlaps: null }, outermost(reader, givenZone));
  if (filter?.overlaps == null) return { ...rest, where: sqlOf(rest, STORED), now, zone };
  const { start, end } = readRange(filter.overlaps, givenZone, reader, "overlaps");
  const near = nearRange({ start, end });
  const exact = every([rest, plain(exactlyOverlapping({ start, end }))]);
  const where = sqlOf(exact, narrowed(STORED, near));
  return {
    ...every([exact, plain(near)]),
    where: sql`${where} AND ${near}`,
    overlap: { start, end, where },
    now,
    zone,
  };
}

/** For a sort or a field. */
export function selectTarget(given: GivenTarget<IntervalFilter>, reader: TimeReader): Target {
  return targetAt(given, outermost(reader));
}
