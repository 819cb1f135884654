/** Bytes to text. Only what the bytes prove is taken for granted. */
import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import iconv from "iconv-lite";
import { badInput, quote } from "../../time/errors";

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
function askForEncoding(bytes: Buffer): never {
  const text = bytes.toString("latin1");
  const at = text.search(/[\x80-\xff]/);
  const lineStart = Math.max(text.lastIndexOf("\n", at), text.lastIndexOf("\r", at)) + 1;
  const excerpt = bytes.subarray(Math.max(lineStart, at - 20), at + 20);
  // Dates and headers would drown out the few words that tell.
  const words = text
    .slice(lineStart, lineStart + SAMPLE_BYTES)
    .split(/[ ,;\t\r\n"]+/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const guesses = analyse(Buffer.from(words.join(" "), "latin1")).map(({ name }) => name.toLowerCase());
  const detected = guesses.filter((name) => !/^(?:utf|ascii|iso)/.test(name)).slice(0, 2);
  const likely = [...new Set(["windows-1252", "windows-1251", ...detected])];
  const readings = likely
    .filter((name) => iconv.encodingExists(name))
    .map((name) => `${quote(iconv.decode(excerpt, name).split(/[\r\n]/)[0])} with encoding=${name}`);
  throw badInput(
    `The file is not UTF-8, and does not say what it is. It could read ${readings.join(", or ")}. ` +
      'Set encoding to the right one, or save the file as "CSV UTF-8".',
    "encoding",
  );
}

function checkIsText(bytes: Buffer): void {
  const signature = bytes.toString("latin1", 0, 4);
  if (signature === "PK\x03\x04" || signature === "\xd0\xcf\x11\xe0") {
    throw badInput('This is a workbook or an archive, not a CSV file. Save the sheet as "CSV UTF-8".');
  }
}

export function decode(bytes: Buffer, stated: string | undefined): string {
  checkIsText(bytes);
  if (stated !== undefined && (!iconv.encodingExists(stated) || /^(?:base64|hex)$/i.test(stated))) {
    throw badInput(
      `${quote(stated)} is not a known encoding. Use one such as utf-8 or windows-1252.`,
      "encoding",
    );
  }
  const encoding =
    markedEncoding(bytes) ??
    stated ??
    unmarkedUtf16(bytes) ??
    (isUtf8(bytes) ? "utf-8" : askForEncoding(bytes));
  const text = iconv.decode(bytes, encoding);
  // Unicode text may hold U+FFFD by right. Anywhere else it marks a byte that the encoding lacks.
  const fits = /^utf-?8$/i.test(encoding)
    ? isUtf8(bytes)
    : /^utf/i.test(encoding) || !text.includes("\ufffd");
  if (!fits)
    throw badInput(`The file is not valid ${encoding}. Set encoding to the one it was saved in.`, "encoding");
  // Old Windows tools end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
