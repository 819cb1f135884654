import { stringify } from "csv-stringify/sync";
import { guard } from "../cells";
import {
  type ExportSource,
  TEXT_HEADERS,
  attributeCells,
  attributeHeaders,
  textCells,
} from "../export-columns";

/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = "\ufeff";
// Quotes keep spaces at a cell's ends, and keep a cell whole in a spreadsheet that splits on ; or tabs.
const DIALECT = { record_delimiter: "\r\n", quoted_match: /[;\t\r\n]|^\s|\s$/ };

export async function* writeCsv({ batches, keys }: ExportSource): AsyncIterable<string> {
  yield BYTE_ORDER_MARK + stringify([[...TEXT_HEADERS, ...attributeHeaders(keys)]], DIALECT);
  for await (const intervals of batches)
    yield stringify(
      intervals.map((interval) => [...textCells(interval), ...attributeCells(interval, keys)].map(guard)),
      DIALECT,
    );
}
