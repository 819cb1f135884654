import { TimediffError, type Warning } from "./errors";

const MAX_LIST_LENGTH = 10_000;

export function overLimit(message: string): TimediffError {
  return new TimediffError("LIMIT_EXCEEDED", message);
}

export function checkListLength(length: number, what: string, advice: string): void {
  if (length > MAX_LIST_LENGTH) throw overLimit(`That is more than 10,000 ${what}. ${advice}`);
}

/** Is told of work before it is done, and throws when there is too much. A unit is about a microsecond. */
export interface Meter {
  spend(units: number): void;
  /** For filling a table that later requests share, such as a year's holidays. It has an allowance of its own. */
  spendOnTable?(units: number): void;
  /** Hears the same warning once for each item that it touches. */
  warn?(warning: Warning): void;
}

export const UNMETERED: Meter = { spend: () => undefined };
