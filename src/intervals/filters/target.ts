/** How much time an interval may take, and which time counts. */

import { type Meter, overLimit } from "../../base/limits";
import { type Sql, join, sql } from "../../database/sql";
import { readDuration, readExactLength, readWorkingLength } from "../../parse/lengths/length";
import type { TimeReader } from "../../parse/time-reader";
import { type WorkSchedule, calendarOf } from "../../schedules/working/schedule";
import { NANOS_PER_DAY } from "../../time/duration";
import type { Instant } from "../../time/instant";
import { UTC } from "../../time/zones/zone";
import { number } from "../counted/nanos";
import { ALWAYS, type Condition, type Rows, every, not, some, sqlOf } from "./condition";
import { type Exclusion, type ExclusionList, readExclusions } from "./exclusions";

const MAX_LIMITS = 100;

export interface GivenTarget<Filter> {
  readonly limits: readonly { readonly filter?: Filter | null; readonly duration: string }[];
  readonly schedule?: WorkSchedule | null;
  readonly except?: readonly Exclusion<Filter>[] | null;
}

export interface Target {
  readonly limits: readonly { readonly condition: Condition; readonly length: bigint }[];
  /** Picks the intervals that have a limit. */
  readonly applies: Condition;
  readonly schedule: WorkSchedule | undefined;
  readonly except: ExclusionList | undefined;
  readonly reader: TimeReader;
  readonly now: Instant;
}

/** An amount of time left, which may be negative. Under a schedule it has no days, since working days differ in length. */
export function readTimeLeft(text: string, isWorking: boolean, meter: Meter, field: string): bigint {
  if (isWorking) return readWorkingLength(text, meter, field);
  const { months, days, nanos } = readDuration(text, meter, field);
  return months === 0 ? BigInt(days) * NANOS_PER_DAY + nanos : readExactLength(text, meter, field);
}

/** The reader gives only its now. So a target means the same in a filter, a sort and a field. */
export function readTarget<Filter>(
  given: GivenTarget<Filter>,
  reader: TimeReader,
  read: (filter: Filter) => Condition,
): Target {
  const [{ meter }, schedule] = [reader, given.schedule ?? undefined];
  if (given.limits.length > MAX_LIMITS) throw overLimit(`A target may have ${MAX_LIMITS} limits at most.`);
  // A bad schedule is refused even if no interval has a limit.
  if (schedule) calendarOf(schedule, UTC, reader);
  const limits = given.limits.map(({ filter, duration }) => {
    if (schedule) readWorkingLength(duration, meter, "duration");
    return {
      condition: filter ? read(filter) : ALWAYS,
      length: readExactLength(duration, meter, "duration"),
    };
  });
  if (limits.slice(0, -1).some(({ condition }) => condition.verdict))
    meter.warn?.({
      code: "UNUSED_LIMIT",
      message: "A limit that matches every interval comes before others, which can never apply. Put it last.",
    });
  const except = readExclusions(given.except, read, meter);
  const applies = every([some(limits.map(({ condition }) => condition)), except ? not(except.any) : ALWAYS]);
  return { limits, applies, schedule, except, reader, now: reader.now(UTC) };
}

/** The limit of a row that the target applies to, in nanoseconds. */
export function limitOf({ limits }: Target, rows: Rows): Sql {
  const cases = limits.map(
    ({ condition, length }) => sql`WHEN ${sqlOf(condition, rows)} THEN ${number(length, "bigint")}`,
  );
  return sql`CASE ${join([...cases, sql`WHEN FALSE THEN 0::bigint`], " ")} END`;
}
