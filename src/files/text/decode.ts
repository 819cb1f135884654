/** Bytes to text. Only what the bytes prove is taken for granted. */
import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import iconv from "iconv-lite";
import { badInput, quote } from "../../base/errors";
import { ImportQuestion, oneOf } from "../import/refusal";

const MARKS: [encoding: string, bytes: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const SAMPLE_BYTES = 16_384;

function markedEncoding(bytes: Buffer): string | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
}

/** Digits and commas in UTF-16 put a zero in every other byte. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  sample.forEach((byte, index) => byte === 0 && zeros[index % 2]!++);
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 4)
    return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** A code page cannot be told from its bytes: 0xE8 is è, č or и. So show a line in the likely ones, and ask. */
function askForEncoding(bytes: Buffer, cause: string): never {
  const at = bytes.findIndex((byte) => byte >= 0x80);
  if (at < 0) throw new ImportQuestion(`${cause} Set encoding=utf-8.`, oneOf("encoding", ["utf-8"]));
  const lineStart =
    Math.max(bytes.lastIndexOf("\n", at), bytes.lastIndexOf("\r", at), at - SAMPLE_BYTES / 2) + 1;
  const excerpt = bytes.subarray(Math.max(lineStart, at - 20), at + 20);
  // Dates and headers would drown out the few words that tell.
  const words = bytes
    .toString("latin1", lineStart, lineStart + SAMPLE_BYTES)
    .split(/[ ,;\t\r\n"]+/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const guesses = analyse(Buffer.from(words.join(" "), "latin1")).map(({ name }) => name.toLowerCase());
  const detected = guesses.filter((name) => !/^(?:utf|ascii|iso)/.test(name)).slice(0, 2);
  // A few words are too little for the detector, so each East Asian encoding that fits the bytes is offered too.
  const sample = Buffer.from(words.slice(0, -1).join(" ") || words[0]!, "latin1");
  const fitting = ["gbk", "euc-kr", "shift_jis", "big5"].filter(
    (name) => /[\x80-\xff]{2}/.test(words[0]!) && !iconv.decode(sample, name).includes("\ufffd"),
  );
  const usual = [...(isUtf8(bytes) ? ["utf-8"] : []), "windows-1252", "windows-1251"];
  const answers = [...new Set([...usual, ...detected, ...fitting, "windows-1250"])]
    .filter((name) => iconv.encodingExists(name))
    .map((value) => ({ value, note: iconv.decode(excerpt, value).split(/[\r\n]/)[0]! }));
  const readings = answers.map(({ value, note }) => `${quote(note)} with encoding=${value}`);
  throw new ImportQuestion(
    `${cause} It could read ${readings.join(", or ")}. ` +
      'Set encoding to the right one (others are cp850, gbk, euc-kr and shift_jis), or save the file as "CSV UTF-8".',
    { parameter: "encoding", answers },
  );
}

/** Whether a character of ASCII takes several bytes. */
export function isWide(bytes: Buffer, stated: string | undefined): boolean {
  return /^(?:utf-?(?:16|32)|ucs)/i.test(markedEncoding(bytes) ?? stated ?? unmarkedUtf16(bytes) ?? "");
}

const PIECE_BYTES = 8192;

/** A file's text, decoded a piece at a time, so that it is never in memory twice. */
export class TextFile {
  private readonly encoding: string;

  constructor(
    private readonly bytes: Buffer,
    stated: string | undefined,
  ) {
    if (stated !== undefined && (!iconv.encodingExists(stated) || /^(?:base64|hex)$/i.test(stated)))
      throw badInput(
        `${quote(stated)} is not a known encoding. Use one such as utf-8 or windows-1252.`,
        "encoding",
      );
    this.encoding =
      markedEncoding(bytes) ??
      stated ??
      unmarkedUtf16(bytes) ??
      (isUtf8(bytes)
        ? "utf-8"
        : askForEncoding(bytes, "The file is not UTF-8, and does not say what it is."));
    if (/^utf-?8$/i.test(this.encoding) && !isUtf8(bytes)) this.refuse();
  }

  *pieces(): Iterable<string> {
    const decoder = iconv.getDecoder(this.encoding);
    for (let from = 0; from < this.bytes.length; from += PIECE_BYTES) {
      let text = decoder.write(this.bytes.subarray(from, from + PIECE_BYTES));
      // Old Windows tools end a file with Ctrl-Z.
      if (from + PIECE_BYTES >= this.bytes.length) text = withoutEnding(text + (decoder.end() ?? ""), "\x1a");
      // Unicode text may hold U+FFFD by right. Anywhere else it marks a byte that the encoding lacks.
      if (!/^utf/i.test(this.encoding) && text.includes("\ufffd")) this.refuse();
      yield text;
    }
  }

  opening(length: number): string {
    let text = "";
    for (const piece of this.pieces()) if ((text += piece).length >= length) break;
    return text;
  }

  private refuse(): never {
    const cause = `The file is not valid ${this.encoding}.`;
    if (!markedEncoding(this.bytes)) askForEncoding(this.bytes, cause);
    throw badInput(`${cause} Open it, and save it again as "CSV UTF-8".`, "encoding");
  }
}

function withoutEnding(text: string, ending: string): string {
  return text.endsWith(ending) ? text.slice(0, -ending.length) : text;
}
