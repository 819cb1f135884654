import { stringify } from "csv-stringify/sync";
import type { Database } from "../../database/database";
import type { Selection } from "../filter";
import type { SavedInterval } from "../interval";
import { Ordering } from "../ordering";
import { IntervalPage } from "../page";
import { guard, tagsToCell } from "./cells";

const HEADER = ["name", "start", "end", "time zone", "tags", "description"];
/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = "\ufeff";
// Quotes keep spaces at a cell's ends, and keep a cell whole in a spreadsheet that splits on ; or tabs.
const DIALECT = { record_delimiter: "\r\n", quoted_match: /[;\t\r\n]|^\s|\s$/ };

function cellsOf({ name, start, end, timeZone, tags, description }: SavedInterval): string[] {
  const zone = /^[+-]/.test(timeZone) ? `UTC${timeZone}` : timeZone;
  return [name, start.toString(), end?.toString() ?? "", zone, tagsToCell(tags), description ?? ""].map(
    guard,
  );
}

/** A page at a time, by name. Memory stays flat, and a slow reader holds no connection. */
export async function* exportCsv(database: Database, selection: Selection): AsyncGenerator<string> {
  let opening = BYTE_ORDER_MARK + stringify([HEADER], DIALECT);
  for (let after: string | undefined; ; opening = "") {
    const ordering = new Ordering("NAME", "ASC", selection.now, { after });
    const { intervals, hasMore } = await new IntervalPage(database, selection, ordering, 1000).rows();
    yield opening + stringify(intervals.map(cellsOf), DIALECT);
    if (!hasMore) return;
    after = ordering.cursorOf(intervals.at(-1)!);
  }
}
