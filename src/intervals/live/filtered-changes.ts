/**
 * The events of subscribers who have filters. A filter is the same SQL as in a list. Postgres tries all the filters on
 * each change in one statement, and says which of them match.
 */
import type { Client } from "../../database/database";
import { type Sql, join, raw, sql } from "../../database/sql";
import {
  AFTER,
  BEFORE,
  IN_ORDER,
  IS_LARGE,
  type IntervalChange,
  MAX_COUNT,
  MAX_WAITING,
  type Place,
  SIZE,
  STATES,
  type StatesRow,
  sentThrough,
  statesOf,
} from "./change-log";
import type { ChangeKind } from "../history/edits";

/** Each fetch has the time limit of a statement, however slow the filters and however large the edit. */
const CHANGES_A_FETCH = 200;
/** Prisma takes 32,766 parameters. */
const MOST_PARAMETERS = 20_000;
const MOST_CHARACTERS = 4_000_000;

interface Change {
  edit_id: string;
  position: number;
  id: string;
  kind: ChangeKind;
  /** Its event's `Place`, which is the same with any filter or none. */
  sent: number | null;
}

/** What matched one filter. */
class Matches {
  events: { change: Change; count: number }[] = [];
  private isMerged = false;

  add(change: Change): void {
    const last = this.events.at(-1);
    const isSameEvent = last?.change.position === change.position && last.change.sent === change.sent;
    if (last && (isSameEvent || this.isMerged)) Object.assign(last, { change, count: last.count + 1 });
    else this.events.push({ change, count: 1 });
    if (this.events.length <= MAX_WAITING) return;
    this.events = [{ change, count: this.events.reduce((sum, { count }) => sum + count, 0) }];
    this.isMerged = true;
  }
}

/** Each change after the place, in order, with the indexes of the conditions that it meets before or after. */
function changesWithMatches(place: Place, conditions: readonly Sql[]): Sql {
  const tests = conditions.map((condition, index) => sql`CASE WHEN ${condition} THEN ${raw(`${index}`)} END`);
  return sql`SELECT edit_id::text, position::float8, id, kind, nullif(event, events)::int AS sent,
      array_to_json(ARRAY(SELECT DISTINCT unnest(array_remove(ARRAY[${join(tests)}], NULL))
        FROM ((${BEFORE}) UNION ALL (${AFTER}) OFFSET 0) AS intervals))::text AS matches
    FROM (
      SELECT edit_id, position, revision.id, kind,
        dense_rank() OVER (PARTITION BY position ORDER BY ${IN_ORDER}, CASE WHEN NOT ${IS_LARGE} THEN revision.id END) AS event,
        CASE WHEN ${IS_LARGE} THEN LEAST(created, 1) + LEAST(updated, 1) + LEAST(deleted, 1) ELSE ${SIZE} END AS events
      FROM interval_edits AS edit, LATERAL (SELECT * FROM interval_revisions WHERE edit_id = edit.id OFFSET 0) AS revision
      WHERE position > ${sentThrough(place)}::bigint ORDER BY position, event) AS revision
    WHERE position > ${place.position}::bigint OR event > ${place.sent ?? 0}::int`;
}

async function match(client: Client, place: Place, conditions: readonly Sql[]): Promise<Matches[]> {
  const found = conditions.map(() => new Matches());
  await client.$executeRaw(
    sql`DECLARE changes NO SCROLL CURSOR FOR ${changesWithMatches(place, conditions)}`,
  );
  for (let isMore = true; isMore;) {
    const rows = await client.$queryRaw<(Change & { matches: string })[]>(
      raw(`FETCH ${CHANGES_A_FETCH} FROM changes`),
    );
    for (const { matches, ...change } of rows)
      for (const index of JSON.parse(matches) as number[]) found[index]!.add(change);
    isMore = rows.length === CHANGES_A_FETCH;
  }
  await client.$executeRaw(sql`CLOSE changes`);
  return found;
}

/** As few lists as fit in a statement each. */
function* inStatements(conditions: ReadonlyMap<string, Sql>): Iterable<Sql[]> {
  let [list, parameters, characters] = [[] as Sql[], 0, 0];
  for (const [text, condition] of conditions) {
    list.push(condition);
    parameters += condition.values.length;
    characters += text.length;
    if (parameters < MOST_PARAMETERS && characters < MOST_CHARACTERS) continue;
    yield list;
    [list, parameters, characters] = [[], 0, 0];
  }
  if (list.length > 0) yield list;
}

async function withStates(
  client: Client,
  changes: Change[],
): Promise<Map<Change, Omit<IntervalChange, "count">>> {
  const events = new Map<Change, Omit<IntervalChange, "count">>();
  for (let from = 0; from < changes.length; from += MAX_WAITING) {
    const page = changes.slice(from, from + MAX_WAITING);
    const rows = await client.$queryRaw<StatesRow[]>(sql`SELECT ${STATES}
      FROM ROWS FROM (json_to_recordset(${JSON.stringify(page)}::text::json) AS (edit_id bigint, position bigint, id uuid, kind text))
        WITH ORDINALITY AS revision ORDER BY ordinality`);
    page.forEach((change, index) => {
      const { kind, id, position, sent } = change;
      events.set(change, {
        kind,
        id,
        ...statesOf(rows[index]!),
        place: { position, sent: sent ?? undefined },
      });
    });
  }
  return events;
}

/** For each condition, what `changesAfter` would give if the history held only the changes that match it. */
export async function matchingChangesAfter(
  client: Client,
  place: Place,
  conditions: readonly Sql[],
): Promise<IntervalChange[][]> {
  if (conditions.length === 0) return [];
  const texts = conditions.map(({ strings, values }) => JSON.stringify([strings, values]));
  const distinct = new Map(texts.map((text, index) => [text, conditions[index]!]));
  // Compiling a thousand conditions takes far longer than trying them.
  await client.$executeRaw(sql`SET LOCAL jit = off`);
  const found: Matches[] = [];
  for (const some of inStatements(distinct)) found.push(...(await match(client, place, some)));
  const loaded = await withStates(client, [
    ...new Set(found.flatMap(({ events }) => events.map(({ change }) => change))),
  ]);
  const byText = new Map([...distinct.keys()].map((text, index) => [text, found[index]!.events]));
  return texts.map((text) =>
    byText
      .get(text)!
      .map(({ change, count }) => ({ ...loaded.get(change)!, count: Math.min(count, MAX_COUNT) })),
  );
}
