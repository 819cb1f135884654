/** An import's reply, in words. */
import type { ImportReport } from "../files/import/import";
import { describeChoices, describeProblem, printable } from "./service-client";

const moment = (local: string): string => local.slice(0, 16).replace("T", " ");
const hours = (count: number): string => `${count.toLocaleString("en", { maximumFractionDigits: 2 })} hours`;

export function say(...lines: string[]): void {
  for (const line of lines) console.error(printable(line));
}

/** Enough to see at a glance that a week cannot have 1,139 hours. */
export function summaryOf({ summary }: ImportReport): string[] {
  // A service of an earlier release sends none.
  if (!summary?.localFirst) return [];
  const { localFirst, localLast, longest, open } = summary;
  return [
    `${hours(summary.hours)} from ${moment(localFirst)}${localLast ? ` to ${moment(localLast)}` : ""}${open > 0 ? `, and ${open} still open` : ""}.`,
    ...(longest ? [`The longest is row ${longest.row}, ${longest.title}: ${hours(longest.hours)}.`] : []),
  ];
}

export function notesOf(
  { warnings, skipped, ignoredColumns }: ImportReport,
  showsChoices: boolean,
): string[] {
  return [
    ...warnings.flatMap(({ message, question }) => [
      `Warning: ${message}`,
      ...(showsChoices && question ? describeChoices(question).map((line) => `  ${line}`) : []),
    ]),
    ...skipped.map(describeProblem),
    ...(ignoredColumns.length > 0 ? [`Ignored columns: ${ignoredColumns.join(", ")}`] : []),
  ];
}

export function countsOf({ rows, created, updated, unchanged, removed }: ImportReport): string {
  return `${rows} rows: ${created} created, ${updated} updated, ${unchanged} unchanged${removed > 0 ? `, ${removed} removed` : ""}.`;
}
