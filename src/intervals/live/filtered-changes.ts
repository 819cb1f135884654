/**
 * The events of subscribers who have a scope or a filter. Both are the same SQL as in a list. Postgres tries them all on
 * each change in one statement, and says which of them it meets before and after.
 */
import { overLimit } from "../../base/limits";
import type { Client } from "../../database/database";
import type { Scope } from "../../database/scope";
import { settled } from "../../database/deferred";
import { type Sql, join, raw, sql } from "../../database/sql";
import { type Condition, type Rows, sqlOf } from "../filters/condition";
import {
  AFTER,
  BEFORE,
  FOR_SMALL_LOOKUPS,
  NEXT_EDIT,
  STATES,
  type StatesRow,
  statesOf,
} from "../history/changes";
import type { ChangeKind } from "../history/edits";
import { ALL_COLUMNS, columnList } from "../rows";
import { Audience, type Revision, Tally } from "./audience";
import { type IntervalChange, MAX_COUNT, MAX_WAITING, type Place, sentThrough } from "./change-log";

/** Each fetch has the time limit of a statement, however slow the filters and however large the edit. */
const CHANGES_A_FETCH = 200;
/** A statement takes 32,000 parameters, and one filter too many would fail for all that share it. */
const [MOST_PARAMETERS, MOST_OF_ONE_FILTER] = [20_000, 10_000];
const MOST_CHARACTERS = 4_000_000;

export interface Interest {
  readonly scope: Scope;
  readonly filter: Sql | undefined;
}

/** Every state that a changed interval has had since a place. One id may have several, so their columns tell them apart. */
function statesSince(place: Place): Pick<Rows, "table" | "key"> {
  const columns = columnList(ALL_COLUMNS);
  const revisions = sql`(SELECT revision.* FROM interval_edits AS edit,
    LATERAL (SELECT * FROM interval_revisions WHERE edit_id = edit.id OFFSET 0) AS revision
    WHERE position > ${sentThrough(place)}::bigint) AS revision`;
  return {
    key: sql`ROW(${columns})::text`,
    table: sql`(SELECT ${columns} FROM ${revisions} WHERE name IS NOT NULL UNION ALL
      SELECT ${columns} FROM intervals WHERE id = ANY (ARRAY(SELECT id FROM ${revisions}))) AS intervals`,
  };
}

/** The filter as it stands for the changes since a place. The client sees everything, so the scope is put on the pauses here. */
export async function interestIn(
  client: Client,
  from: Place,
  scope: Scope,
  condition?: Condition,
): Promise<Interest> {
  if (!condition) return { scope, filter: undefined };
  const rows = { ...statesSince(from), among: [scope.readable()], visible: scope.readable() };
  const filter = await settled(sqlOf(condition, rows), (statement) => client.$queryRaw(statement));
  if (filter.values.length > MOST_OF_ONE_FILTER)
    throw overLimit("The filter holds too many tags and attributes for a subscription.");
  return { scope, filter };
}

/** The places of the conditions that an interval meets. A side is missing where the interval was not there. */
type Met = Partial<Record<"before" | "after", number[]>>;

const textOf = ({ strings, values }: Sql): string => JSON.stringify([strings, values]);

function changesAndWhatTheyMeet(place: Place, conditions: readonly Sql[]): Sql {
  const tests = conditions.map((condition, index) => sql`CASE WHEN ${condition} THEN ${raw(`${index}`)} END`);
  return sql`SELECT edit_id::text, next_edit::text, position::float8, id, kind, (
      SELECT COALESCE(json_object_agg(side, array_remove(ARRAY[${join(tests)}], NULL)), '{}')::text FROM (
        SELECT 'before' AS side, * FROM (${BEFORE}) AS state UNION ALL SELECT 'after', * FROM (${AFTER}) AS state OFFSET 0) AS intervals
      ) AS met
    FROM (SELECT *, ${NEXT_EDIT} FROM (SELECT position, revision.* FROM interval_edits AS edit,
      LATERAL (SELECT edit_id, id, kind FROM interval_revisions WHERE edit_id = edit.id OFFSET 0) AS revision
      WHERE position > ${sentThrough(place)}::bigint) AS later ORDER BY position) AS revision`;
}

/** As many audiences as fit in one statement. */
class Reading {
  private readonly conditions: Sql[] = [];
  private readonly places = new Map<string, number>();
  /** By the place of a condition: that of its scope's, and who has it. A scope's own condition may have nobody. */
  private readonly scopes: number[] = [];
  private readonly audiences: Audience[] = [];
  /** The same, for the edit that is being read. */
  private readonly tallies = new Map<number, Tally>();
  private parameters = 0;
  private characters = 0;

  constructor(private readonly from: Place) {}

  get isFull(): boolean {
    return this.parameters >= MOST_PARAMETERS || this.characters >= MOST_CHARACTERS;
  }

  audienceOf({ scope, filter }: Interest): Audience {
    const ofScope = this.placeOf(scope.readable());
    const place = filter ? this.placeOf(sql`${scope.readable()} AND (${filter})`, ofScope) : ofScope;
    return (this.audiences[place] ??= new Audience(this.from));
  }

  async run(client: Client): Promise<void> {
    await client.$executeRaw(
      sql`DECLARE changes NO SCROLL CURSOR FOR ${changesAndWhatTheyMeet(this.from, this.conditions)}`,
    );
    let position: number | undefined;
    for (let isMore = true; isMore;) {
      const rows = await client.$queryRaw<(Revision & { met: string })[]>(
        raw(`FETCH ${CHANGES_A_FETCH} FROM changes`),
      );
      for (const { met, ...revision } of rows) {
        if (revision.position !== position) this.endEdit();
        position = revision.position;
        this.tally(revision, JSON.parse(met) as Met);
      }
      isMore = rows.length === CHANGES_A_FETCH;
    }
    this.endEdit();
    await client.$executeRaw(sql`CLOSE changes`);
  }

  private placeOf(condition: Sql, ofScope = this.conditions.length): number {
    const text = textOf(condition);
    if (!this.places.has(text)) {
      this.places.set(text, this.conditions.push(condition) - 1);
      this.scopes.push(ofScope);
      this.parameters += condition.values.length;
      this.characters += text.length;
    }
    return this.places.get(text)!;
  }

  private tally(revision: Revision, met: Met): void {
    const [before, after] = [new Set(met.before), new Set(met.after)];
    const kindIn = (scope: number): ChangeKind =>
      !before.has(scope) ? "CREATED" : after.has(scope) ? "UPDATED" : "DELETED";
    for (const place of new Set([...before, ...after])) {
      if (!this.tallies.has(place)) this.tallies.set(place, new Tally());
      this.tallies.get(place)!.add(revision, kindIn(this.scopes[place]!));
    }
  }

  private endEdit(): void {
    for (const [place, tally] of this.tallies)
      this.audiences[place]?.hear(this.tallies.get(this.scopes[place]!)!.eventsOf(tally));
    this.tallies.clear();
  }
}

async function loadStates(
  client: Client,
  revisions: Revision[],
): Promise<Map<Revision, ReturnType<typeof statesOf>>> {
  const states = new Map<Revision, ReturnType<typeof statesOf>>();
  for (let from = 0; from < revisions.length; from += MAX_WAITING) {
    const page = revisions.slice(from, from + MAX_WAITING);
    const rows = await client.$queryRaw<StatesRow[]>(sql`SELECT ${STATES}
      FROM ROWS FROM (json_to_recordset(${JSON.stringify(page)}::text::json) AS (edit_id bigint, next_edit bigint, id uuid, kind text))
        WITH ORDINALITY AS revision ORDER BY ordinality`);
    page.forEach((revision, index) => states.set(revision, statesOf(rows[index]!)));
  }
  return states;
}

/** For each, what `changesAfter` would give if the history held only what its scope sees and its filter matches. */
export async function matchingChangesAfter(
  client: Client,
  from: Place,
  interests: readonly Interest[],
): Promise<IntervalChange[][]> {
  if (interests.length === 0) return [];
  const readings = [new Reading(from)];
  const audiences = interests.map((interest) => {
    if (readings.at(-1)!.isFull) readings.push(new Reading(from));
    return readings.at(-1)!.audienceOf(interest);
  });
  await client.$executeRaw(sql`SELECT ${FOR_SMALL_LOOKUPS}`);
  for (const reading of readings) await reading.run(client);
  const heard = [...new Set(audiences)].flatMap(({ events }) => events.map(({ revision }) => revision));
  const states = await loadStates(client, [...new Set(heard)]);
  return audiences.map(({ events }) =>
    events.map(({ revision, kind, count, place }) => ({
      kind,
      id: revision.id,
      before: kind === "CREATED" ? null : states.get(revision)!.before,
      after: kind === "DELETED" ? null : states.get(revision)!.after,
      count: Math.min(count, MAX_COUNT),
      place,
    })),
  );
}
