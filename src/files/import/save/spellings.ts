/** An overlap rule takes `attic ` and `Attic` for two rooms. This finds such values, and can give them the usual spelling. */
import type { Client } from "../../../database/database";
import { sql } from "../../../database/sql";
import type { Attribute, IntervalDraft } from "../../../intervals/interval";
import { type OverlapRule, isUnder, valueIn } from "../../../intervals/overlaps/claims";

const MOST_KNOWN = 20_000;
const MOST_LISTED = 5;

const folded = (value: string): string => value.trim().normalize().toLowerCase();

export class Spellings {
  /** The first values that are not spelt as usual, each with its key and the usual spelling. */
  readonly unusual = new Map<string, [key: string, usual: string]>();
  /** For each key, the usual spellings. That is the one that is stored most, or else the file's first. */
  private readonly known = new Map<string, Map<string, string>>();
  private readonly keys: Set<string>;

  constructor(
    private readonly client: Client,
    rules: readonly OverlapRule[],
  ) {
    this.keys = new Set(rules.map(({ attribute }) => attribute));
    for (const { key } of client.scope.own) this.keys.delete(key);
  }

  async respelt<Item extends { draft: IntervalDraft }>(batch: Item[]): Promise<Item[]> {
    if (this.keys.size === 0) return batch;
    for (const key of this.keys)
      if (!this.known.has(key) && batch.some(({ draft }) => draft.attributes.some((its) => its.key === key)))
        await this.load(key);
    return batch.map((item) => {
      const attributes = item.draft.attributes.map((attribute) => this.asUsual(attribute));
      return { ...item, draft: { ...item.draft, attributes } };
    });
  }

  private async load(attribute: string): Promise<void> {
    const rule = { attribute, tag: null };
    const rows = await this.client.$queryRaw<{ value: string }[]>(sql`
      SELECT ${valueIn(rule, "intervals")} AS value FROM intervals WHERE ${isUnder(rule, "intervals")}
      GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT ${MOST_KNOWN}`);
    this.known.set(attribute, new Map(rows.reverse().map(({ value }) => [folded(value), value])));
  }

  private asUsual({ key, value }: Attribute): Attribute {
    const known = this.known.get(key);
    if (!known) return { key, value };
    const usual = known.get(folded(value)) ?? value.trim();
    known.set(folded(value), usual);
    if (usual !== value && this.unusual.size < MOST_LISTED) this.unusual.set(value, [key, usual]);
    return { key, value: usual };
  }
}
