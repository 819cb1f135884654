/** Gives each draft whose name was made for it the name of the stored interval that is the same thing, or else a free one. */
import { hash } from "node:crypto";
import type { Client } from "../database/database";
import { EVERY_INTERVAL } from "../database/scoped-client";
import { raw, sql } from "../database/sql";
import { type Guard, type Stored, conflictingKeys, endAlike } from "./guard";
import type { IntervalDraft } from "./interval";
import { NUMBERED, UNTITLED, madeName } from "./made-names";
import { type IntervalRow, PACKED_ROW, intervalOf, jsonb } from "./rows";
import type { Saving } from "./saving";

/** Beyond so many of one stem, only those that agree in every identifying attribute are found. */
const LOOSELY_COMPARED = 100;

/** Half a million digests take a third of the memory of as many names. */
const digestOf = (stem: string): string => hash("sha1", stem, "binary");

/** `Call (2)` may be a title of its own, so a title's stem has a digest. */
const stemOfTitle = (title: string): string => madeName(title, null, ["title"]);

/** Drafts that would get one name share a stem. The first has that name, and the others are `stem (2)` and so on. */
const stemOf = ({ draft: { name }, naming }: Saving): string =>
  naming === "title" ? stemOfTitle(name) : name;

export interface Matching {
  /** The keys of the attributes that tell two entries of one stem apart. */
  readonly identifying?: readonly string[];
  /** The title does that too, since it is neither in the stem nor among the attributes. */
  readonly comparesTitles?: boolean;
  /** Locks nothing. */
  readonly isDryRun?: boolean;
}

type Fit = (stored: Stored, saving: Saving) => boolean;

export class StoredEntries {
  /** For each stem that has come, the highest number in use. */
  private readonly highest = new Map<string, number>();
  /** For each stem, the stored intervals that no draft has claimed yet, by what identifies them. */
  private readonly unclaimed = new Map<string, Map<string, Stored[]>>();
  /** Those that a draft was added beside. */
  private readonly passedOver: string[] = [];
  /** The names of both, once all drafts are saved. */
  private leftNames: Set<string> | undefined;

  constructor(
    private readonly client: Client,
    private readonly guard: Guard,
    private readonly matching: Matching = {},
  ) {}

  /** The same savings, under the names that they are to be saved by. */
  async placed<Item extends Saving>(savings: readonly Item[]): Promise<Item[]> {
    const stems = new Map(
      savings.filter(({ naming }) => naming !== "given").map((each) => [each, stemOf(each)]),
    );
    await this.load(stems);
    const found = new Map<Item, Stored>();
    for (const fits of this.fits())
      for (const [saving, stem] of stems) {
        const stored = !found.has(saving) && this.claim(stem, saving, fits);
        if (stored) found.set(saving, stored);
      }
    return savings.map((saving) => {
      const [stem, stored] = [stems.get(saving), found.get(saving)];
      if (stem === undefined) return saving;
      const { draft, overlay } = saving;
      const name = stored?.name ?? this.freeName(stem, saving);
      return {
        ...saving,
        draft: name === draft.name ? draft : { ...draft, name, title: draft.title ?? draft.name },
        overlay: stored
          ? { ...overlay, keptColumns: this.guard.columnsToKeep(stored, saving) }
          : { ...overlay, isNew: true },
      };
    });
  }

  /** Whether one of the drafts is saved under that name. */
  has(name: string): boolean {
    const stems = [name, NUMBERED.exec(name)?.[1] ?? name];
    return (
      stems.some((stem) => this.highest.has(digestOf(stem))) &&
      !(this.leftNames ??= this.namesLeft()).has(name)
    );
  }

  /** Best first, so that a draft does not take the interval that suits another better. */
  private fits(): Fit[] {
    const isSame: Fit = (stored, saving) => this.guard.verdictOn(stored, saving) === "same";
    const isFound: Fit = (stored, saving) => /same|corrected/.test(this.guard.verdictOn(stored, saving));
    const isWhollyAsGiven = (stored: Stored, draft: IntervalDraft): boolean =>
      endAlike(stored, draft) &&
      stored.tags.every((tag) => draft.tags.includes(tag)) &&
      conflictingKeys(stored, draft).length === 0;
    return [
      (stored, saving) => isWhollyAsGiven(stored, saving.draft) && isSame(stored, saving),
      (stored, saving) => endAlike(stored, saving.draft) && isFound(stored, saving),
      isSame,
      isFound,
    ];
  }

  private namesLeft(): Set<string> {
    const unclaimed = [...this.unclaimed.values()].flatMap((left) => [...left.values()].flat());
    return new Set([...this.passedOver, ...unclaimed.map(({ name }) => name)]);
  }

  /** The rows are locked, in the order of their names, or an edit could come between the guard's verdict and the write. */
  private async load(stems: ReadonlyMap<Saving, string>): Promise<void> {
    const wanted: { first: string; stem: string }[] = [];
    for (const [{ draft }, stem] of stems) {
      const digest = digestOf(stem);
      if (this.highest.has(digest)) continue;
      this.highest.set(digest, 0);
      wanted.push({ first: draft.name, stem });
    }
    if (wanted.length === 0) return;
    wanted.sort((a, b) => (a.first < b.first ? -1 : 1));
    const rows = await this.client.$queryRaw<(IntervalRow & { first: string; stem: string })[]>(sql`
      SELECT first, stem, found.* FROM jsonb_to_recordset(${jsonb(wanted)}) AS wanted (first text COLLATE "C", stem text COLLATE "C"), LATERAL (
        SELECT ${PACKED_ROW} FROM ${EVERY_INTERVAL}
        WHERE name BETWEEN LEAST(first, stem) AND GREATEST(first, stem || ' )')
          AND (name = first OR starts_with(name, stem) AND substr(name, length(stem) + 1) ~ '^ \\([0-9]{1,9}\\)$') IS TRUE
          AND (${this.client.scope.readable()}) IS TRUE
        ORDER BY length(name), name OFFSET 0 ${raw(this.matching.isDryRun ? "" : "FOR UPDATE OF intervals")}) AS found`);
    for (const row of rows) {
      const { first, stem } = row;
      const { name, title, attributes, start, end, tags, version, description } = intervalOf(row);
      const [digest, number] = [digestOf(stem), name === first ? 1 : Number(NUMBERED.exec(name)![2])];
      this.highest.set(digest, Math.max(number, this.highest.get(digest)!));
      const stored = {
        name,
        title,
        attributes,
        start,
        end,
        tags,
        version,
        hasDescription: description !== null,
      };
      const left = this.unclaimed.get(stem) ?? this.unclaimed.set(stem, new Map()).get(stem)!;
      const identity = JSON.stringify(this.identityOf(stored));
      if (left.has(identity)) left.get(identity)!.push(stored);
      else left.set(identity, [stored]);
    }
  }

  /** A value that is missing is null. An older import left titles out that are found now. */
  private identityOf({ title, attributes }: Stored | IntervalDraft): (string | null)[] {
    const { identifying = [], comparesTitles } = this.matching;
    const values = identifying.map((wanted) => attributes.find(({ key }) => key === wanted)?.value ?? null);
    return [comparesTitles && title !== UNTITLED ? title : null, ...values];
  }

  /** A stored interval that agrees in all that identifies it, or else in all of that which both have. */
  private claim(stem: string, saving: Saving, fits: Fit): Stored | undefined {
    const left = this.unclaimed.get(stem);
    if (!left) return undefined;
    // A row that has a name of its own may change in every other cell.
    const identity = saving.naming === "entry" ? this.identityOf(saving.draft) : [];
    const take = (key: string): Stored | undefined => {
      const alike = left.get(key) ?? [];
      const at = alike.slice(0, LOOSELY_COMPARED).findIndex((stored) => fits(stored, saving));
      const [stored] = at < 0 ? [] : alike.splice(at, 1);
      if (alike.length === 0) left.delete(key);
      if (left.size === 0) this.unclaimed.delete(stem);
      return stored;
    };
    const agrees = (key: string): boolean =>
      (JSON.parse(key) as (string | null)[]).every(
        (value, index) => value === null || value === (identity[index] ?? value),
      );
    let [stored, compared] = [take(JSON.stringify(identity)), 0];
    for (const key of left.keys()) {
      if (stored || ++compared > LOOSELY_COMPARED) break;
      if (agrees(key)) stored = take(key);
    }
    return stored;
  }

  private freeName(stem: string, saving: Saving): string {
    const rival = this.claim(stem, saving, (stored) => this.guard.verdictOn(stored, saving) === "unsure");
    if (rival) {
      this.guard.noteKeptBoth(rival);
      this.passedOver.push(rival.name);
    }
    const digest = digestOf(stem);
    const number = this.highest.get(digest)! + 1;
    this.highest.set(digest, number);
    return number === 1 ? saving.draft.name : `${stem} (${number})`;
  }
}
