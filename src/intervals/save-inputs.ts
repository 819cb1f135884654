/** `saveIntervals`: a list of inputs, saved by name. */
import type { Database } from "../database/database";
import { divertedByTrigger } from "../database/errors";
import type { Scope } from "../database/scope";
import { sql } from "../database/sql";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../base/errors";
import type { Instant } from "../time/instant";
import { checkListLength, overLimit } from "../base/limits";
import { Guard } from "./guard";
import type { IntervalDraft, SavedInterval } from "./interval";
import { madeName, marksOf } from "./made-names";
import { UNDER_RULES } from "./overlaps/clashes";
import { type IntervalRow, PACKED_ROW, intervalOf, jsonb } from "./rows";
import { type IntervalInput, MAX_ATTRIBUTES, checkKey, draftOf, normalised } from "./rules";
import { type Existing, Saver, type Saving, overlayOf } from "./saving";
import { StoredEntries } from "./stored-entries";

const BATCH_SIZE = 1000;

export interface SaveRequest {
  readonly inputs: readonly IntervalInput[];
  readonly existing: Existing;
  readonly identifiedBy?: readonly string[] | null;
}

/** With none of the keys, as after a typo, one person's entry would silently replace another's. */
function identifiedName(
  { title, start, attributes }: IntervalDraft,
  keys: ReadonlySet<string>,
  { own }: Scope,
): string {
  if (!attributes.some(({ key }) => keys.has(key)))
    throw badInput(
      `It has none of the attributes in identifiedBy: ${[...keys].map(quote).join(", ")}. Give it one, or a name.`,
      "identifiedBy",
    );
  const identifying = attributes.filter(({ key }) => keys.has(key) || own.some((each) => each.key === key));
  return madeName(title!, start, marksOf(identifying));
}

function inInput(index: number, { code, message, field }: TimediffError): TimediffError {
  return new TimediffError(code, `inputs[${index}]: ${message} Nothing was saved.`, field);
}

function savingsOf(
  { inputs, existing }: SaveRequest,
  keys: ReadonlySet<string>,
  reader: TimeReader,
  scope: Scope,
): Saving[] {
  return inputs.map((input, index) => {
    try {
      const [draft, overlay] = [draftOf(input, reader, scope), overlayOf(input, existing)];
      if (input.name != null) return { draft, overlay, naming: "given" };
      const name = keys.size > 0 ? identifiedName(draft, keys, scope) : draft.name;
      return { draft: { ...draft, name }, overlay, naming: "entry" };
    } catch (error) {
      throw error instanceof TimediffError ? inInput(index, error) : error;
    }
  });
}

/** In order. */
function distinctNames(savings: readonly Saving[]): string[] {
  const names = new Set<string>();
  for (const [index, { draft }] of savings.entries())
    if (names.add(draft.name).size === index)
      throw inInput(index, badInput(`The name ${quote(draft.name)} appears twice. Keep one.`, "name"));
  return [...names];
}

/** A merge that keeps an interval's zone must read its times in that zone too. */
async function inStoredZones(database: Database, inputs: readonly IntervalInput[]): Promise<IntervalInput[]> {
  const names = inputs.map(({ name, timeZone }) =>
    name != null && timeZone === undefined ? normalised(name, "name") : "",
  );
  const stored = await database.read<{ name: string; timeZone: string }>(sql`
    SELECT name, time_zone AS "timeZone" FROM intervals WHERE name IN (SELECT jsonb_array_elements_text(${jsonb(names)}))`);
  const zones = new Map(stored.map(({ name, timeZone }) => [name, timeZone]));
  return inputs.map((input, index) => ({ ...input, timeZone: zones.get(names[index]!) ?? input.timeZone }));
}

/** All or nothing. The result is in the order of the inputs. */
export async function saveInputs(
  database: Database,
  { inputs, existing, identifiedBy }: SaveRequest,
  reader: TimeReader,
  now: Instant,
): Promise<SavedInterval[]> {
  checkListLength(inputs.length, "inputs", "Send them in parts, or import a file.");
  if (identifiedBy && identifiedBy.length > MAX_ATTRIBUTES)
    throw overLimit(`identifiedBy may have ${MAX_ATTRIBUTES} keys at most.`);
  const [keys, { scope }] = [new Set(identifiedBy?.map(checkKey)), database];
  const zoned = existing === "MERGE" ? await inStoredZones(database, inputs) : inputs;
  const given = savingsOf({ inputs: zoned, existing }, keys, reader, scope);
  const { rows, warnings } = await database.write(async (client) => {
    const guard = new Guard({ tags: [], markKeys: [...keys] }, scope);
    const savings = await new StoredEntries(client, guard).placed(given);
    const names = JSON.stringify(distinctNames(savings));
    const saver = new Saver(client, existing, now);
    // Two writers that lock names in the same order cannot deadlock.
    savings.sort((a, b) => (a.draft.name < b.draft.name ? -1 : 1));
    for (let from = 0; from < savings.length; from += BATCH_SIZE)
      await saver.save(savings.slice(from, from + BATCH_SIZE));
    const rows = await client.$queryRaw<IntervalRow[]>(sql`
      SELECT ${PACKED_ROW} FROM json_array_elements_text(${names}::text::json) WITH ORDINALITY AS given (name, place)
      JOIN intervals USING (name) ORDER BY place`);
    if (rows.length < savings.length) throw divertedByTrigger();
    return {
      rows,
      warnings: [...guard.warnings(), ...(saver.counts.updated > 0 ? guard.warningOfDoubted() : [])],
    };
  }, UNDER_RULES);
  for (const warning of warnings) reader.meter.warn?.(warning);
  return rows.map(intervalOf);
}
