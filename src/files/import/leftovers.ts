/** The stored intervals that an earlier export had, and this one has not. Only those that the caller may change count. */
import type { Client } from "../../database/database";
import { attributeObject } from "../../database/scope";
import { type Sql, raw, sql } from "../../database/sql";
import { startingIn } from "../../intervals/filter";
import type { IntervalDraft } from "../../intervals/interval";
import { madeName, marksOf } from "../../intervals/made-names";
import { TITLE_COLUMN, jsonb, textArray } from "../../intervals/rows";
import { checkTags } from "../../intervals/rules";
import { readCommonIso } from "../../parse/readers/iso-fast";
import { ExactReading } from "../../parse/reading";
import type { Bounds } from "../../time/period";
import { giveWay } from "../give-way";

const PAGE = 5000;
/** So many new rows are compared with what is stored. */
const NEW_ROWS_COMPARED = 1000;

const startingInAny = (range: Bounds | undefined): Sql => (range ? startingIn(range) : sql`TRUE`);

function* pagesOf<Item>(items: readonly Item[]): Iterable<Item[]> {
  for (let from = 0; from < items.length; from += PAGE) yield items.slice(from, from + PAGE);
}

/** Whether a calendar's import would have given that name to the event, or to one of its repeats. */
function isOfSeries(name: string, uid: string, marks: readonly string[]): boolean {
  const reading = readCommonIso(/ (\S+Z)(?: #\w+)?$/.exec(name)?.[1] ?? "");
  return (
    name === madeName(uid, null, marks) ||
    (reading instanceof ExactReading && name === madeName(uid, reading.instant, marks))
  );
}

export class Leftovers {
  /** Those that `tagged` passed over, since the caller may not change them. */
  readonly locked: string[] = [];
  private readonly suspects = new Set<string>();
  private compared = 0;

  constructor(
    private readonly client: Client,
    /** Whether the file has a row of that name. It is only asked once all rows are saved. */
    private readonly isInFile: (name: string) => boolean,
  ) {}

  private get isTheirs(): Sql {
    return this.client.scope.writable();
  }

  async tagged(tags: readonly string[], range: Bounds): Promise<string[]> {
    const names: string[] = [];
    // To a caller who sees everybody's intervals, most that are locked are other people's, and no news.
    const matters = this.client.scope.seesAll ? this.isTheirs : sql`TRUE`;
    await this.client.$executeRaw(sql`DECLARE tagged CURSOR FOR SELECT name, ${this.isTheirs} AS "isTheirs"
      FROM intervals WHERE tags @> ${textArray(checkTags(tags))} AND ${startingIn(range)} AND ${matters}`);
    for (let isMore = true; isMore; await giveWay()) {
      const rows = await this.client.$queryRaw<{ name: string; isTheirs: boolean }[]>(
        raw(`FETCH ${PAGE} FROM tagged`),
      );
      for (const { name, isTheirs } of rows)
        if (!this.isInFile(name)) (isTheirs ? names : this.locked).push(name);
      isMore = rows.length === PAGE;
    }
    return names;
  }

  async ofSeries(uids: ReadonlySet<string>, during: Bounds | undefined): Promise<string[]> {
    const names: string[] = [];
    const marks = marksOf(this.client.scope.own);
    for (const page of pagesOf([...uids])) {
      const series = page.map((uid) => ({
        uid,
        label: madeName(uid, null).replace(uid.length > 130 ? / #\w+$/ : /^$/, ""),
      }));
      const rows = await this.client.$queryRaw<{ uid: string; name: string }[]>(sql`
        SELECT uid, name FROM jsonb_to_recordset(${jsonb(series)}) AS series (uid text, label text), LATERAL (
          SELECT name FROM intervals WHERE name >= label AND name < label || '!' AND ${startingInAny(during)} AND ${this.isTheirs} OFFSET 0) AS found`);
      for (const { uid, name } of rows)
        if (!this.isInFile(name) && isOfSeries(name, uid, marks)) names.push(name);
    }
    return names;
  }

  async named(wanted: readonly string[], during: Bounds | undefined): Promise<string[]> {
    const names: string[] = [];
    for (const page of pagesOf(wanted)) {
      const rows = await this.client.$queryRaw<{ name: string }[]>(sql`
        SELECT name FROM intervals WHERE name IN (SELECT jsonb_array_elements_text(${jsonb(page)})) AND ${startingInAny(during)} AND ${this.isTheirs}`);
      names.push(...rows.map(({ name }) => name).filter((name) => !this.isInFile(name)));
    }
    return names;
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
