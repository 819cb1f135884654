/** A first reading of the whole table, for what no single row can tell. */
import { withPlainDigits } from "../../parse/language/digits";
import type { DateOrder } from "../../parse/options";
import { orderShownBy } from "../../parse/readers/typed";
import { quote } from "../../time/errors";
import { giveWay } from "../give-way";
import { MAX_ROWS, type Row, isFilled, tooManyRows } from "../table";
import type { Columns } from "./columns";
import type { HeadedTable } from "./open-table";
import { ImportRefusal } from "./refusal";
import { TotalsRows } from "./totals-rows";

const FIRST = { DMY: "day", MDY: "month" };
const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 200_000;

export function dotsAsSlashes(cell: string): string {
  return cell.replace(/(?<![\d.:])(\d\d?)\. ?(\d\d?)\. ?(?=\d{4}\b)/, "$1/$2/");
}

/** Settles once for a whole file whether the day or the month comes first. */
class OrderEvidence {
  private settled: { order: DateOrder; by: string } | undefined;

  constructor(stated?: DateOrder | null) {
    if (stated) this.settled = { order: stated, by: `dateOrder is ${stated}` };
  }

  get order(): DateOrder | undefined {
    return this.settled?.order;
  }

  note(cell: string, order: ReturnType<typeof orderShownBy>, row: number, column: string): void {
    if (order === undefined || order === "either") return;
    this.settled ??= { order, by: `${quote(cell)} in row ${row} has the ${FIRST[order]} first` };
    if (order === this.settled.order) return;
    const cause = `${quote(cell)} has the ${FIRST[order]} first, but ${this.settled.by}. A file must keep to one order.`;
    throw new ImportRefusal([{ row, column, code: "AMBIGUOUS_TIME", cause }]);
  }
}

export interface Survey {
  readonly namesRepeat: boolean;
  readonly dateOrder: DateOrder | undefined;
  /** One date such as 4.29.2016 shows that the file's other dotted dates have the month first too. */
  readonly hasMonthFirstDots: boolean;
}

export async function firstRows({ table, header }: HeadedTable): Promise<Row[]> {
  const sample: Row[] = [];
  let cells = 0;
  for await (const rows of table.rowsAfter(header)) {
    for (const row of rows)
      if (sample.push(row) >= SAMPLE_ROWS || (cells += row.cells.length) > SAMPLE_CELLS) return sample;
    await giveWay();
  }
  return sample;
}

/** With `stopsAtRepeat`, it ends at the first name that comes twice, since the columns must then be found again. */
export async function survey(
  { table, header }: HeadedTable,
  columns: Columns,
  stated: DateOrder | null | undefined,
  stopsAtRepeat: boolean,
): Promise<Survey> {
  const { headers, places } = columns;
  const [slashes, dots] = [new OrderEvidence(stated), new OrderEvidence()];
  const totals = new TotalsRows(columns);
  const names = new Set<string>();
  let count = 0;
  const result = (namesRepeat: boolean): Survey => ({
    namesRepeat,
    dateOrder: slashes.order ?? (dots.order === "MDY" ? "MDY" : undefined),
    hasMonthFirstDots: dots.order === "MDY",
  });
  for await (const rows of table.rowsAfter(header)) {
    if ((count += rows.length) > MAX_ROWS) throw tooManyRows();
    for (const row of rows) {
      if (totals.holds(row)) continue;
      const name = stopsAtRepeat ? row.cells[places.name[0] ?? -1] : undefined;
      if (isFilled(name) && names.size === names.add(name.trim().slice(0, 1000).normalize("NFC")).size)
        return result(true);
      for (const place of [...places.start, ...places.end]) {
        const cell = row.cells[place]?.trim() ?? "";
        if (/^\d{4}-/.test(cell)) continue;
        const plain = withPlainDigits(cell);
        const slashed = dotsAsSlashes(plain);
        const order = orderShownBy(slashed);
        if (slashed !== plain) dots.note(cell, order, row.number, headers[place]!);
        if (slashed === plain || order === "MDY") slashes.note(cell, order, row.number, headers[place]!);
      }
    }
    await giveWay();
  }
  return result(false);
}
