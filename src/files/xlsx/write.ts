import { Readable } from "node:stream";
import { ZipFile } from "yazl";
import { type SavedInterval } from "../../intervals/interval";
import { excelSerialOf } from "../../time/excel";
import type { Instant } from "../../time/instant";
import { overLimit } from "../../base/limits";
import { WallTime } from "../../time/wall-time";
import { zoneNamed } from "../../time/zones/lookup";
import {
  EXACT_HEADERS,
  type ExportSource,
  TEXT_HEADERS,
  attributeCells,
  attributeHeaders,
  textCells,
} from "../export-columns";
import { escapeText } from "./cell-text";

const MAX_SHEET_ROWS = 1_048_576;
const [DATE_STYLE, HOURS_STYLE, HEADER_STYLE, TEXT_STYLE] = [1, 2, 3, 4];

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

function relations(targets: Record<string, string>): string {
  const links = Object.entries(targets).map(
    ([kind, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${SCHEMAS}/officeDocument/2006/relationships/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join("")}</Relationships>`;
}

const FIXED_PARTS = {
  "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">
    <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
    <Override PartName="/xl/workbook.xml" ContentType="${TYPES}.sheet.main+xml"/>
    <Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPES}.worksheet+xml"/>
    <Override PartName="/xl/styles.xml" ContentType="${TYPES}.styles+xml"/></Types>`,
  "_rels/.rels": relations({ officeDocument: "xl/workbook.xml" }),
  "xl/_rels/workbook.xml.rels": relations({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
  "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships">
    <sheets><sheet name="Intervals" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  "xl/styles.xml": `<styleSheet ${MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
    <fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
    <borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
    <cellXfs count="5"><xf numFmtId="0"/><xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="2" applyNumberFormat="1"/>
    <xf numFmtId="0" fontId="1" applyFont="1"/><xf numFmtId="49" applyNumberFormat="1"/></cellXfs></styleSheet>`,
};

type Cell = string | { value: number; style: number };

function lettersOf(column: number): string {
  return (
    (column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26))
  );
}

/** Text is always a string cell in the text format, so that none runs as a formula, even after it is edited. */
function rowXml(cells: Cell[], number: number, textStyle = TEXT_STYLE): string {
  const written = cells.map((cell, column) => {
    if (cell === "") return "";
    const opening = `<c r="${lettersOf(column)}${number}"`;
    if (typeof cell !== "string") return `${opening} s="${cell.style}"><v>${cell.value}</v></c>`;
    return `${opening} s="${textStyle}" t="inlineStr"><is><t xml:space="preserve">${escapeText(cell)}</t></is></c>`;
  });
  return `<row r="${number}">${written.join("")}</row>`;
}

function cellsOf(interval: SavedInterval, keys: readonly string[]): Cell[] {
  const { start, end, timeZone } = interval;
  const [name = "", exactStart = "", exactEnd = "", ...others] = textCells(interval);
  const dateCell = (instant: Instant | null, exact: string): Cell => {
    const wall = instant && WallTime.at(instant, zoneNamed(timeZone));
    const value = wall && excelSerialOf(wall);
    // Excel has no dates before 1900 or after 9999.
    return value === null || value >= 2_958_466 ? exact : { value, style: DATE_STYLE };
  };
  const hours = end ? { value: Number(end.nanosSince(start)) / 3.6e12, style: HOURS_STYLE } : "";
  return [
    name,
    dateCell(start, exactStart),
    dateCell(end, exactEnd),
    ...others,
    hours,
    exactStart,
    exactEnd,
    ...attributeCells(interval, keys),
  ];
}

async function* sheetXml({ batches, keys }: ExportSource): AsyncIterable<string> {
  const headers = [...TEXT_HEADERS, "hours", ...Object.values(EXACT_HEADERS), ...attributeHeaders(keys)];
  yield `${PROLOG}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>
    <cols><col min="1" max="${headers.length}" width="22" customWidth="1"/></cols><sheetData>${rowXml(headers, 1, HEADER_STYLE)}`;
  let number = 1;
  for await (const intervals of batches) {
    if (number + intervals.length > MAX_SHEET_ROWS)
      throw overLimit("A sheet holds 1,048,576 rows. Narrow the filter, or export as CSV.");
    yield intervals.map((interval) => rowXml(cellsOf(interval, keys), ++number)).join("");
  }
  yield "</sheetData></worksheet>";
}

export function writeWorkbook(source: ExportSource): AsyncIterable<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  for (const [path, xml] of Object.entries(FIXED_PARTS)) zip.addBuffer(Buffer.from(PROLOG + xml), path);
  const sheet = Readable.from(sheetXml(source), { objectMode: false }).on("error", (error) =>
    output.destroy(error),
  );
  zip.addReadStream(sheet, "xl/worksheets/sheet1.xml");
  zip.end();
  return output.on("close", () => sheet.destroy());
}
