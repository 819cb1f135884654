/** `saveIntervals`: a list of inputs, saved by name. */
import type { Database } from "../database/database";
import { divertedByTrigger } from "../database/errors";
import type { Scope } from "../database/scope";
import { sql } from "../database/sql";
import type { TimeReader } from "../parse/time-reader";
import { TimediffError, badInput, quote } from "../time/errors";
import type { Instant } from "../time/instant";
import { checkListLength, overLimit } from "../time/limits";
import type { IntervalDraft, SavedInterval } from "./interval";
import { Twins, madeName, marksOf } from "./made-names";
import { underRules } from "./overlaps/clashes";
import { type IntervalRow, ROW_COLUMNS, intervalOf, jsonb } from "./rows";
import { type IntervalInput, MAX_ATTRIBUTES, checkKey, draftOf, normalised } from "./rules";
import { type Existing, Saver, type Saving, overlayOf } from "./saving";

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

function savingsOf(
  { inputs, existing, identifiedBy }: SaveRequest,
  reader: TimeReader,
  scope: Scope,
): Saving[] {
  if (identifiedBy && identifiedBy.length > MAX_ATTRIBUTES)
    throw overLimit(`identifiedBy may have ${MAX_ATTRIBUTES} keys at most.`);
  const keys = new Set(identifiedBy?.map(checkKey));
  const names = new Set<string>();
  const twins = new Twins();
  return inputs.map((input, index) => {
    try {
      let draft = draftOf(input, reader, scope);
      if (input.name == null)
        draft = {
          ...draft,
          name: twins.numbered(keys.size > 0 ? identifiedName(draft, keys, scope) : draft.name),
        };
      if (names.has(draft.name))
        throw badInput(`The name ${quote(draft.name)} appears twice. Keep one.`, "name");
      names.add(draft.name);
      return { draft, overlay: overlayOf(input, existing) };
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      throw new TimediffError(
        error.code,
        `inputs[${index}]: ${error.message} Nothing was saved.`,
        error.field,
      );
    }
  });
}

/** A merge that keeps an interval's zone must read its times in that zone too. */
async function inStoredZones(database: Database, inputs: readonly IntervalInput[]): Promise<IntervalInput[]> {
  const names = inputs.map(({ name, timeZone }) =>
    name != null && timeZone === undefined ? normalised(name, "name") : "",
  );
  const stored = await database.query<{ name: string; timeZone: string }>(sql`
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
  const savings = savingsOf(
    { inputs: existing === "MERGE" ? await inStoredZones(database, inputs) : inputs, existing, identifiedBy },
    reader,
    database.scope,
  );
  const names = JSON.stringify(savings.map(({ draft }) => draft.name));
  // Two writers that lock names in the same order cannot deadlock.
  const byName = savings.toSorted((a, b) => (a.draft.name < b.draft.name ? -1 : 1));
  const rows = await underRules(database, "write", async (client) => {
    const saver = new Saver(client, existing, now);
    for (let from = 0; from < byName.length; from += BATCH_SIZE)
      await saver.save(byName.slice(from, from + BATCH_SIZE));
    const saved = await client.$queryRaw<IntervalRow[]>(sql`
      SELECT ${ROW_COLUMNS} FROM json_array_elements_text(${names}::text::json) WITH ORDINALITY AS given (name, place)
      JOIN intervals USING (name) ORDER BY place`);
    if (saved.length < savings.length) throw divertedByTrigger();
    return saved;
  });
  return rows.map(intervalOf);
}
