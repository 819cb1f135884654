/** The readers, in the order in which they are tried. */
import type { Reader } from "../reading";
import { readAnchor } from "./anchor";
import { arithmeticReader } from "./arithmetic";
import { readDateKey } from "./date-key";
import { readEnglish } from "./english";
import { readIso } from "./iso";
import { nthDayReader } from "./nth-day";
import { readNumber } from "./number";
import { partOfDayReader } from "./part-of-day";
import { readPrinted } from "./printed";
import { relativeReader } from "./relative";
import { readTyped } from "./typed";

export function firstOf(...readers: Reader[]): Reader {
  return (text, conventions) => {
    for (const read of readers) {
      const reading = read(text, conventions);
      if (reading) return reading;
    }
    return undefined;
  };
}

// Later readers wrap earlier ones and never themselves, which keeps the work in line with the text's length.
const readPlain = firstOf(readIso, readAnchor, readNumber, readPrinted, readDateKey, readTyped, readEnglish);
const readDay = firstOf(readPlain, nthDayReader(readPlain));
const readWords = firstOf(readDay, partOfDayReader(readDay));
const readPhrase = firstOf(readWords, relativeReader(readWords));
export const readAnyForm: Reader = firstOf(readPhrase, arithmeticReader(readPhrase));

/** Beside a stated layout only these work: any other form might be the layout's own text, misread. */
export const readAnchored: Reader = firstOf(readAnchor, arithmeticReader(readAnchor));
