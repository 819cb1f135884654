/** Tells a file's format by its bytes, and finds its header. */
import { readRange } from "../../parse/ranges/range";
import type { TimeReader } from "../../parse/time-reader";
import { badInput, quote } from "../../time/errors";
import { optionalZone } from "../../time/zones/lookup";
import { csvTables } from "../csv/read";
import { type Row, type Table, type Warnings, isFilled } from "../table";
import { TextFile } from "../text/decode";
import { holdsDate } from "./cell-shapes";
import { hasStartWord, isPlainHeader, keyOf } from "./header-words";
import type { ImportOptions } from "./options";
import { ImportRefusal } from "./refusal";

export interface HeadedTable {
  readonly table: Table;
  readonly header: Row;
  readonly format: "csv" | "xlsx" | "ics";
  readonly sheets?: string[];
}

const [NOT_A_HEADER, ABOVE_DATES, HAS_START, PLAIN, STATED] = [0, 1, 2, 3, 4];

function rankOf({ cells }: Row, next: Row | undefined, { columns }: ImportOptions): number {
  const stated = columns.start?.map(keyOf);
  if (stated?.length && stated.every((key) => cells.some((cell) => keyOf(cell) === key))) return STATED;
  if (isPlainHeader(cells)) return PLAIN;
  if (cells.some(holdsDate) || !cells.some((cell) => /\p{L}/u.test(cell))) return NOT_A_HEADER;
  if (cells.filter(isFilled).length > 1 && cells.some(hasStartWord)) return HAS_START;
  return next?.cells.some(holdsDate) ? ABOVE_DATES : NOT_A_HEADER;
}

/** The best row of any of the tables. Among equals it is the widest, since a title above the header is narrow. */
function findHeader(
  tables: Table[],
  options: ImportOptions,
): { table: Table; header: Row; rank: number } | undefined {
  const found = tables.flatMap((table) => {
    const rows = table.opening.filter(({ cells }) => cells.some(isFilled));
    // The header of a totals table comes after the data.
    const firstData = rows.findIndex(
      ({ cells }, index) =>
        cells.filter(isFilled).length > 2 &&
        cells.some(holdsDate) &&
        rows.slice(0, index).some((row) => rankOf(row, undefined, options) >= HAS_START),
    );
    return rows.map((header, index) => {
      const rank = rankOf(header, rows[index + 1], options);
      return {
        table,
        header,
        rank: rank < PLAIN && firstData >= 0 && index > firstData ? NOT_A_HEADER : rank,
        width: rank === PLAIN ? 0 : header.cells.filter(isFilled).length,
      };
    });
  });
  return found
    .filter(({ rank }) => rank > NOT_A_HEADER)
    .sort((a, b) => b.rank - a.rank || b.width - a.width || a.header.number - b.header.number)[0];
}

function noHeader(tables: Table[]): never {
  const [headers = []] = tables
    .map(({ opening }) => opening.find(({ cells }) => cells.some(isFilled))?.cells.slice(0, 50) ?? [])
    .sort((a, b) => b.length - a.length);
  const cause = `No header row was found. The first row has ${headers.map(quote).join(", ") || "nothing"}. Add a row of headers such as name and start, or set column.start to the start's header.`;
  throw new ImportRefusal([{ row: 1, column: null, code: "BAD_USER_INPUT", cause }], { headers });
}

async function openSheet(bytes: Buffer, options: ImportOptions, warnings: Warnings): Promise<HeadedTable> {
  const { names, sheets } = await (await import("../xlsx/read.js")).openWorkbook(bytes, options.sheet);
  const tables: Table[] = [];
  let best: ReturnType<typeof findHeader>;
  for (const open of sheets) {
    const table = await open();
    const found = findHeader([table], options);
    if (tables.length === 0) tables.push(table);
    if (found && found.rank > (best?.rank ?? NOT_A_HEADER)) best = found;
    if (best && best.rank >= (options.columns.start ? STATED : HAS_START)) break;
  }
  if (!best) return noHeader(tables);
  if (names.length > 1 && options.sheet === undefined)
    warnings.add(
      "OTHER_SHEETS",
      `Only the sheet ${quote(best.table.sheet)} was read, of ${names.slice(0, 20).map(quote).join(", ")}. Set sheet to read another.`,
    );
  return { ...best, format: "xlsx", sheets: names };
}

export async function openTable(
  bytes: Buffer,
  options: ImportOptions,
  reader: TimeReader,
  warnings: Warnings,
): Promise<HeadedTable> {
  const signature = bytes.toString("latin1", 0, 4);
  if (signature === "PK\x03\x04") return openSheet(bytes, options, warnings);
  if (signature === "\xd0\xcf\x11\xe0")
    throw badInput(
      'This is an old .xls workbook, or one locked with a password. Open it, remove any password, and save it as .xlsx or "CSV UTF-8".',
    );
  if (["%PDF", "\x89PNG", "\x1f\x8b"].some((mark) => signature.startsWith(mark)))
    throw badInput("This is not a CSV file, a workbook or a calendar. If it is compressed, unpack it first.");

  const file = new TextFile(bytes, options.encoding);
  if (/^\s*BEGIN:VCALENDAR/i.test(file.opening(100))) {
    const zone = optionalZone(options.timeZone);
    const during =
      options.during === undefined ? undefined : readRange(options.during, zone, reader, "during");
    const table = await (await import("../ics/read.js")).calendarTable(file, zone, during, warnings);
    return { table, header: table.opening[0]!, format: "ics" };
  }
  const tables = csvTables(file);
  return { ...(findHeader(tables, options) ?? noHeader(tables)), format: "csv" };
}
