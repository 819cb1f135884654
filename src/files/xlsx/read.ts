/** A workbook as tables, one for each sheet. Only its shared texts are held in memory. */
import { posix } from "node:path";
import { badInput, quote } from "../../time/errors";
import { overLimit } from "../../time/limits";
import { ImportQuestion } from "../import/refusal";
import {
  MAX_COLUMNS,
  MAX_ROWS_BEFORE_HEADER,
  MAX_ROWS_WITH_EMPTY,
  MAX_ROW_LENGTH,
  type Row,
  type Table,
  isFilled,
  tooManyRows,
} from "../table";
import { Archive } from "./archive";
import { type NumberKind, kindOfFormat, numberText, unescapeText } from "./cell-text";

const MAX_SHEET_MB = 400;
const MAX_TEXTS_MB = 64;
const MAX_OTHER_MB = 16;
const MAX_TEXTS = 2_000_000;
/** Stands for a formula that no spreadsheet has worked out yet. It reads as no time, and as no open end. */
export const NO_STORED_VALUE = "#FORMULA WITH NO STORED VALUE";

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

/** The parts that one refers to, by their ids and by their kinds. */
async function relationsOf(archive: Archive, part: string): Promise<Map<string, string>> {
  const [folder, relations] = [posix.dirname(part), new Map<string, string>()];
  await archive.read(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), MAX_OTHER_MB, {
    open(_name, { Id = "", Type = "", Target }) {
      if (Target === undefined) return;
      const path = Target.startsWith("/") ? Target.slice(1) : posix.join(folder, Target);
      relations.set(Id, path).set(posix.basename(Type), path);
    },
  });
  return relations;
}

/** Gathers the text of a string's runs, without the readings that Japanese Excel adds. */
class TextGatherer {
  private value = "";
  private isInText = false;
  private isInReading = false;

  mark(name: string, isOpening: boolean): void {
    if (name === "rPh") this.isInReading = isOpening;
    else if (name === "t" || name === "v") this.isInText = isOpening && !this.isInReading;
  }

  add(text: string): void {
    if (this.isInText && (this.value += text).length > MAX_ROW_LENGTH)
      throw overLimit("A cell has over 200,000 characters.");
  }

  /** A copy, since a slice would keep the whole piece of XML in memory. */
  take(): string {
    const { value } = this;
    this.value = "";
    return unescapeText(value.length < 13 ? value : Buffer.from(value).toString());
  }
}

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

class Workbook {
  readonly sheets: Sheet[] = [];
  private readonly texts: string[] = [];
  private readonly kinds: NumberKind[] = [];
  private is1904 = false;

  constructor(private readonly archive: Archive) {}

  async load(): Promise<void> {
    const { archive } = this;
    const main = archive.has("_rels/.rels")
      ? (await relationsOf(archive, "")).get("officeDocument")
      : undefined;
    if (!main?.match(/workbook\d*\.xml$/i))
      throw badInput(
        'This archive is not an .xlsx workbook. Unpack it, or save the sheet as .xlsx or "CSV UTF-8".',
      );
    const relations = await relationsOf(archive, main);
    await archive.read(main, MAX_OTHER_MB, {
      open: (name, attributes) => {
        if (name === "workbookPr") this.is1904 ||= /^(?:1|true)$/.test(attributes.date1904 ?? "");
        const path =
          name === "sheet" &&
          relations.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
        if (path)
          this.sheets.push({
            name: attributes.name ?? "",
            path,
            isHidden: /hidden/i.test(attributes.state ?? ""),
          });
      },
    });
    const [styles, texts] = [relations.get("styles"), relations.get("sharedStrings")];
    if (styles && archive.has(styles)) await this.loadFormats(styles);
    if (texts && archive.has(texts)) await this.loadTexts(texts);
  }

  async *rowsOf({ path }: Sheet, after: number): AsyncIterable<Row[]> {
    const rows: Row[] = [];
    const text = new TextGatherer();
    let [number, column, rowsSeen, length, isFormula, hasValue] = [0, -1, 0, 0, false, false];
    let [cells, cell]: [string[], Record<string, string>] = [[], {}];
    const parsing = this.archive.parse(path, MAX_SHEET_MB, {
      open(name, attributes) {
        text.mark(name, true);
        if (name === "row") [number, column, length, cells] = [Number(attributes.r ?? number + 1), -1, 0, []];
        else if (name === "c")
          [cell, column, isFormula, hasValue] = [
            attributes,
            attributes.r ? columnOf(attributes.r) : column + 1,
            false,
            false,
          ];
        else if (name === "f") isFormula = true;
        else if (name === "v" || name === "is") hasValue = true;
      },
      text: (part) => text.add(part),
      close: (name) => {
        text.mark(name, false);
        if (name === "c") {
          const stored = text.take();
          const value =
            isFormula && stored === "" && !(hasValue && cell.t === "str")
              ? NO_STORED_VALUE
              : this.valueOf(stored, cell);
          if (!isFilled(value)) return;
          if (column >= MAX_COLUMNS || (length += value.length) > MAX_ROW_LENGTH)
            throw overLimit(`Row ${number} has over 20,000 columns or 200,000 characters.`);
          while (cells.length < column) cells.push("");
          cells[column] = value;
        } else if (name === "row") {
          if (++rowsSeen > MAX_ROWS_WITH_EMPTY) throw tooManyRows();
          if (cells.length > 0 && number > after) rows.push({ number, cells });
        }
      },
    });
    const pieces = parsing[Symbol.asyncIterator]();
    try {
      while (!(await pieces.next()).done) yield rows.splice(0);
    } finally {
      await pieces.return?.();
    }
  }

  private valueOf(stored: string, { t: type = "n", s: style = "0" }: Record<string, string>): string {
    if (stored === "") return "";
    if (type === "s") return this.texts[Number(stored)] ?? "#REF!";
    if (type === "b") return stored === "1" ? "TRUE" : "FALSE";
    const kind = this.kinds[Number(style)] ?? "plain";
    // A workbook's dates have no zone, whatever their text ends in.
    if (type === "d")
      return stored
        .replace(/Z$/, "")
        .replace(
          kind === "date" ? /T00:00:00(?:\.0+)?$/ : kind === "time" ? /^(?:1899|190[04])-.*T/ : /^T/,
          "",
        );
    return type === "n" ? numberText(Number(stored), kind, this.is1904) : stored;
  }

  private async loadFormats(path: string): Promise<void> {
    const patterns = new Map<number, string | undefined>();
    let section = "";
    await this.archive.read(path, MAX_OTHER_MB, {
      open: (name, { numFmtId = "0", formatCode }) => {
        if (/^(?:numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) section = name;
        else if (name === "numFmt" && section === "numFmts") patterns.set(Number(numFmtId), formatCode);
        else if (name === "xf" && section === "cellXfs")
          this.kinds.push(kindOfFormat(Number(numFmtId), patterns.get(Number(numFmtId))));
      },
    });
  }

  private async loadTexts(path: string): Promise<void> {
    const text = new TextGatherer();
    await this.archive.read(path, MAX_TEXTS_MB, {
      open: (name) => text.mark(name, true),
      text: (part) => text.add(part),
      close: (name) => {
        text.mark(name, false);
        if (name === "si" && this.texts.push(text.take()) > MAX_TEXTS)
          throw overLimit("The workbook has over 2,000,000 different texts. Split it.");
      },
    });
  }
}

async function tableOf(workbook: Workbook, sheet: Sheet): Promise<Table> {
  const opening: Row[] = [];
  for await (const rows of workbook.rowsOf(sheet, 0))
    if (opening.push(...rows) > MAX_ROWS_BEFORE_HEADER) break;
  return {
    sheet: sheet.name,
    opening: opening.slice(0, MAX_ROWS_BEFORE_HEADER + 1),
    rowsAfter: ({ number }) => workbook.rowsOf(sheet, number),
  };
}

/** Opens the named sheet, or else each in turn, hidden ones last. */
export async function openWorkbook(
  bytes: Buffer,
  wanted: string | undefined,
): Promise<{ names: string[]; sheets: (() => Promise<Table>)[] }> {
  const workbook = new Workbook(await Archive.open(bytes));
  await workbook.load();
  const names = workbook.sheets.map(({ name }) => name);
  const chosen = workbook.sheets.filter(
    ({ name }) => wanted === undefined || name.toLowerCase() === wanted.toLowerCase(),
  );
  if (chosen.length === 0) {
    const message = `The workbook has no sheet ${quote(wanted ?? "")}. Set sheet to one of ${names.slice(0, 50).map(quote).join(", ")}.`;
    throw new ImportQuestion(message, { parameter: "sheet", choices: names.map((value) => ({ value })) });
  }
  return {
    names,
    sheets: chosen
      .sort((a, b) => Number(a.isHidden) - Number(b.isHidden))
      .slice(0, 100)
      .map((sheet) => () => tableOf(workbook, sheet)),
  };
}
