/** Carries out a plan in one snapshot. Each of its parts is one statement, however many groups there are. */
import { type Sql, join, raw, sql } from "../database/sql";
import { overLimit } from "../base/limits";
import { Findings, type Row } from "./findings";
import { type GroupKey, keyColumn, keysOf } from "./grouping";
import type { NanosType } from "./nanos";
import { MAX_GROUPS, type Plan } from "./plan";
import type { Snapshot } from "./report";
import { spansOf } from "./spans";

function totalsStatement({ report, groupings, totals }: Plan, type: NanosType): Sql {
  const { columns, groupBy } = keysOf(groupings.length);
  const values = [...totals.values()].map(
    (total) => sql`(${total.aggregate(type)})::text AS ${raw(`"${total.name}"`)}`,
  );
  const spans = spansOf(report, groupings, type);
  // Postgres takes an attribute to have as many values as there are rows, and would sort them all. Behind OFFSET 0 it hashes.
  const hasAttribute = groupings.some(({ by }) => by === "ATTRIBUTE");
  const table = hasAttribute ? sql`(SELECT * FROM ${spans} OFFSET 0) AS spans` : spans;
  return sql`SELECT ${columns} ${join(values)} FROM ${table} ${groupBy}`;
}

/** The totals of the largest groups inside each outer one, by sum and then by key. */
function largestGroups(split: Plan, type: NanosType): Sql {
  const depth = split.groupings.length - 1;
  return sql`SELECT * FROM (
      SELECT *, row_number() OVER (${keysOf(depth).partition} ORDER BY sum::numeric DESC, ${raw(keyColumn(depth))})::int AS rank
      FROM (${totalsStatement(split, type)}) AS grouped) AS ranked
    WHERE rank - ${split.skip}::int BETWEEN 1 AND ${split.first}::int ORDER BY rank`;
}

/** A statement's rows for each of these groups. Those of groups that are not shown never leave the database. */
async function rowsOfEach(
  groups: Findings[],
  statement: Sql,
  snapshot: Snapshot,
  limit = sql``,
): Promise<Row[][]> {
  const columns = groups[0]!.path.map((_, depth) => keyColumn(depth));
  if (columns.length === 0) return [await snapshot.query<Row>(statement)];
  const paths = groups.map(({ path }) => path);
  // IS TRUE keeps Postgres from making a join of it, which it could plan as a nested loop.
  const rows = await snapshot.query<Row>(sql`SELECT * FROM (${statement}) AS every_group
    WHERE (jsonb_build_array(${raw(columns.join())}) IN (SELECT jsonb_array_elements(${JSON.stringify(paths)}::text::jsonb))) IS TRUE ${limit}`);
  const byPath = new Map(paths.map((path): [string, Row[]] => [JSON.stringify(path), []]));
  for (const row of rows) byPath.get(JSON.stringify(columns.map((column) => row[column])))!.push(row);
  return paths.map((path) => byPath.get(JSON.stringify(path))!);
}

/** Finds all but the totals, which came with the groups themselves. */
async function fill(groups: Findings[], plan: Plan, snapshot: Snapshot): Promise<void> {
  const { report, groupings } = plan;
  const { type } = snapshot;
  for (const sweep of plan.sweeps.values()) {
    const statement = sweep.statement(report, groupings, type);
    const rows = await rowsOfEach(groups, statement, snapshot);
    groups.forEach((group, index) => group.sweeps.set(sweep.name, rows[index]!));
  }
  for (const split of plan.splits.values()) {
    const rows = await rowsOfEach(
      groups,
      largestGroups(split, type),
      snapshot,
      raw(`LIMIT ${MAX_GROUPS + 1}`),
    );
    if (rows.reduce((sum, { length }) => sum + length, 0) > MAX_GROUPS)
      throw overLimit("The report has over 100,000 groups at one depth. Lower first.");
    const innerGroups = groups.flatMap((group, index) => {
      const inner = rows[index]!.map((totals) => {
        const key: GroupKey = totals[keyColumn(groupings.length)] ?? null;
        return Object.assign(new Findings([...group.path, key], group.stop), { totals });
      });
      group.splits.set(split, inner);
      return inner;
    });
    if (innerGroups.length === 0) continue;
    split.payFor(innerGroups.length);
    await fill(innerGroups, split, snapshot);
  }
}

/** Never fails. A failure is the answer to whatever it left unfound. */
export async function runPlan(plan: Plan): Promise<Findings> {
  const stop = { reason: undefined as unknown };
  let whole = new Findings([], stop);
  if (plan.statements === 0) return whole;
  try {
    plan.payFor(1);
    await plan.report.inSnapshot(plan.statements, async (snapshot) => {
      whole = new Findings([], stop);
      if (plan.totals.size > 0)
        [whole.totals] = await snapshot.query<Row>(totalsStatement(plan, snapshot.type));
      await fill([whole], plan, snapshot);
    });
  } catch (reason) {
    stop.reason = reason;
  }
  return whole;
}
