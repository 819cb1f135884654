/** Listing, adding and removing rules. */
import type { Client, Database } from "../../database/database";
import { UnexplainedOverlap } from "../../database/errors";
import { sql } from "../../database/sql";
import { quote } from "../../base/errors";
import { titleOf } from "../interval";
import { END, START } from "../rows";
import { MAX_TAG_LENGTH, checkLabel } from "../rules";
import { type OverlapRule, isUnder, valueIn } from "./claims";
import { Overlap, holding, pairIn, timesOf } from "./clashes";
import { addConstraint, dropConstraint, findRule, storedRules } from "./constraints";

export interface RuleInput {
  readonly attribute: string;
  readonly tag?: string | null;
}

export function checkRule({ attribute, tag }: RuleInput): OverlapRule {
  return {
    attribute: checkLabel(attribute, MAX_TAG_LENGTH, "attribute"),
    tag: tag == null ? null : checkLabel(tag, MAX_TAG_LENGTH, "tag"),
  };
}

export async function rulesIn(client: Client): Promise<OverlapRule[]> {
  return (await storedRules(client)).map(({ attribute, tag }) => ({ attribute, tag }));
}

const RULES = "Overlap rules";

export function listRules(database: Database): Promise<OverlapRule[]> {
  database.scope.checkIsUnlimited(RULES);
  return database.read(rulesIn);
}

/** Where any two intervals overlap, so do two that are neighbours by their starts. */
async function refuseIfBroken(client: Client, rule: OverlapRule): Promise<void> {
  const [own, other] = await pairIn(
    client,
    sql`SELECT id AS own, id_before AS other FROM (
      SELECT id, start_at, start_nanos, lag(id) OVER by_start AS id_before,
        lag(COALESCE(end_at, 'infinity')) OVER by_start AS end_before, lag(end_nanos) OVER by_start AS nanos_before
      FROM intervals WHERE ${isUnder(rule, "intervals")} AND (${END}) > (${START})
      WINDOW by_start AS (PARTITION BY ${valueIn(rule, "intervals")} COLLATE "C" ORDER BY ${START})) AS neighbours
    WHERE (end_before, nanos_before) > (${START}) LIMIT 1`,
  );
  if (!own || !other) return;
  throw new Overlap(
    `Stored intervals already break this rule, so it was not added. ${quote(titleOf(other))} (${other.id}) has ` +
      `${holding(rule, other)}, and ${quote(titleOf(own))} (${own.id}) has it ${timesOf(own)}. Move or delete one of them.`,
    other.id,
  );
}

/** The stored intervals are checked before the table is locked, so a refusal holds up nobody. */
export async function addRule(database: Database, input: RuleInput): Promise<OverlapRule> {
  database.scope.checkIsUnlimited(RULES);
  const rule = checkRule(input);
  if (findRule(await database.read(storedRules), rule)) return rule;
  const check = (): Promise<void> =>
    database.write((client) => refuseIfBroken(client, rule), { isBulk: true });
  await check();
  try {
    await database.write((client) => addConstraint(client, rule), { isBulk: true });
  } catch (error) {
    // A clash was written between the check and the lock.
    if (error instanceof UnexplainedOverlap) await check();
    throw error;
  }
  return rule;
}

export function removeRule(database: Database, input: RuleInput): Promise<boolean> {
  database.scope.checkIsUnlimited(RULES);
  const rule = checkRule(input);
  return database.write((client) => dropConstraint(client, rule), { isBulk: true });
}
