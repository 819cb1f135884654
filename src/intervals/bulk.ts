/** Creates or replaces many intervals by name, inside the caller's transaction. */
import { v7 as timeOrderedId } from "uuid";
import { CHANGES_CHANNEL } from "../database/backend";
import type { Client } from "../database/database";
import { sql } from "../database/sql";
import type { Instant } from "../time/instant";
import type { IntervalDraft } from "./interval";
import { columnsOf, timestamp } from "./rows";

export interface BulkCounts {
  created: number;
  updated: number;
  unchanged: number;
}

interface Written {
  created: number;
  updated: number;
  createdId: string | null;
  updatedId: string | null;
}

/** Also the most that subscribers hear of one by one. */
const BATCH_SIZE = 1000;

/** A row that is already as given is left alone, so that a retry changes no version and wakes no subscriber. */
async function writeBatch(client: Client, batch: object[], now: Instant): Promise<Written> {
  const [written] = await client.$queryRaw<Written[]>(sql`
    WITH written AS (
      INSERT INTO intervals AS stored
        (id, name, description, tags, start_at, start_nanos, end_at, end_nanos, time_zone, created_at, updated_at)
      SELECT given.*, ${timestamp(now)}, ${timestamp(now)}
      FROM json_to_recordset(${JSON.stringify(batch)}::text::json) AS given (
        id uuid, name text, description text, tags text[],
        "startAt" timestamptz, "startNanos" int, "endAt" timestamptz, "endNanos" int, "timeZone" text)
      ON CONFLICT (name) DO UPDATE SET
        description = excluded.description, tags = excluded.tags, time_zone = excluded.time_zone,
        start_at = excluded.start_at, start_nanos = excluded.start_nanos,
        end_at = excluded.end_at, end_nanos = excluded.end_nanos,
        version = stored.version + 1, updated_at = GREATEST(stored.updated_at, excluded.updated_at)
      WHERE (stored.description, stored.tags, stored.time_zone,
          stored.start_at, stored.start_nanos, stored.end_at, stored.end_nanos)
        IS DISTINCT FROM (excluded.description, excluded.tags, excluded.time_zone,
          excluded.start_at, excluded.start_nanos, excluded.end_at, excluded.end_nanos)
      RETURNING id::text, version = 1 AS is_new)
    SELECT (count(*) FILTER (WHERE is_new))::int AS created, (count(*) FILTER (WHERE NOT is_new))::int AS updated,
      min(id) FILTER (WHERE is_new) AS "createdId", min(id) FILTER (WHERE NOT is_new) AS "updatedId"
    FROM written`);
  return written!;
}

async function announce(client: Client, kind: string, id: string | null, count: number): Promise<void> {
  if (id === null) return;
  await client.$executeRaw(sql`SELECT pg_notify(${CHANGES_CHANNEL}, json_build_object(
    'schema', current_schema(), 'kind', ${kind}::text, 'id', ${id}::text, 'count', ${count}::int)::text)`);
}

export async function saveByName(
  client: Client,
  drafts: readonly IntervalDraft[],
  now: Instant,
): Promise<BulkCounts> {
  const isLarge = drafts.length > BATCH_SIZE;
  if (isLarge) await client.$executeRaw(sql`SELECT set_config('timediff.quiet', 'on', true)`);
  // Two writers that lock names in the same order cannot deadlock.
  const byName = drafts.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const total: Written = { created: 0, updated: 0, createdId: null, updatedId: null };
  for (let from = 0; from < byName.length; from += BATCH_SIZE) {
    const batch = byName
      .slice(from, from + BATCH_SIZE)
      .map((draft) => ({ id: timeOrderedId(), ...columnsOf(draft) }));
    const written = await writeBatch(client, batch, now);
    total.created += written.created;
    total.updated += written.updated;
    total.createdId ??= written.createdId;
    total.updatedId ??= written.updatedId;
  }
  if (isLarge) {
    await announce(client, "CREATED", total.createdId, total.created);
    await announce(client, "UPDATED", total.updatedId, total.updated);
  }
  return {
    created: total.created,
    updated: total.updated,
    unchanged: drafts.length - total.created - total.updated,
  };
}
