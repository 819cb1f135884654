/** Each rule is an exclusion constraint on the table. Postgres's catalog is the only record of it. */
import { hash } from "node:crypto";
import type { Client } from "../../database/database";
import { OVERLAP_CONSTRAINT, isDenied } from "../../database/errors";
import { type Sql, raw, sql } from "../../database/sql";
import { TimediffError, quote } from "../../base/errors";
import { overLimit } from "../../base/limits";
import { type OverlapRule, claimOf, isUnder, valueIn } from "./claims";

/** Each is an index that writes must keep up. */
const MAX_RULES = 20;

interface StoredRule extends OverlapRule {
  /** Quoted as SQL needs it. */
  readonly constraint: string;
}

/** In the order in which they were added. */
export async function storedRules(client: Client): Promise<StoredRule[]> {
  const rows = await client.$queryRaw<{ constraint: string; condition: string }[]>(sql`
    SELECT quote_ident(conname) AS constraint, pg_get_expr(indpred, indrelid) AS condition
    FROM pg_constraint JOIN pg_index ON indexrelid = conindid
    WHERE conrelid = 'intervals'::regclass AND starts_with(conname, ${OVERLAP_CONSTRAINT}::text) ORDER BY pg_constraint.oid`);
  return rows.map(({ constraint, condition }) => {
    const [attribute, tag = null] = [...condition.matchAll(/'((?:[^']|'')*)'/g)].map(([, text]) =>
      text!.replaceAll("''", "'"),
    );
    return { attribute: attribute!, tag, constraint };
  });
}

export function findRule(
  all: readonly StoredRule[],
  { attribute, tag }: OverlapRule,
): StoredRule | undefined {
  return all.find((rule) => rule.attribute === attribute && rule.tag === tag);
}

/** SQL clients see this name in a refusal, so it has what it can of the attribute's. */
function constraintName({ attribute, tag }: OverlapRule): Sql {
  const letters = attribute.toLowerCase().replace(/\W/g, "").slice(0, 24);
  return raw(
    `${OVERLAP_CONSTRAINT}${letters}_${hash("sha256", JSON.stringify([attribute, tag])).slice(0, 12)}`,
  );
}

/** Reads queue behind a statement that waits for the table's lock, so it waits briefly, and again after a pause. */
const LOCK_TABLE = raw(`DO $$ BEGIN
  SET LOCAL lock_timeout = '250ms';
  FOR attempt IN 1..10 LOOP
    BEGIN
      LOCK TABLE intervals;
      RETURN;
    EXCEPTION WHEN lock_not_available THEN
      IF attempt = 10 THEN RAISE; END IF;
      PERFORM pg_sleep(0.5);
    END;
  END LOOP;
END $$`);

/** Gives the rules as they are once nobody else can change them. */
async function lockAsOwner(client: Client): Promise<StoredRule[]> {
  const [table] = await client.$queryRaw<{ owner: string; isOwn: boolean }[]>(sql`
    SELECT pg_get_userbyid(relowner)::text AS owner, pg_has_role(relowner, 'USAGE') AS "isOwn"
    FROM pg_class WHERE oid = 'intervals'::regclass`);
  if (!table!.isOwn)
    throw new TimediffError(
      "FORBIDDEN",
      `Only the table's owner, the database role ${quote(table!.owner)}, can change overlap rules. ` +
        "Run timediff once with that role in DATABASE_URL, and do it there. The change then holds for every replica.",
    );
  await client.$executeRaw(LOCK_TABLE);
  return storedRules(client);
}

/** Does nothing where the rule is there already. */
export async function addConstraint(client: Client, rule: OverlapRule): Promise<void> {
  if (findRule(await storedRules(client), rule)) return;
  const rules = await lockAsOwner(client);
  if (findRule(rules, rule)) return;
  if (rules.length >= MAX_RULES)
    throw overLimit(`There may be ${MAX_RULES} overlap rules. Remove one first.`);
  const { box, range } = claimOf(valueIn(rule, "intervals"), "intervals");
  // Deferred, so that a write is judged by where it ends up. Pages get room, or the first writes to each would split it.
  await client
    .$executeRaw(
      sql`ALTER TABLE intervals ADD CONSTRAINT ${constraintName(rule)}
      EXCLUDE USING gist ((${box}) WITH &&, (${range}) WITH &&) WITH (fillfactor = 70) WHERE (${isUnder(rule, "intervals")})
      DEFERRABLE INITIALLY DEFERRED`,
    )
    .catch((error: unknown) => {
      if (!isDenied(error)) throw error;
      throw new TimediffError(
        "FORBIDDEN",
        "A rule has an index, so this database role needs CREATE on its schema.",
      );
    });
}

/** False where there was no such rule. */
export async function dropConstraint(client: Client, rule: OverlapRule): Promise<boolean> {
  const stored = findRule(await storedRules(client), rule) && findRule(await lockAsOwner(client), rule);
  if (stored) await client.$executeRaw(sql`ALTER TABLE intervals DROP CONSTRAINT ${raw(stored.constraint)}`);
  return stored !== undefined;
}
