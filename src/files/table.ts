/** What a format supplies to the import: rows of text. */
import type { Attribute } from "../intervals/interval";
import type { TimediffError } from "../time/errors";
import { type Warning, overLimit } from "../time/limits";

export interface Row {
  /** As a spreadsheet numbers it, from 1. In a calendar, the event's line. */
  readonly number: number;
  readonly cells: readonly string[];
  /** Those that have no column. */
  readonly attributes?: readonly Attribute[];
  /** Why the format could not read it. */
  readonly problem?: TimediffError;
}

export interface Table {
  /** The first rows, among which the header is looked for. */
  readonly opening: readonly Row[];
  /** The rows that hold something after that one, a few at a time. Each call reads them again. */
  rowsAfter(header: Row): AsyncIterable<Row[]>;
  /** Takes off what the format puts around a cell's text. */
  textOf?(cell: string): string;
  readonly sheet?: string;
}

/** The reply's warnings, one for each code and subject. */
export class Warnings {
  private readonly byKey = new Map<string, Warning>();

  add(code: string, message: string, subject = ""): void {
    if (!this.byKey.has(code + subject) && this.byKey.size < MAX_WARNINGS)
      this.byKey.set(code + subject, { code, message });
  }

  list(): Warning[] {
    return [...this.byKey.values()];
  }
}

const MAX_WARNINGS = 50;
export const MAX_ROWS = 500_000;
/** An Excel sheet saved whole can have 1,048,576 rows and 16,384 columns, nearly all empty. */
export const MAX_ROWS_WITH_EMPTY = 1_100_000;
export const MAX_COLUMNS = 20_000;
export const MAX_ROW_LENGTH = 200_000;
export const MAX_ROWS_BEFORE_HEADER = 50;

export function tooManyRows(): TimediffError {
  return overLimit("The file has more than 500,000 rows. Split it into smaller files.");
}

export function isFilled(cell: string | undefined): cell is string {
  return cell !== undefined && cell !== "" && cell.trim() !== "";
}
