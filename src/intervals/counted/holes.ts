/**
 * The time that exclusions take out. Joining intervals to exclusions would cost their product. So the
 * exclusions are merged into sorted arrays of holes, in which a binary search tells how much was lost by any time.
 *
 * - `shared_holes` is one row: the holes in every interval. Like closing hours, they only stop the clock that counts.
 * - `own_holes` has a row for each `owner`, which is an interval's values of the attributes in `sameAttribute`.
 */
import { type Sql, join, raw, sql } from "../../database/sql";
import type { Exclusions } from "../filters/exclusions";
import { type Keys, keysOf } from "./keys";
import { type NanosType, packed, unpacked } from "./nanos";
import type { Frame } from "./frame";
import { flattened, timed, timedPauses, withWorked } from "./times";

/** For each hole, `packed`: its ends, the time counted by its end, and how much of that it and those before it take out. */
export type Holes = (array: "starts" | "ends" | "counted_ends" | "losses") => Sql;

export const SHARED: Holes = (array) => raw(`(SELECT ${array} FROM shared_holes)`);
/** In a statement on `besideOwnHoles`. */
export const OWN: Holes = (array) => raw(`holes.${array}`);

function countUpTo(time: Sql, array: Sql, type: NanosType): Sql {
  return sql`width_bucket(${packed(time, type)}, ${array})`;
}

/** What the holes have taken out by a time. `counted` is the time that would have counted by then without them. */
export function lostBy(holes: Holes, time: Sql, counted: Sql, type: NanosType): Sql {
  const last = countUpTo(time, holes("starts"), type);
  const ofLast = (array: "counted_ends" | "losses"): Sql => unpacked(sql`(${holes(array)})[${last}]`, type);
  return sql`COALESCE(${ofLast("losses")} - GREATEST(0, ${ofLast("counted_ends")} - ${counted}), 0)`;
}

/** The places of the first and last hole that a row's times meet. Where they meet none, the last is before the first. */
export function holesMet(holes: Holes, type: NanosType): { first: Sql; last: Sql } {
  return {
    first: sql`${countUpTo(sql`start_time`, holes("ends"), type)} + 1`,
    last: countUpTo(sql`end_time`, holes("starts"), type),
  };
}

/** The arrays of those holes' ends. */
export function endsMet(holes: Holes, type: NanosType): { starts: Sql; ends: Sql } {
  const { first, last } = holesMet(holes, type);
  const slice = (array: "starts" | "ends"): Sql => sql`(${holes(array)})[${first} : ${last}]`;
  return { starts: slice("starts"), ends: slice("ends") };
}

/** Adds `counted_start` and `counted_end`: the working time up to each end, less the shared holes. */
export function withCounted(rows: Sql, frame: Frame): Sql {
  if (!frame.except?.shared) return withWorked(rows, frame);
  const [start, end] = ["start", "end"].map((side) => {
    const worked = raw(`worked_${side}`);
    return sql`${worked} - ${lostBy(SHARED, raw(`${side}_time`), worked, frame.type)}`;
  });
  return sql`SELECT *, ${start} AS counted_start, ${end} AS counted_end
    FROM (${withWorked(rows, frame, "worked")}) AS worked`;
}

export const valueOf = (key: string): Sql => sql`(attributes ->> ${key}::text) COLLATE "C"`;

/** Of an `owner` that has several. */
export const valueInOwner = (index: number): Sql => sql`owner::json ->> ${raw(`${index}`)}`;

/** A column for a row of `intervals`. */
export function ownerColumn(except: Exclusions | undefined): Sql {
  const values = [...(except?.own.keys() ?? [])].map(valueOf);
  if (values.length === 0) return sql`NULL AS owner`;
  return sql`${values.length === 1 ? values[0] : sql`json_build_array(${join(values)})::text COLLATE "C"`} AS owner`;
}

/**
 * Keeps every row of the first table. It is a full join because Postgres never plans one as a nested loop, which it would
 * choose whenever it guessed that a filter picks few rows. Its result must be put behind OFFSET 0 to stay one.
 */
function leftJoin(rows: Sql, other: Sql, condition: Sql): Sql {
  return sql`(SELECT *, TRUE AS is_left FROM (${rows}) AS unmarked OFFSET 0) AS rows
    FULL JOIN ${other} ON ${condition} WHERE COALESCE(is_left, FALSE)`;
}

/** Selects from `rows`, which have an `owner`, and from that owner's `holes`, which are null where it has none. */
export function besideOwnHoles(columns: Sql, rows: Sql): Sql {
  return sql`SELECT ${columns} FROM ${leftJoin(rows, sql`own_holes AS holes`, sql`rows.owner = holes.its_owner`)} OFFSET 0`;
}

/** The exclusions of each owner. With several attributes, it takes those holes of each value that its intervals meet. */
function ownExclusions(frame: Frame, except: Exclusions): Sql {
  const { type } = frame;
  const withValue = [...except.own].map(([key, where]) =>
    timedPauses(frame, where, sql`${valueOf(key)} AS value`),
  );
  if (withValue.length === 1)
    return sql`SELECT value AS owner, start_time, end_time FROM (${withValue[0]}) AS excluded`;
  const counted = timed(frame, ownerColumn(except));
  const { starts, ends } = endsMet(OWN, type);
  const [start, end] = [starts, ends].map((array) => unpacked(sql`unnest(${array})`, type));
  const forOwners = withValue.map((excluded, index) => {
    const stretches = sql`SELECT *, ${valueInOwner(index)} AS its_value FROM stretches`;
    const holes = arraysOf(excluded, keysOf("value"), (rows) => withWorked(rows, frame), type);
    return sql`(SELECT owner, ${start} AS start_time, ${end} AS end_time
      FROM ${leftJoin(stretches, sql`(${holes}) AS holes`, sql`value = its_value`)} OFFSET 0)`;
  });
  return sql`WITH stretches AS MATERIALIZED (${flattened(sql`(${counted}) AS counted`, keysOf("owner"))})
    SELECT * FROM (${join(forOwners, " UNION ALL ")}) AS excluded`;
}

/** The arrays of `Holes`. A multirange merges the exclusions, and gives them back in order. */
function arraysOf(
  excluded: Sql,
  { columns, groupBy }: Keys,
  count: (rows: Sql) => Sql,
  type: NanosType,
): Sql {
  const range = raw(type === "bigint" ? "int8range" : "numrange");
  const holes = sql`SELECT lower(hole) AS start_time, upper(hole) AS end_time FROM (SELECT unnest(merged) AS hole) AS each`;
  const all = (column: string): Sql => sql`array_agg(${packed(raw(column), type)})`;
  return sql`SELECT ${columns} arrays.*
    FROM (SELECT ${columns} range_agg(${range}(start_time, end_time)) AS merged FROM (${excluded} OFFSET 0) AS excluded ${groupBy}) AS owners,
    LATERAL (
      SELECT ${all("start_time")} AS starts, ${all("end_time")} AS ends, ${all("counted_end")} AS counted_ends, ${all("loss")} AS losses
      FROM (SELECT *, (sum(counted_end - counted_start) OVER (ROWS UNBOUNDED PRECEDING))::${raw(type)} AS loss
        FROM (${count(holes)}) AS counted) AS summed) AS arrays`;
}

/** Lets a statement read the two tables, and any others, which may read the first. Postgres builds only those that it does read. */
export function withHoles(statement: Sql, frame: Frame, ...others: Sql[]): Sql {
  const { except, type } = frame;
  const tables = [...others];
  if (except?.shared) {
    const excluded = timedPauses(frame, except.shared);
    const arrays = arraysOf(excluded, keysOf(), (rows) => withWorked(rows, frame), type);
    tables.unshift(sql`shared_holes AS MATERIALIZED (${arrays})`);
  }
  if (except?.own.size) {
    const excluded = ownExclusions(frame, except);
    const arrays = arraysOf(excluded, keysOf("owner"), (rows) => withCounted(rows, frame), type);
    tables.push(sql`own_holes (its_owner) AS (${arrays})`);
  }
  return tables.length > 0 ? sql`WITH ${join(tables)} SELECT * FROM (${statement}) AS answer` : statement;
}
