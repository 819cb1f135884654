import { type ErrorCode, TimediffError } from "../../time/errors";

export interface ImportProblem {
  /** As a spreadsheet numbers it, from 1. */
  readonly row: number;
  /** The column's header, as the file has it. */
  readonly column: string | null;
  readonly code: ErrorCode;
  readonly cause: string;
}

export const MAX_PROBLEMS = 100;

/** A file that was turned away for what is in its rows. */
export class ImportRefusal extends TimediffError {
  constructor(readonly problems: readonly ImportProblem[]) {
    const { row, column, code, cause } = problems[0]!;
    const others =
      problems.length === 1
        ? ""
        : ` ${problems.length < MAX_PROBLEMS ? "There are" : "Here are the first"} ${problems.length} problems.`;
    super(
      code,
      `Nothing was imported.${others} Row ${row}${column === null ? "" : `, column ${column}`}: ${cause}`,
    );
  }
}
