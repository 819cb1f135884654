/** The stored intervals that an earlier export had, and this one has not. Only those that the caller may change count. */
import type { Client } from "../database/database";
import { attributeObject } from "../database/scope";
import { EVERY_INTERVAL } from "../database/scoped-client";
import { type Sql, raw, sql } from "../database/sql";
import { startingIn } from "./filters/by-time";
import type { Cancellation, Guard } from "./guard";
import type { SavedInterval } from "./interval";
import { NUMBERED, madeName, marksOf } from "./made-names";
import { type IntervalRow, PACKED_ROW, TITLE_COLUMN, intervalOf, jsonb, textArray } from "./rows";
import { checkTags } from "./rules";
import type { Saving } from "./saving";
import { readCommonIso } from "../parse/readers/iso-fast";
import { ExactReading } from "../parse/reading";
import type { Instant } from "../time/instant";
import type { Bounds } from "../time/period";

const PAGE = 1000;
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

export interface Cancellations {
  /** The UIDs of the calendar's events whose every repeat was among the rows. Known once those are read. */
  readonly wholeSeries?: ReadonlyMap<string, Cancellation>;
  /** The names of the repeats that it cancels. */
  readonly cancelledRepeats?: ReadonlyMap<string, Cancellation>;
}

type Tagged = Pick<SavedInterval, "name" | "title" | "version"> & { isTheirs: boolean };

export class Leftovers {
  /** Those that `tagged` passed over, since the caller may not change them. */
  readonly locked: string[] = [];
  /** Whether the file has a row of that name. It is only known, and asked, once all rows are saved. */
  isInFile: (name: string) => boolean = () => false;
  private readonly suspects = new Set<string>();
  private compared = 0;

  constructor(
    private readonly client: Client,
    private readonly guard: Guard,
    private readonly isDryRun: boolean,
  ) {}

  private get isTheirs(): Sql {
    return this.client.scope.writable();
  }

  /** An entry that was retitled is left out, unless the file `namesRows` itself. */
  async tagged(tags: readonly string[], range: Bounds, namesRows: boolean): Promise<string[]> {
    const names: string[] = [];
    // To a caller who sees everybody's intervals, most that are locked are other people's, and no news.
    const matters = this.client.scope.seesAll ? this.isTheirs : sql`TRUE`;
    await this.client
      .$executeRaw(sql`DECLARE tagged CURSOR FOR SELECT name, title, version, ${this.isTheirs} AS "isTheirs"
      FROM intervals WHERE tags @> ${textArray(checkTags(tags))} AND ${startingIn(range)} AND ${matters}`);
    for (let isMore = true; isMore;) {
      const rows = await this.client.$queryRaw<Tagged[]>(raw(`FETCH ${PAGE} FROM tagged`));
      for (const row of rows.filter(({ name }) => !this.isInFile(name)))
        if (!row.isTheirs) this.locked.push(row.name);
        else if (namesRows || this.guard.mayMirrorAway(row)) names.push(row.name);
      isMore = rows.length === PAGE;
    }
    return names;
  }

  /** The repeats that a calendar cancels, or that its series no longer have. */
  async cancelledBy(
    { wholeSeries, cancelledRepeats }: Cancellations,
    during: Bounds | undefined,
  ): Promise<string[]> {
    const marks = marksOf(this.client.scope.own);
    const prefixOf = (uid: string): string =>
      madeName(uid, null).replace(uid.length > 130 ? / #\w+$/ : /^$/, "");
    const isOfSeries = (name: string, uid: string): boolean =>
      name === madeName(uid, null, marks) || name === madeName(uid, startIn(name) ?? null, marks);
    return [
      ...(await this.cancelled(wholeSeries ?? new Map(), during, prefixOf, isOfSeries)),
      ...(await this.cancelled(
        cancelledRepeats ?? new Map(),
        during,
        String,
        (name, wanted) => name === wanted,
      )),
    ];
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
   * `markKeys` are the attributes of the id and the person, in which the two must not differ. Under `tags`, only
   * those count that came with no tag of their own, since a mirror follows the rest.
   */
  async compare(
    savings: readonly Saving[],
    markKeys: readonly string[],
    tags: readonly string[],
    comparesAll: boolean,
  ): Promise<void> {
    if ((this.compared >= NEW_ROWS_COMPARED && !comparesAll) || savings.length === 0) return;
    const rows = savings.map(({ draft: { name, title, start, end, attributes, tags } }) => ({
      name,
      tags,
      title: title ?? name,
      start: new Date(start.epochMillis),
      end: end && new Date(end.epochMillis),
      marks: attributeObject(attributes.filter(({ key }) => markKeys.includes(key))),
    }));
    const isUnclaimed =
      tags.length > 0 ? sql`tags <@ given.tags AND NOT tags @> ${textArray(tags)}` : sql`TRUE`;
    const found = await this.client.$queryRaw<{ names: string }[]>(sql`
      SELECT array_to_json(ARRAY(
        SELECT name FROM (SELECT * FROM intervals
          WHERE start_at BETWEEN given.start - interval '12 hours' AND given.start + interval '12 hours' LIMIT 200) AS near
        WHERE ${isUnclaimed} AND attributes || given.marks = given.marks || attributes AND (
          (start_at = given.start AND end_at IS NOT DISTINCT FROM given.end) OR (${raw(TITLE_COLUMN)} = given.title
            AND start_at <= COALESCE(given.end, 'infinity') AND COALESCE(end_at, 'infinity') >= given.start))
        LIMIT 20))::text AS names
      FROM jsonb_to_recordset(${jsonb(rows)}) AS given (name text, title text, start timestamptz, "end" timestamptz, marks jsonb, tags text[])
      WHERE ${comparesAll} OR NOT EXISTS (SELECT FROM intervals WHERE name = given.name AND tags @> ${textArray(tags)} OFFSET 0)`);
    this.compared += found.length;
    for (const { names } of found) for (const name of JSON.parse(names) as string[]) this.suspects.add(name);
  }

  get lookAlikes(): string[] {
    return [...this.suspects].filter((name) => !this.isInFile(name));
  }

  async seen(names: readonly string[]): Promise<SavedInterval[]> {
    const rows = await this.client.$queryRaw<IntervalRow[]>(
      sql`SELECT ${PACKED_ROW} FROM intervals WHERE name = ANY (${textArray(names)}) ORDER BY start_at`,
    );
    return rows.map(intervalOf);
  }

  /** Tells of each that goes, or in a dry run would go. */
  async remove(names: readonly string[], tell: (stored: SavedInterval) => void): Promise<number> {
    let removed = 0;
    for (const page of pagesOf(names)) {
      const rows = await this.storedUnder(page);
      rows.forEach((stored) => tell(stored));
      removed += rows.length;
      if (!this.isDryRun)
        await this.client.$executeRaw(
          sql`DELETE FROM intervals WHERE name IN (SELECT jsonb_array_elements_text(${jsonb(rows.map(({ name }) => name))}))`,
        );
    }
    return removed;
  }
}
