/** The readers, in the order in which they are tried. */
import { TimediffError } from "../../base/errors";
import { refuseTwoClocks } from "../clock/two-clocks";
import type { Reader, Reading } from "../reading";
import { respell } from "../respell";
import { readAnchor, readAnchorPlusClock, readSignedLength } from "./anchor";
import { arithmeticReader } from "./arithmetic";
import { readDateKey } from "./date-key";
import { readEnglish } from "./english";
import { readIso } from "./iso";
import { nthDayReader } from "./nth-day";
import { readNumber } from "./number";
import { partOfDayReader } from "./part-of-day";
import { readPrinted } from "./printed";
import { relativeReader } from "./relative";
import { readTyped, readYearless } from "./typed";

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
const readPlain = firstOf(
  readIso,
  readAnchor,
  readNumber,
  readPrinted,
  readDateKey,
  readTyped,
  readEnglish,
  readYearless,
);
const readDay = firstOf(readPlain, nthDayReader(readPlain));
const readWords = firstOf(readDay, partOfDayReader(readDay));
const readPhrase = firstOf(readWords, relativeReader(readWords));
const readAsSpelt = firstOf(
  refuseTwoClocks,
  readPhrase,
  arithmeticReader(readPhrase),
  readAnchorPlusClock,
  readSignedLength,
);

/** The reading of the first text that has one. If none has, the first refusal stands. Ambiguity is never passed over. */
export function firstThatReads(
  texts: Iterable<string>,
  read: (text: string) => Reading | undefined,
): Reading | undefined {
  const tried: string[] = [];
  let refusal: TimediffError | undefined;
  for (const text of texts) {
    if (tried.includes(text)) continue;
    tried.push(text);
    try {
      const reading = read(text);
      if (reading) return reading;
    } catch (error) {
      if (!(error instanceof TimediffError) || error.code === "AMBIGUOUS_TIME") throw error;
      refusal ??= error;
    }
  }
  if (refusal) throw refusal;
  return undefined;
}

function* spellingsOf(text: string): Iterable<string> {
  yield text;
  yield respell(text);
}

/** Digits that respelling leaves, such as those of "AD 2024", are a year whatever `numbers` says. */
export const readAnyForm: Reader = (text, conventions) =>
  firstThatReads(spellingsOf(text), (spelling) =>
    readAsSpelt(spelling, spelling === text ? conventions : { ...conventions, numbers: undefined }),
  );

/** Beside a stated layout only these work: any other form might be the layout's own text, misread. */
export const readAnchored: Reader = firstOf(readAnchor, arithmeticReader(readAnchor), readAnchorPlusClock);
