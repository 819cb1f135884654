/** Text to rows: finds the separator and the header, and reads the rest a piece at a time. */
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import { badInput } from "../../time/errors";
import { overLimit } from "../../time/limits";
import { type Columns, columnsOf, isHeader } from "./columns";
import { ImportRefusal } from "./refusal";

export interface Row {
  /** As a spreadsheet numbers it, from 1. */
  readonly number: number;
  readonly cells: string[];
}

export interface Table {
  readonly columns: Columns;
  readonly rows: Row[];
}

const MAX_ROWS = 500_000;
const MAX_ROWS_BEFORE_HEADER = 50;
const MAX_ROW_LENGTH = 200_000;
const PIECE_BYTES = 64 * 1024;
const DELIMITERS = [",", ";", "\t", "|"];

function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ["\r\r\n", "\r\n", "\n", "\r"],
    relax_column_count: true,
    // An inch mark in an unquoted cell is a plain character.
    relax_quotes: true,
    // Only outside quotes.
    trim: true,
    max_record_size: MAX_ROW_LENGTH,
  };
}

function findHeader(
  text: string,
  delimiters: string[],
): { delimiter: string; row: number; headers: string[] } {
  const opening = text.slice(0, MAX_ROW_LENGTH).split(/\r\r\n|\r\n|\n|\r/, MAX_ROWS_BEFORE_HEADER);
  for (const [index, line] of opening.entries()) {
    for (const delimiter of delimiters.filter((candidate) => line.includes(candidate))) {
      const [headers] = parseAtOnce(line, { ...dialect(delimiter), skip_records_with_error: true });
      if (headers && isHeader(headers)) return { delimiter, row: index + 1, headers };
    }
  }
  const cause =
    "No header row was found. It needs the columns name and start, and may have end, time zone, tags and description.";
  throw text.trim() === ""
    ? badInput(`The file is empty. ${cause}`)
    : new ImportRefusal([{ row: 1, column: null, code: "BAD_USER_INPUT", cause }]);
}

function tooManyRows(): Error {
  return overLimit("The file has more than 500,000 rows. Split it into smaller files.");
}

/** Counts rows that hold something, far faster than parsing, so that an oversized file is refused at once. */
function countRows(bytes: Buffer, delimiter: string): { filled: number; all: number } {
  const [quote, separator] = [0x22, delimiter.charCodeAt(0)];
  let [filled, all, isQuoted, isFilled, opensCell] = [0, 0, false, false, true];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index]!;
    if (byte === quote) {
      if (isQuoted || opensCell || bytes[index - 1] === quote) isQuoted = !isQuoted;
    } else if (!isQuoted && (byte === 0x0a || byte === 0x0d)) {
      if (isFilled) filled++;
      if (byte === 0x0a || bytes[index + 1] !== 0x0a) all++;
      [isFilled, opensCell] = [false, true];
    } else if (byte === separator) opensCell = true;
    else if (byte > 0x20) {
      isFilled = true;
      opensCell = false;
    }
  }
  return { filled: filled + (isFilled ? 1 : 0), all };
}

function describe(error: CsvError): string {
  if (error.code === "CSV_MAX_RECORD_SIZE")
    return "The row is over 200,000 characters. Look for a quote that is never closed.";
  if (error.code === "CSV_QUOTE_NOT_CLOSED") return "A quote opens here and is never closed.";
  return "A quoted cell has text after its closing quote. Write a quote inside a cell as two.";
}

// An Excel sheet saved whole can have 1,048,576 rows, nearly all empty.
const MAX_ROWS_WITH_EMPTY = 1_100_000;

export async function readTable(whole: string): Promise<Table> {
  const stated = /^"?sep=(.)"?[,;\t]*(?:\r\n|\n|\r)/i.exec(whole);
  const text = whole.slice(stated?.[0].length ?? 0);
  const { delimiter, row: headerRow, headers } = findHeader(text, stated ? [stated[1]!] : DELIMITERS);
  const columns = columnsOf(headers, headerRow);

  const lineEnd = /\r\r\n|\r\n|\n|\r|$/g;
  for (let line = 0; line < headerRow; line++) lineEnd.exec(text);
  const body = Buffer.from(text.slice(lineEnd.lastIndex));
  const { filled, all } = countRows(body, delimiter);
  if (filled > MAX_ROWS || all > MAX_ROWS_WITH_EMPTY) throw tooManyRows();

  const rows: Row[] = [];
  let number = headerRow;
  const parser = parse(dialect(delimiter)).on("data", (cells: string[]) => {
    number++;
    if (cells.some((cell) => cell.trim() !== "")) rows.push({ number, cells });
  });
  const finished = new Promise<Error | undefined>((resolve) =>
    parser.on("error", resolve).on("end", resolve),
  );
  for (let from = 0; from < body.length && !parser.destroyed; from += PIECE_BYTES) {
    parser.write(body.subarray(from, from + PIECE_BYTES));
    await yieldToOthers();
  }
  parser.end();
  const error = await finished;
  if (error instanceof CsvError) {
    const row = headerRow + parser.info.records + 1;
    throw new ImportRefusal([{ row, column: null, code: "BAD_USER_INPUT", cause: describe(error) }]);
  }
  if (error) throw error;
  if (rows.length > MAX_ROWS) throw tooManyRows();
  return { columns, rows };
}
