/** Carries out a plan in one snapshot. Each of its parts is one statement, however many groups and periods there are. */
import { COSTS } from "../base/costs";
import { overLimit } from "../base/limits";
import type { Database } from "../database/database";
import type { Read } from "../database/deferred";
import { isOverflow } from "../database/errors";
import { type Sql, allOf, raw, sql } from "../database/sql";
import type { Frame } from "../intervals/counted/frame";
import { withHoles } from "../intervals/counted/holes";
import type { NanosType } from "../intervals/counted/nanos";
import { Findings, LARGEST, type Row, TOTALS } from "./findings";
import { keyColumn } from "./grouping";
import { type Level, keysIn } from "./level";
import type { Plan } from "./plan";
import type { Report } from "./report";
import { IntervalStats } from "./stats";
import { totalsOf } from "./totals";

/** No answer could pay for more groups at one depth than this. */
const MAX_GROUPS = 100_000;

/** The parts of a level that are shown. The rows of the others never leave the database. */
interface Shown {
  /** About how many there are. */
  readonly count: number;
  /** Each allows only these rows' values in these columns. */
  readonly lists: readonly { readonly columns: readonly string[]; readonly rows: readonly Row[] }[];
}

function isShown({ lists }: Shown): Sql {
  return allOf(
    lists.map(({ columns, rows }) => {
      const values = new Set(rows.map((row) => JSON.stringify(columns.map((column) => row[column]))));
      // IS TRUE keeps Postgres from making a join of it, which it could plan as a nested loop.
      return sql`(jsonb_build_array(${raw(columns.join())}) IN (SELECT jsonb_array_elements(${`[${[...values].join()}]`}::text::jsonb))) IS TRUE`;
    }),
  );
}

function inAnyPeriod(shown: Shown): Shown {
  const lists = shown.lists.map(({ columns, rows }) => ({
    rows,
    columns: columns.filter((each) => each !== "period"),
  }));
  return { ...shown, lists };
}

/** What is shown of a split, before any of its groups are passed over for being small. */
function shownIn({ shape, groups }: Plan, outer: Plan, shown: Shown): Shown {
  if (groups?.keys) {
    const column = keyColumn(shape.groupings.length - 1);
    const list = { columns: [column], rows: groups.keys.map((key) => ({ [column]: key })) };
    return { count: shown.count * groups.keys.length, lists: [...shown.lists, list] };
  }
  if (shape.periods === outer.shape.periods) return shown;
  const growth = shape.periods!.flat().length / shape.periods!.length;
  return { ...inAnyPeriod(shown), count: shown.count * growth };
}

/** The price of the statements that run once it is known how many parts are shown. */
function costOf({ shape, totals, sweeps, splits }: Plan, { count }: Shown): number {
  const ofRows = shape.periods && shape.groupings.length > 0 ? count / 2 : 0;
  let cost = totals.size > 0 ? ofRows : 0;
  for (const total of totals.values()) cost += total.cost ?? 0;
  for (const sweep of sweeps.values()) cost += COSTS.scan + ofRows + count * (sweep.costPerGroup ?? 0);
  for (const { groups } of splits.values())
    if (groups) cost += COSTS.scan + Math.min(count * groups.first, MAX_GROUPS);
  return cost;
}

/** The totals of the largest groups inside each outer part, by sum and then by key. */
function largestGroups({ totals, groups }: Plan, level: Level, outer: Shown): Sql {
  const { partition } = keysIn({ ...level, groupings: level.groupings.slice(0, -1) });
  const key = raw(keyColumn(level.groupings.length - 1));
  return sql`SELECT * FROM (
      SELECT *, row_number() OVER (${partition} ORDER BY sum::numeric DESC, ${key})::int AS rank
      FROM (${totalsOf(level, [...totals.values()])}) AS grouped) AS ranked
    WHERE rank - ${groups!.skip}::int BETWEEN 1 AND ${groups!.first}::int AND ${isShown(outer)}
    ORDER BY rank LIMIT ${raw(`${MAX_GROUPS + 1}`)}`;
}

/** One try at a plan. `type` is for the levels that have no range. A plan that is in `paid` is not paid for again. */
class Run {
  private readonly frames = new Map<Report, Frame>();

  constructor(
    private readonly findings: Findings,
    private readonly read: Read,
    private readonly type: NanosType,
    private readonly paid: Set<Plan>,
  ) {}

  async fill(plan: Plan, candidates: Shown): Promise<void> {
    if (plan.statements === 0 || candidates.count === 0) return;
    const isRanked = plan.groups !== undefined && !plan.groups.keys;
    const shown = isRanked ? await this.rank(plan, candidates) : candidates;
    if (shown.count === 0) return;
    if (!this.paid.has(plan)) plan.report.meter.spend(costOf(plan, shown));
    this.paid.add(plan);
    const find = async (list: string, statementOf: (level: Level) => Sql): Promise<void> => {
      const level = await this.levelOf(plan, shown);
      const statement = sql`SELECT * FROM (${statementOf(level)}) AS every_part WHERE ${isShown(shown)}`;
      this.findings.keep(plan, list, await this.read<Row>(withHoles(statement, level)));
    };
    if (!isRanked && plan.totals.size > 0)
      await find(TOTALS, (level) => totalsOf(level, [...plan.totals.values()]));
    for (const sweep of plan.sweeps.values()) await find(sweep.name, (level) => sweep.statement(level));
    for (const inner of plan.splits.values()) await this.fill(inner, shownIn(inner, plan, shown));
  }

  /** The groups come with their totals. */
  private async rank(plan: Plan, outer: Shown): Promise<Shown> {
    const level = await this.levelOf(plan, outer);
    const rows = await this.read<Row>(withHoles(largestGroups(plan, level, outer), level));
    if (rows.length > MAX_GROUPS)
      throw overLimit("The report has over 100,000 groups at one depth. Lower first.");
    this.findings.keep(plan, TOTALS, rows);
    this.findings.keep(plan, LARGEST, rows, level.groupings.length - 1);
    return { count: rows.length, lists: [{ columns: keysIn(level).names, rows }] };
  }

  private async levelOf({ shape: { report, groupings, periods } }: Plan, shown: Shown): Promise<Level> {
    if (!this.frames.has(report)) this.frames.set(report, await report.frame(this.read, this.type));
    const all = periods?.flat();
    const edges =
      all && [all[0]!.start, ...all.map(({ end }) => end)].map((edge) => edge.epochNanos - report.origin);
    const isByStart = !!report.subject.isByStart;
    return { ...this.frames.get(report)!, groupings, edges, isByStart, isShown: isShown(inAnyPeriod(shown)) };
  }
}

/** Never fails. A failure is the answer to whatever it left unfound. */
export async function runPlan(plan: Plan, database: Database): Promise<IntervalStats> {
  const [findings, paid] = [new Findings(), new Set<Plan>()];
  const { meter, subject } = plan.report;
  const attempt = (type: NanosType): Promise<void> => {
    const run = (read: Read): Promise<void> =>
      new Run(findings, read, type, paid).fill(plan, { count: 1, lists: [] });
    // One statement is a snapshot by itself, but a schedule or exclusions may need another before it.
    return plan.statements === 1 && !subject.calendar && !subject.except
      ? run((statement) => database.read(statement, { isLong: true }))
      : database.read((client) => run((statement) => client.$queryRaw(statement)), { isLong: true });
  };
  try {
    meter.spend(plan.statements * (subject.except?.count ?? 0) * COSTS.exclusion);
    // With no range, only Postgres can tell that a bigint is too small.
    if (plan.statements > 0)
      await attempt("bigint").catch((error: unknown) =>
        isOverflow(error) ? attempt("numeric") : Promise.reject(error as Error),
      );
  } catch (reason) {
    findings.failure = reason;
  }
  return new IntervalStats(plan, findings);
}
