/** A workbook's zip archive, whose XML parts are read as streams. */
import { promisify } from "node:util";
import { SaxesParser } from "saxes";
import { type Entry, type ZipFile, fromBuffer } from "yauzl";
import { TimediffError, badInput } from "../../time/errors";
import { overLimit } from "../../time/limits";
import { giveWay } from "../give-way";

export interface XmlEvents {
  /** Names come without their namespace's prefix. */
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MB = 1024 * 1024;
const MAX_PARTS = 10_000;
/** The parser holds a tag or a text whole, and the open tags around it. */
const MAX_BETWEEN_TAGS = MB;
const MAX_DEPTH = 100;
const CHARACTERS_AT_ONCE = 16_384;

function damaged(error: unknown): Error {
  if (error instanceof TimediffError) return error;
  return badInput(
    "The workbook is damaged or cut short. Open it in a spreadsheet, and save it again as .xlsx or CSV.",
  );
}

export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<Archive> {
    try {
      const zip = await new Promise<ZipFile>((resolve, reject) =>
        fromBuffer(bytes, { lazyEntries: true }, (error, opened) =>
          error ? reject(error) : resolve(opened),
        ),
      );
      if (zip.entryCount > MAX_PARTS)
        throw overLimit("The workbook has more than 10,000 parts. Save the sheet by itself.");
      const entries = new Map<string, Entry>();
      await new Promise((resolve, reject) => {
        zip.on(
          "entry",
          (entry: Entry) => (entries.set(entry.fileName.toLowerCase(), entry), zip.readEntry()),
        );
        zip.on("end", resolve).on("error", reject).readEntry();
      });
      return new Archive(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Pauses after each piece. The library holds a part to the size that it declares. */
  async *parse(path: string, mostMegabytes: number, events: XmlEvents): AsyncIterable<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(undefined);
    if (entry.uncompressedSize > mostMegabytes * MB)
      throw overLimit(
        `A part of the workbook unpacks to over ${mostMegabytes} MB. Split it, or save it as CSV.`,
      );
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    let [sinceTag, depth] = [0, 0];
    const local = (name: string): string => name.slice(name.indexOf(":") + 1);
    parser.on("opentag", ({ name, attributes }) => {
      sinceTag = 0;
      if (++depth > MAX_DEPTH) throw damaged(undefined);
      events.open?.(local(name), attributes);
    });
    parser.on("closetag", ({ name }) => (depth--, events.close?.(local(name))));
    for (const kind of ["text", "cdata"] as const) parser.on(kind, (text) => events.text?.(text));
    try {
      const stream = await promisify<Entry, NodeJS.ReadableStream>((each, done) =>
        this.zip.openReadStream(each, done),
      )(entry);
      const decoder = new TextDecoder();
      for await (const bytes of stream) {
        const text = decoder.decode(bytes as Buffer, { stream: true });
        for (let from = 0; from < text.length; from += CHARACTERS_AT_ONCE) {
          if ((sinceTag += CHARACTERS_AT_ONCE) > MAX_BETWEEN_TAGS)
            throw overLimit("A cell of the workbook is over 1 MB.");
          parser.write(text.slice(from, from + CHARACTERS_AT_ONCE));
          yield;
        }
      }
      parser.close();
    } catch (error) {
      throw damaged(error);
    }
  }

  async read(path: string, mostMegabytes: number, events: XmlEvents): Promise<void> {
    const pieces = this.parse(path, mostMegabytes, events)[Symbol.asyncIterator]();
    while (!(await pieces.next()).done) await giveWay();
  }
}
