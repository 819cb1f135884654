/** All the groups at one depth of a report. Whatever is asked of them is one statement, however many they are. */
import { type Sql, join, raw, sql } from "../database/sql";
import { COSTS } from "../time/costs";
import { overLimit } from "../time/limits";
import type { GroupKey, Grouping } from "./grouping";
import { type Aggregate, COUNT, SUM, type Sweep, keysOf } from "./measures";
import type { Report } from "./report";
import type { NanosType } from "./snapshot";

/** A group's keys from the outermost in. */
export type Path = readonly GroupKey[];
export type Row = Record<string, string | null>;
/** By the JSON of their groups' paths. */
type RowsByGroup = Map<string, Row[]>;

/** Each level of tags multiplies the rows by up to a hundred. */
const MAX_LEVELS_OF_TAGS = 2;

export class Level {
  private readonly aggregates = new Map<string, { rows: Promise<RowsByGroup>; column: string }>();
  private gathering: { aggregates: Aggregate[]; rows: Promise<RowsByGroup> } | undefined;
  private readonly sweeps = new Map<string, Promise<RowsByGroup>>();
  private readonly children = new Map<string, { level: Level; rows: Promise<RowsByGroup> }>();
  private paths: Path[] = [[]];

  constructor(
    readonly report: Report,
    private readonly groupings: readonly Grouping[] = [],
  ) {}

  async aggregate(path: Path, name: string, aggregate: Aggregate): Promise<bigint | null> {
    let found = this.aggregates.get(name);
    if (!found) {
      this.gathering ??= this.gather();
      found = { rows: this.gathering.rows, column: `m${this.gathering.aggregates.push(aggregate) - 1}` };
      this.aggregates.set(name, found);
    }
    const value = (await found.rows).get(JSON.stringify(path))?.[0]![found.column];
    return value == null ? null : BigInt(value);
  }

  /** Whether this is the first time that it is asked for, and so costs work. */
  lacks(name: string): boolean {
    return !this.aggregates.has(name);
  }

  async sweep(path: Path, name: string, sweep: Sweep): Promise<Row[]> {
    if (!this.sweeps.has(name)) {
      this.report.meter.spend(COSTS.scan);
      this.sweeps.set(
        name,
        this.query((type) => sweep(this.report.rows(this.groupings, type), keysOf(this.depth), type)),
      );
    }
    return (await this.sweeps.get(name)!).get(JSON.stringify(path)) ?? [];
  }

  /** The largest groups within one. Their counts, their sums and the aggregates named come with them. */
  async groups(
    path: Path,
    grouping: Grouping,
    first: number,
    named: ReadonlyMap<string, Aggregate>,
  ): Promise<{ level: Level; keys: GroupKey[] }> {
    const name = JSON.stringify([grouping, first]);
    let child = this.children.get(name);
    if (!child)
      this.children.set(
        name,
        (child = this.split(grouping, first, new Map([["count", COUNT], ["sum", SUM], ...named]))),
      );
    const rows = (await child.rows).get(JSON.stringify(path)) ?? [];
    return { level: child.level, keys: rows.map((row) => row[`k${this.depth}`] ?? null) };
  }

  private get depth(): number {
    return this.groupings.length;
  }

  private split(
    grouping: Grouping,
    first: number,
    aggregates: Map<string, Aggregate>,
  ): { level: Level; rows: Promise<RowsByGroup> } {
    this.report.meter.spend(COSTS.scan + this.paths.length * first);
    const level = new Level(this.report, [...this.groupings, grouping]);
    if (level.groupings.filter(({ by }) => by === "TAG").length > MAX_LEVELS_OF_TAGS)
      throw overLimit("Groups may be nested by tag twice at most.");
    const rows = this.query(
      (type) => sql`SELECT * FROM (
      SELECT *, row_number() OVER (${keysOf(this.depth).partition} ORDER BY m1::numeric DESC, ${raw(`k${this.depth}`)})::int AS rank
      FROM (${level.aggregation([...aggregates.values()], type)}) AS grouped) AS ranked WHERE rank <= ${first}::int ORDER BY rank`,
    );
    const own = rows.then((byParent) => {
      const all = [...byParent.values()].flat();
      level.paths = all.map((row) => level.pathOf(row));
      return level.byGroup(all);
    });
    [...aggregates.keys()].forEach((name, index) =>
      level.aggregates.set(name, { rows: own, column: `m${index}` }),
    );
    return { level, rows: own.then(() => rows) };
  }

  /** GraphQL asks for the fields of a list's items in one go, so by the next turn of the queue all are known. */
  private gather(): NonNullable<Level["gathering"]> {
    if (this.depth > 0) this.report.meter.spend(COSTS.scan);
    const aggregates: Aggregate[] = [];
    return {
      aggregates,
      rows: this.query((type) => {
        if (this.gathering?.aggregates === aggregates) this.gathering = undefined;
        return this.aggregation(aggregates, type);
      }),
    };
  }

  private aggregation(aggregates: Aggregate[], type: NanosType): Sql {
    const { columns, groupBy } = keysOf(this.depth);
    const values = aggregates.map(
      (aggregate, index) => sql`(${aggregate(type)})::text AS ${raw(`m${index}`)}`,
    );
    return sql`SELECT ${columns} ${join(values)} FROM ${this.report.rows(this.groupings, type)} ${groupBy}`;
  }

  /** Only the rows of the groups that are shown leave the database. */
  private async query(statement: (type: NanosType) => Sql): Promise<RowsByGroup> {
    const path = raw(this.groupings.map((_, depth) => `k${depth}`).join());
    const shown = (type: NanosType): Sql =>
      this.depth === 0
        ? statement(type)
        : sql`SELECT * FROM (${statement(type)}) AS every_group
          WHERE (jsonb_build_array(${path}) IN (SELECT jsonb_array_elements(${JSON.stringify(this.paths)}::text::jsonb))) IS TRUE`;
    return this.byGroup(await this.report.snapshot.query<Row>(shown));
  }

  private pathOf(row: Row): Path {
    return this.groupings.map((_, depth) => row[`k${depth}`] ?? null);
  }

  private byGroup(rows: Row[]): RowsByGroup {
    const groups: RowsByGroup = new Map();
    for (const row of rows) {
      const path = JSON.stringify(this.pathOf(row));
      if (groups.get(path)?.push(row) === undefined) groups.set(path, [row]);
    }
    return groups;
  }
}
