import { giveWay } from "../give-way";

const [TAB, LINE_FEED, RETURN, SPACE] = [0x09, 0x0a, 0x0d, 0x20];
const BYTES_AT_ONCE = 65_536;

/**
 * Joins a calendar's folded lines. It works on bytes, since a fold may fall inside a character.
 * Every line ends in a line feed, and each fold leaves an empty line after its own, so lines keep their numbers.
 */
export async function unfolded(bytes: Buffer): Promise<Buffer> {
  const joined = Buffer.allocUnsafeSlow(bytes.length);
  let [length, folds, feeds, returns] = [0, 0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === LINE_FEED) feeds++;
    else if (byte === RETURN) returns++;
    else if (feeds + returns === 0) joined[length++] = byte;
    else {
      folds += feeds || returns;
      feeds = returns = 0;
      if (byte === SPACE || byte === TAB) continue;
      for (; folds > 0; folds--) joined[length++] = LINE_FEED;
      joined[length++] = byte;
    }
    if (at % BYTES_AT_ONCE === 0) await giveWay();
  }
  return joined.subarray(0, length);
}
