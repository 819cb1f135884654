/** Postgres refuses a clash at the commit, in words that name no interval. This finds out what clashed. */
import type { Client } from "../../database/database";
import { EVERY_INTERVAL } from "../../database/scoped-client";
import { type Sql, raw, sql } from "../../database/sql";
import { TimediffError, quote } from "../../base/errors";
import { CURRENT_EDIT, type ChangeKind } from "../history/edits";
import type { IntervalDraft, SavedInterval } from "../interval";
import { type IntervalRow, PACKED_ROW, intervalOf } from "../rows";
import { type OverlapRule, claimedValue, clashingWith, isUnder, valueIn } from "./claims";
import { storedRules } from "./constraints";

export class Overlap extends TimediffError {
  constructor(
    message: string,
    /** The other interval's id. There is none for one that the caller cannot see, or that the same write would have created. */
    readonly conflict: string | undefined,
  ) {
    super("OVERLAP", message);
  }

  override get extensions(): TimediffError["extensions"] & { conflict?: string } {
    return { ...super.extensions, ...(this.conflict && { conflict: this.conflict }) };
  }
}

export function timesOf({ start, end }: Pick<IntervalDraft, "start" | "end">): string {
  return `from ${start.toString()} ${end ? `to ${end.toString()}` : "with no end"}`;
}

/** `room "A" from … to …` */
export function holding(rule: OverlapRule, interval: IntervalDraft): string {
  return `${rule.attribute} ${quote(claimedValue(rule, interval))} ${timesOf(interval)}`;
}

/** The two intervals whose ids a statement gives as `own` and `other`. It must give one row at most. */
export async function pairIn(client: Client, statement: Sql): Promise<SavedInterval[]> {
  const rows = await client.$queryRaw<IntervalRow[]>(sql`
    SELECT ${PACKED_ROW} FROM (${statement}) AS pair, unnest(ARRAY[own, other]) WITH ORDINALITY AS side (id, place)
    JOIN ${EVERY_INTERVAL} USING (id) ORDER BY place`);
  return rows.map(intervalOf);
}

/** What the transaction has done to an interval. Null where it has left it alone. */
const changeTo = (id: Sql): Sql =>
  sql`(SELECT kind FROM interval_revisions WHERE id = ${id} AND edit_id = ${CURRENT_EDIT})`;

/** Looks at what the transaction has written so far. It cannot see what others have yet to commit. */
export async function refuseClash(client: Client): Promise<void> {
  for (const rule of await storedRules(client)) {
    const [own, other] = await pairIn(
      client,
      sql`SELECT own.id AS own, other.id AS other FROM interval_revisions AS revision,
        LATERAL (SELECT * FROM intervals WHERE id = revision.id OFFSET 0) AS own,
        LATERAL (SELECT id FROM (${clashingWith(rule, valueIn(rule, "own"), "own")}) AS clashing WHERE id <> own.id
          ORDER BY ${changeTo(raw("clashing.id"))} DESC NULLS FIRST, start_at, start_nanos LIMIT 1) AS other
      WHERE edit_id = ${CURRENT_EDIT} AND ${isUnder(rule, "own")} LIMIT 1`,
    );
    if (!own || !other) continue;
    const [found] = await client.$queryRaw<{ kind: ChangeKind | null }[]>(
      sql`SELECT ${changeTo(sql`${other.id}::uuid`)} AS kind`,
    );
    const what = found!.kind ? `${quote(other.name)} of the same write` : "an interval";
    throw new Overlap(
      `${quote(own.name)} would overlap ${what}, which has ${holding(rule, other)}. Nothing was changed.`,
      found!.kind === "CREATED" || !client.scope.sees(other.attributes) ? undefined : other.id,
    );
  }
}

/** The options of a write that may break a rule. */
export const UNDER_RULES = { findClash: refuseClash };
