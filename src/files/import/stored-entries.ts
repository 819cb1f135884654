/** Gives each entry the name of the stored interval that is the same thing, or else a name of its own. */
import { hash } from "node:crypto";
import type { Client } from "../../database/database";
import { sql } from "../../database/sql";
import type { IntervalDraft } from "../../intervals/interval";
import { type IntervalRow, ROW_COLUMNS, intervalOf, jsonb } from "../../intervals/rows";
import { UNTITLED } from "./drafter";

/** Entries that share a title, a start, an id and a person share a stem: `stem`, `stem (2)` and so on. */
const NUMBERED = /^(.*) \((\d+)\)$/s;
/** Beyond so many of one stem, only those that agree in every attribute are found. */
const LOOSELY_COMPARED = 100;

type Stored = Pick<IntervalDraft, "name" | "title" | "attributes" | "end" | "tags">;

/** Half a million digests take a third of the memory of as many names. */
const digestOf = (stem: string): string => hash("sha1", stem, "binary");

/** The stored intervals of one stem that no row has claimed yet, by what identifies them. */
type Unclaimed = Map<string, Stored[]>;

export class StoredEntries {
  /** For each stem that has come, the highest number in use. */
  private readonly highest = new Map<string, number>();
  private readonly unclaimed = new Map<string, Unclaimed>();
  /** Their names, once all rows are saved. */
  private leftNames: Set<string> | undefined;

  constructor(
    private readonly client: Client,
    /** The keys of the attributes that tell two entries of one stem apart. */
    private readonly identifying: readonly string[],
    /** The title does that too, since it is neither in the stem nor among the attributes. */
    private readonly comparesTitles: boolean,
    /** The tags that the caller adds. What has other tags, and none of these, came from another source. */
    private readonly sourceTags: readonly string[],
  ) {}

  /** For drafts that are named by their stems. Those that are wholly as stored choose first. */
  async namesFor(drafts: readonly IntervalDraft[]): Promise<string[]> {
    const digests = new Map(drafts.map(({ name }) => [name, digestOf(name)]));
    await this.load(new Map([...digests].filter(([, digest]) => !this.highest.has(digest))));
    const exact = drafts.map((draft) =>
      this.claim(draft, (stored) => String(stored.end) === String(draft.end)),
    );
    return drafts.map(
      (draft, index) =>
        exact[index] ?? this.claim(draft, () => true) ?? this.nextName(draft.name, digests.get(draft.name)!),
    );
  }

  /** Whether a row of the file is saved under that name. */
  has(name: string): boolean {
    const stem = this.highest.has(digestOf(name)) ? name : NUMBERED.exec(name)?.[1];
    if (stem === undefined || !this.highest.has(digestOf(stem))) return false;
    const left = this.unclaimed.get(stem);
    return !left || !(this.leftNames ??= this.namesLeft()).has(name);
  }

  private namesLeft(): Set<string> {
    return new Set(
      [...this.unclaimed.values()].flatMap((left) => [...left.values()].flat().map(({ name }) => name)),
    );
  }

  private async load(digests: Map<string, string>): Promise<void> {
    if (digests.size === 0) return;
    for (const digest of digests.values()) this.highest.set(digest, 0);
    const rows = await this.client.$queryRaw<(IntervalRow & { stem: string })[]>(sql`
      SELECT stem, found.* FROM jsonb_array_elements_text(${jsonb([...digests.keys()])}) AS stem, LATERAL (
        SELECT ${ROW_COLUMNS} FROM intervals
        WHERE name >= stem AND name < stem || ' )' AND (name = stem OR substr(name, length(stem) + 1) ~ '^ \\([0-9]{1,9}\\)$')
        ORDER BY length(name), name OFFSET 0) AS found`);
    for (const row of rows) {
      const { stem, name } = row;
      const number = name === stem ? 1 : Number(NUMBERED.exec(name)![2]);
      this.highest.set(digests.get(stem)!, Math.max(number, this.highest.get(digests.get(stem)!)!));
      const { title, attributes, end, tags } = intervalOf(row);
      const stored = {
        name,
        title,
        end,
        tags,
        attributes: attributes.filter(({ key }) => this.identifying.includes(key)),
      };
      const left = this.unclaimed.get(stem) ?? this.unclaimed.set(stem, new Map()).get(stem)!;
      const identity = JSON.stringify(this.identityOf(stored));
      if (left.has(identity)) left.get(identity)!.push(stored);
      else left.set(identity, [stored]);
    }
  }

  /** A value that is missing is null. An older import left titles out that are found now. */
  private identityOf({ title, attributes }: Stored): (string | null)[] {
    const values = this.identifying.map(
      (wanted) => attributes.find(({ key }) => key === wanted)?.value ?? null,
    );
    return [this.comparesTitles && title !== UNTITLED ? title : null, ...values];
  }

  /** A stored interval that agrees in all that identifies it, or else in all of that which both have. */
  private claim(draft: IntervalDraft, fits: (stored: Stored) => boolean): string | undefined {
    const left = this.unclaimed.get(draft.name);
    if (!left) return undefined;
    const identity = this.identityOf(draft);
    const take = (key: string): string | undefined => {
      const alike = left.get(key) ?? [];
      const at = alike
        .slice(0, LOOSELY_COMPARED)
        .findIndex((stored) => fits(stored) && !this.isFromElsewhere(stored, draft));
      const [stored] = at < 0 ? [] : alike.splice(at, 1);
      if (alike.length === 0) left.delete(key);
      if (left.size === 0) this.unclaimed.delete(draft.name);
      return stored?.name;
    };
    const agrees = (key: string): boolean =>
      (JSON.parse(key) as (string | null)[]).every(
        (value, index) => value === null || identity[index] === null || value === identity[index],
      );
    let [name, compared] = [take(JSON.stringify(identity)), 0];
    for (const key of left.keys()) {
      if (name !== undefined || ++compared > LOOSELY_COMPARED) break;
      if (agrees(key)) name = take(key);
    }
    return name;
  }

  private isFromElsewhere({ tags }: Stored, draft: IntervalDraft): boolean {
    const { sourceTags } = this;
    return (
      sourceTags.length > 0 &&
      !tags.some((tag) => sourceTags.includes(tag)) &&
      tags.some((tag) => !draft.tags.includes(tag))
    );
  }

  private nextName(stem: string, digest: string): string {
    const number = this.highest.get(digest)! + 1;
    this.highest.set(digest, number);
    return number === 1 ? stem : `${stem} (${number})`;
  }
}
