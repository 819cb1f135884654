import type { Client } from "../database/database";
import { type Sql, raw, sql } from "../database/sql";
import type { SavedInterval } from "./interval";
import { type IntervalRow, PACKED_ROW, intervalOf } from "./rows";

const ROWS_AT_ONCE = 500;

/** Every interval that meets the condition, by name and a few at a time. It needs a transaction. */
export async function* scanIntervals(client: Client, where: Sql): AsyncGenerator<SavedInterval[]> {
  await client.$executeRaw(
    sql`DECLARE scan NO SCROLL CURSOR FOR SELECT ${PACKED_ROW} FROM intervals WHERE ${where} ORDER BY name`,
  );
  for (;;) {
    const rows = await client.$queryRaw<IntervalRow[]>(raw(`FETCH ${ROWS_AT_ONCE} FROM scan`));
    if (rows.length === 0) return;
    yield rows.map(intervalOf);
  }
}
