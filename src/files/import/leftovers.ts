/** The stored intervals that an earlier export had, and this one has not. Only those that the caller may change count. */
import type { Client } from "../../database/database";
import { attributeObject } from "../../database/scope";
import { EVERY_INTERVAL } from "../../database/scoped-client";
import { type Sql, raw, sql } from "../../database/sql";
import { startingIn } from "../../intervals/filter";
import type { Cancellation, Guard } from "../../intervals/guard";
import type { IntervalDraft, SavedInterval } from "../../intervals/interval";
import { NUMBERED, madeName, marksOf } from "../../intervals/made-names";
import {
  type IntervalRow,
  PACKED_ROW,
  TITLE_COLUMN,
  intervalOf,
  jsonb,
  textArray,
} from "../../intervals/rows";
import { checkTags } from "../../intervals/rules";
import { readCommonIso } from "../../parse/readers/iso-fast";
import { ExactReading } from "../../parse/reading";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import { giveWay } from "../give-way";

const PAGE = 5000;
/** So many new rows are compared with what is stored. */
const NEW_ROWS_COMPARED = 1000;

const startingInAny = (range: Bounds | undefined): Sql => (range ? startingIn(range) : sql`TRUE`);

const unnumbered = (name: string): string => NUMBERED.exec(name)?.[1] ?? name;

function* pagesOf<Item>(items: readonly Item[]): Iterable<Item[]> {
  for (let from = 0; from < items.length; from += PAGE) yield items.slice(from, from + PAGE);
}

/** The start that a repeat's name holds. */
function startIn(name: string): Instant | undefined {
  const reading = readCommonIso(/ (\S+Z)(?: #\w+)?$/.exec(name)?.[1] ?? "");
  return reading instanceof ExactReading ? reading.instant : undefined;
}

type Tagged = Pick<SavedInterval, "name" | "title" | "version"> & { isTheirs: boolean };

export class Leftovers {
  /** Those that `tagged` passed over, since the caller may not change them. */
  readonly locked: string[] = [];
  private readonly suspects = new Set<string>();
  private compared = 0;

  constructor(
    private readonly client: Client,
    private readonly guard: Guard,
    private readonly isDryRun: boolean,
    /** Whether the file has a row of that name. It is only asked once all rows are saved. */
    private readonly isInFile: (name: string) => boolean,
  ) {}

  private get isTheirs(): Sql {
    return this.client.scope.writable();
  }

  /** `mayGo` says of each whether it counts. */
  async tagged(tags: readonly string[], range: Bounds, mayGo: (row: Tagged) => boolean): Promise<string[]> {
    const names: string[] = [];
    // To a caller who sees everybody's intervals, most that are locked are other people's, and no news.
    const matters = this.client.scope.seesAll ? this.isTheirs : sql`TRUE`;
    await this.client
      .$executeRaw(sql`DECLARE tagged CURSOR FOR SELECT name, title, version, ${this.isTheirs} AS "isTheirs"
      FROM intervals WHERE tags @> ${textArray(checkTags(tags))} AND ${startingIn(range)} AND ${matters}`);
    for (let isMore = true; isMore; await giveWay()) {
      const rows = await this.client.$queryRaw<Tagged[]>(raw(`FETCH ${PAGE} FROM tagged`));
      for (const row of rows.filter(({ name }) => !this.isInFile(name)))
        if (!row.isTheirs) this.locked.push(row.name);
        else if (mayGo(row)) names.push(row.name);
      isMore = rows.length === PAGE;
    }
    return names;
  }

  /** The repeats that these series, by their UIDs, no longer have. */
  ofSeries(series: ReadonlyMap<string, Cancellation>, during: Bounds | undefined): Promise<string[]> {
    const marks = marksOf(this.client.scope.own);
    const prefixOf = (uid: string): string =>
      madeName(uid, null).replace(uid.length > 130 ? / #\w+$/ : /^$/, "");
    const isOfSeries = (name: string, uid: string): boolean =>
      name === madeName(uid, null, marks) || name === madeName(uid, startIn(name) ?? null, marks);
    return this.cancelled(series, during, prefixOf, isOfSeries);
  }

  named(repeats: ReadonlyMap<string, Cancellation>, during: Bounds | undefined): Promise<string[]> {
    return this.cancelled(repeats, during, String, (name, wanted) => name === wanted);
  }

  private async cancelled(
    cancellations: ReadonlyMap<string, Cancellation>,
    during: Bounds | undefined,
    prefixOf: (key: string) => string,
    isOf: (name: string, key: string) => boolean,
  ): Promise<string[]> {
    const names: string[] = [];
    for (const page of pagesOf([...cancellations.keys()])) {
      const wanted = page.map((key) => ({ key, prefix: prefixOf(key) }));
      const found = await this.client.$queryRaw<{ key: string; name: string }[]>(sql`
        SELECT key, name FROM jsonb_to_recordset(${jsonb(wanted)}) AS wanted (key text, prefix text), LATERAL (
          SELECT name FROM intervals WHERE name >= prefix AND name < prefix || '!' AND ${startingInAny(during)} AND ${this.isTheirs} OFFSET 0) AS found`);
      const keys = new Map<string, string>();
      for (const { key, name } of found)
        if (!this.isInFile(unnumbered(name)) && isOf(unnumbered(name), key)) keys.set(name, key);
      for (const stored of await this.storedUnder([...keys.keys()])) {
        const { name } = stored;
        if (this.guard.mayDelete(stored, cancellations.get(keys.get(name)!)!, startIn(unnumbered(name))))
          names.push(name);
      }
    }
    return names;
  }

  /** Locked, so that the guard's verdict on them holds. */
  private async storedUnder(names: readonly string[]): Promise<SavedInterval[]> {
    if (names.length === 0) return [];
    const rows = await this.client.$queryRaw<IntervalRow[]>(sql`
      SELECT ${PACKED_ROW} FROM ${EVERY_INTERVAL} WHERE name IN (SELECT jsonb_array_elements_text(${jsonb(names)}))
      AND ${this.isTheirs} ORDER BY name ${raw(this.isDryRun ? "" : "FOR UPDATE OF intervals")}`);
    return rows.map(intervalOf);
  }

  /**
   * Notes the stored intervals that a new row may be a change of: with its times, or with its title and touching it.
   * `markKeys` are the attributes of the id and the person, in which the two must not differ.
   */
  async compare(drafts: readonly IntervalDraft[], markKeys: readonly string[]): Promise<void> {
    if (this.compared >= NEW_ROWS_COMPARED || drafts.length === 0) return;
    const rows = drafts.map(({ name, title, start, end, attributes }) => ({
      name,
      title: title ?? name,
      start: new Date(start.epochMillis),
      end: end && new Date(end.epochMillis),
      marks: attributeObject(attributes.filter(({ key }) => markKeys.includes(key))),
    }));
    const found = await this.client.$queryRaw<{ names: string }[]>(sql`
      SELECT array_to_json(ARRAY(
        SELECT name FROM (SELECT * FROM intervals
          WHERE start_at BETWEEN given.start - interval '12 hours' AND given.start + interval '12 hours' LIMIT 200) AS near
        WHERE attributes || given.marks = given.marks || attributes AND (
          (start_at = given.start AND end_at IS NOT DISTINCT FROM given.end) OR (${raw(TITLE_COLUMN)} = given.title
            AND start_at <= COALESCE(given.end, 'infinity') AND COALESCE(end_at, 'infinity') >= given.start))
        LIMIT 20))::text AS names
      FROM jsonb_to_recordset(${jsonb(rows)}) AS given (name text, title text, start timestamptz, "end" timestamptz, marks jsonb)
      WHERE NOT EXISTS (SELECT FROM intervals WHERE name = given.name OFFSET 0)`);
    this.compared += found.length;
    for (const { names } of found) for (const name of JSON.parse(names) as string[]) this.suspects.add(name);
  }

  get lookAlikes(): string[] {
    return [...this.suspects].filter((name) => !this.isInFile(name));
  }

  async remove(names: readonly string[]): Promise<number> {
    let removed = 0;
    for (const page of pagesOf(names))
      removed += await this.client.$executeRaw(
        sql`DELETE FROM intervals WHERE name IN (SELECT jsonb_array_elements_text(${jsonb(page)})) AND ${this.isTheirs}`,
      );
    return removed;
  }
}
