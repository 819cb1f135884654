/** A zip archive, whose entries are read as streams and checked against their CRCs. */
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import { type Entry, type ZipFile, fromBuffer } from "yauzl";
import { TimediffError, badInput } from "../base/errors";
import { overLimit } from "../base/limits";

const MAX_ENTRIES = 10_000;

export function damaged(error?: unknown): Error {
  if (error instanceof TimediffError) return error;
  return badInput(
    "The workbook or archive is damaged or cut short. Get it again, or open it and save it as .xlsx or CSV.",
  );
}

export class Zip {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<Zip> {
    try {
      const zip = await new Promise<ZipFile>((resolve, reject) =>
        fromBuffer(bytes, { lazyEntries: true }, (error, opened) =>
          error ? reject(error) : resolve(opened),
        ),
      );
      if (zip.entryCount > MAX_ENTRIES)
        throw overLimit("The workbook or archive has more than 10,000 parts. Save the sheet by itself.");
      const entries = new Map<string, Entry>();
      await new Promise((resolve, reject) => {
        zip.on(
          "entry",
          (entry: Entry) => (entries.set(entry.fileName.toLowerCase(), entry), zip.readEntry()),
        );
        zip.on("end", resolve).on("error", reject).readEntry();
      });
      return new Zip(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  get paths(): string[] {
    return [...this.entries.values()].map(({ fileName }) => fileName);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** The library holds an entry to the size that it declares. */
  sizeOf(path: string): number {
    return this.entry(path).uncompressedSize;
  }

  /** Damage shows only at the end, so what was read must not be used before that. */
  async *read(path: string): AsyncIterable<Buffer> {
    const entry = this.entry(path);
    if (entry.isEncrypted()) throw badInput("The archive is locked with a password. Unpack it first.");
    let checksum = 0;
    try {
      const open = promisify<Entry, NodeJS.ReadableStream>((each, done) =>
        this.zip.openReadStream(each, done),
      );
      for await (const piece of (await open(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(piece, checksum);
        yield piece;
      }
    } catch (error) {
      throw damaged(error);
    }
    if (checksum !== entry.crc32) throw damaged();
  }

  private entry(path: string): Entry {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged();
    return entry;
  }
}
