/** Settles once for a whole file whether the day or the month comes first. */
import type { DateOrder } from "../../parse/options";
import { orderShownBy } from "../../parse/readers/typed";
import { quote } from "../../time/errors";
import { ImportRefusal } from "./refusal";
import type { Table } from "./table";

const FIRST = { DMY: "day", MDY: "month" };

export function settleDateOrder(
  { columns, rows }: Table,
  stated: DateOrder | undefined,
): DateOrder | undefined {
  const places = [...columns.places.start, ...columns.places.end];
  let settled = stated && { order: stated, by: `dateOrder is ${stated}` };
  for (const { number, cells } of rows) {
    for (const place of places) {
      const cell = cells[place] ?? "";
      const order = orderShownBy(cell.trim());
      if (order === undefined || order === "either") continue;
      settled ??= { order, by: `${quote(cell)} in row ${number} has the ${FIRST[order]} first` };
      if (order === settled.order) continue;
      const cause = `${quote(cell)} has the ${FIRST[order]} first, but ${settled.by}. A file must keep to one order.`;
      throw new ImportRefusal([
        { row: number, column: columns.headers[place]!, code: "AMBIGUOUS_TIME", cause },
      ]);
    }
  }
  return settled?.order;
}
