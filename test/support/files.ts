/** Files to import, and what a person does with the questions about them. */
import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";
import type { Api } from "./client";

export const calendarOf = (...lines: string[]) => ["BEGIN:VCALENDAR", ...lines, "END:VCALENDAR"].join("\r\n");
export const eventOf = (lines: string) => `BEGIN:VEVENT\r\n${lines.replaceAll("|", "\r\n")}\r\nEND:VEVENT`;

export function zipOf(files: Record<string, string | Buffer>, compress = true) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files))
    zip.addBuffer(Buffer.from(content), path, { compress });
  zip.end();
  return buffer(zip.outputStream);
}

/** A cell is a text, a plain number, or a number with its format. */
export function sheetOf(
  rows: (string | number | [number, string])[][],
  merges: string[] = [],
  compress = true,
) {
  const formats = [...new Set(rows.flat().flatMap((cell) => (Array.isArray(cell) ? cell[1] : [])))];
  const cellOf = (cell: (typeof rows)[0][0]) =>
    typeof cell === "string"
      ? `<c t="str"><v>${cell}</v></c>`
      : Array.isArray(cell)
        ? `<c s="${formats.indexOf(cell[1]) + 1}"><v>${cell[0]}</v></c>`
        : `<c><v>${cell}</v></c>`;
  const link = (type: string, target: string) =>
    `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const each = <T>(items: T[], xml: (item: T, index: number) => string) => items.map(xml).join("");
  return zipOf(
    {
      "_rels/.rels": `<Relationships>${link("officeDocument", "xl/workbook.xml")}</Relationships>`,
      "xl/_rels/workbook.xml.rels": `<Relationships>${link("worksheet", "s.xml")}${link("styles", "styles.xml")}</Relationships>`,
      "xl/workbook.xml": '<workbook><sheet name="S" r:id="worksheet"/></workbook>',
      "xl/styles.xml": `<styleSheet><numFmts>${each(formats, (code, index) => `<numFmt numFmtId="${164 + index}" formatCode="${code}"/>`)}</numFmts>
        <cellXfs><xf/>${each(formats, (_, index) => `<xf numFmtId="${164 + index}"/>`)}</cellXfs></styleSheet>`,
      "xl/s.xml": `<worksheet>${each(rows, (cells) => `<row>${each(cells, cellOf)}</row>`)}
        <mergeCells>${each(merges, (ref) => `<mergeCell ref="${ref}"/>`)}</mergeCells></worksheet>`,
    },
    compress,
  );
}

/** The stored intervals as `Title 03-07T09:00 03-07T17:00`, in UTC and in order. */
export async function spansIn(api: Api) {
  const intervals = await api.list("title start end");
  const short = (time: string | null) => time?.slice(5).replace(/(?::00)?Z$/, "") ?? "open";
  return intervals
    .map(({ title, start, end }: any) => [
      `${start} ${title} ${end}`,
      `${title} ${short(start)} ${short(end)}`,
    ])
    .sort()
    .map(([, span]: string[]) => span);
}

export const codesOf = (reply: any) => reply.errors ?? reply.warnings.map(({ code }: any) => code).sort();

export const queryOf = ({ parameter }: any, { value, query }: any) =>
  query ?? `${parameter}=${encodeURIComponent(value)}`;

/** Every answer that the reply offers, as a query string. */
export const answersIn = ({ question, warnings = [] }: any): string[] =>
  [question, ...warnings.map((warning: any) => warning.question)].flatMap(
    (asked) => asked?.choices.map((choice: any) => queryOf(asked, choice)) ?? [],
  );
