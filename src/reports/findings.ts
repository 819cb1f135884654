import { type GroupKey, keyColumn } from "./grouping";
import type { ReportPeriod } from "./periods";
import type { Plan } from "./plan";

export type Row = Record<string, string | null>;

/** One part of a report: its groups' keys from the outermost in, and its innermost period. */
export interface Path {
  readonly keys: readonly GroupKey[];
  readonly period?: ReportPeriod;
}

/** The totals of each part, and the largest groups inside each outer part. Other lists have the names of their sweeps. */
export const [TOTALS, LARGEST] = ["totals", "largest"];

const nameOf = (keys: readonly GroupKey[], period: unknown): string => JSON.stringify(keys) + String(period);

/** The rows that a report's statements gave. A part that has no intervals may have none. */
export class Findings {
  /** Why the plan stopped short, if it did. What was found until then still stands. */
  failure: unknown;
  private readonly lists = new Map<Plan, Map<string, Map<string, Row[]>>>();

  /** The rows are filed under their first `depth` keys. */
  keep(plan: Plan, list: string, rows: readonly Row[], depth = plan.shape.groupings.length): void {
    const columns = Array.from({ length: depth }, (_, index) => keyColumn(index));
    const byPath = new Map<string, Row[]>();
    for (const row of rows) {
      const name = nameOf(
        columns.map((column) => row[column] ?? null),
        row.period,
      );
      if (!byPath.get(name)?.push(row)) byPath.set(name, [row]);
    }
    this.lists.set(plan, (this.lists.get(plan) ?? new Map<string, Map<string, Row[]>>()).set(list, byPath));
  }

  rows(plan: Plan, list: string, { keys, period }: Path): Row[] {
    const byPath = this.lists.get(plan)?.get(list);
    if (!byPath)
      throw (this.failure as Error | undefined) ?? new Error("A field asked for what its plan lacks.");
    return byPath.get(nameOf(keys, period?.number)) ?? [];
  }
}
