/** Chooses the row that shows how the answers to a question differ. */
import type { Drafted } from "../read/read";

/** All that an example shows of some intervals. */
export const lookOf = (drafts: readonly Drafted[]): string =>
  JSON.stringify(drafts.map(({ draft: { start, end, title, name } }) => [start, end, title ?? name]));

function byRow(outcome: readonly Drafted[] = []): Map<number, Drafted[]> {
  const rows = new Map<number, Drafted[]>();
  for (const drafted of outcome) if (!rows.get(drafted.row)?.push(drafted)) rows.set(drafted.row, [drafted]);
  return rows;
}

/** For each outcome, its intervals of the first row that tells the most outcomes apart. One that lacks that row gives its first. */
export function examplesAmong(outcomes: readonly (readonly Drafted[] | undefined)[]): Drafted[][] {
  const all = outcomes.map((outcome) => byRow(outcome));
  let best = { row: -1, looks: 1 };
  for (const row of new Set(all.flatMap((rows) => [...rows.keys()]))) {
    const looks = new Set(all.filter((rows) => rows.has(row)).map((rows) => lookOf(rows.get(row)!))).size;
    if (looks > best.looks) best = { row, looks };
  }
  return all.map((rows) => rows.get(best.row) ?? [...rows.values()][0] ?? []);
}
