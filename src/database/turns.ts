/**
 * Keeps the service's writes from deadlocking, across replicas. A deadlock needs two writes that wait while they hold
 * rows. So a write first tries without waiting, and one that must wait begins again, in turn with the others that do.
 */
import type { RawClient } from "./backend";
import { sql } from "./sql";

/** Any number will do that no other lock uses beside the table's. */
const TURN = sql`7270001, 'intervals'::regclass::oid::int`;

/** Short writes lock their rows in one order, so they can wait side by side. */
export async function shareTurn(client: RawClient): Promise<void> {
  await client.$executeRaw(sql`SELECT pg_advisory_xact_lock_shared(${TURN})`);
}

/** It waits for as long as the writes before it take. */
export async function takeTurn(client: RawClient): Promise<void> {
  await client.$executeRaw(sql`SELECT set_config('lock_timeout', previous, true) FROM (
    SELECT previous, pg_advisory_xact_lock(${TURN}) FROM (
      SELECT previous, set_config('lock_timeout', '0', true) FROM current_setting('lock_timeout') AS previous OFFSET 0) AS lifted
    OFFSET 0) AS locked`);
}
