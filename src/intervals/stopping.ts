/** Ending open intervals: one by itself, or all that a filter selects to make way for the next. */
import type { Client } from "../database/database";
import { EVERY_INTERVAL } from "../database/scoped-client";
import { sql } from "../database/sql";
import type { TimeInput } from "../parse/options";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../base/errors";
import { Instant, later } from "../time/instant";
import { zoneNamed } from "../time/zones/lookup";
import type { Selection } from "./filters/filter";
import { refuseEmptyFilter } from "./guard";
import type { SavedInterval } from "./interval";
import {
  IS_OPEN,
  type IntervalRow,
  PACKED_ROW,
  START,
  exactly,
  intervalOf,
  timeColumn,
  timestamp,
} from "./rows";
import { stoppedAt } from "./moved-ends";
import { checkOrder } from "./rules";

/** Where `stopInterval` leaves the end. A stop that was sent before, or by another device, leaves it where it is. */
export function endOnStopping(
  { name, start, end, timeZone, updatedAt }: SavedInterval,
  at: TimeInput | null | undefined,
  reader: TimeReader,
  now: Instant,
): Instant {
  // The clock may have stepped back since the start.
  const wanted = at == null ? later(start, now) : stoppedAt(at, start, zoneNamed(timeZone), reader);
  if (!end) {
    checkOrder(start, wanted);
    return wanted;
  }
  // The other stop may have read the clock after this one did.
  const isOver = !later(now, updatedAt).isBefore(end);
  if (end.equals(wanted) || (isOver && (at == null || at === "now"))) return end;
  throw badInput(`${quote(name)} already ends at ${end.toString()}. Use updateInterval to move its end.`);
}

/**
 * Waits until no other switch is under way, and gives the time to take as now. One that went first may have read the
 * clock later, or on a replica whose clock is ahead, and its interval cannot end before it starts.
 */
export async function takeTurnToSwitch(client: Client, now: Instant): Promise<Instant> {
  // One turn serves all filters, since two different ones can select the same timer.
  await client.$executeRaw(sql`SELECT pg_advisory_xact_lock(7270002, 'intervals'::regclass::oid::int)`);
  const [newest] = await client.$queryRaw<{ at: number | null }[]>(sql`
    SELECT ${timeColumn("max(created_at)", "at")} FROM intervals
    WHERE end_at IS NULL AND created_at BETWEEN ${timestamp(now)} AND ${timestamp(now)} + interval '1 minute'`);
  return newest!.at === null ? now : later(now, Instant.fromEpochMillis(newest!.at));
}

export async function stopAll(
  client: Client,
  selection: Selection,
  end: Instant,
  now: Instant,
): Promise<void> {
  refuseEmptyFilter(
    selection,
    "An empty filter would stop every open interval. Write { open: true } if you mean that.",
    "stopping",
  );
  const [late] = await client.$queryRaw<IntervalRow[]>(sql`
    WITH running AS MATERIALIZED (SELECT * FROM ${EVERY_INTERVAL}
      WHERE ${IS_OPEN} AND ${selection.where} AND ${client.scope.writable()} ORDER BY name FOR UPDATE OF intervals),
    stopped AS (
      UPDATE intervals SET (end_at, end_nanos) = (${exactly(end)}),
        version = version + 1, updated_at = GREATEST(updated_at, ${timestamp(now)})
      WHERE id = ANY (ARRAY(SELECT id FROM running WHERE (${START}) <= (${exactly(end)}))))
    SELECT ${PACKED_ROW} FROM running WHERE (${START}) > (${exactly(end)}) LIMIT 1`);
  if (!late) return;
  const { name, start } = intervalOf(late);
  throw new TimediffError(
    "END_BEFORE_START",
    `${quote(name)} cannot be stopped at ${end.toString()}, since it starts at ${start.toString()}. ` +
      "Nothing was changed. Start later, or leave it out of stopping.",
    "start",
  );
}
