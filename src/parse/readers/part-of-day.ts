/** A time whose half of the day is given in words: `tonight at 9`, `7:30 in the evening`, `friday morning at 8:15`. */
import { splitClock } from "../clock/split-clock";
import { type Reader, ambiguous, invalid } from "../reading";

const PART = /(?:^|,? )(?:(this|last|in the|at) )?(?:(morning|afternoon|evening|night)|tonight)(?=$|[ ,])/i;
// A number is an hour only after "at" or with its minutes: "5 this morning" may count anything.
const DIAL_TIME =
  /(?<=^|[ ,])(?:at (?:0?[1-9]|1[0-2])(?::\d\d){0,2}|(?:0?[1-9]|1[0-2])(?::\d\d){1,2})(?=$|[ ,])(?! [ap]\.?m\b)/i;

const HOURS: Record<string, [first: number, last: number]> = {
  morning: [0, 11],
  afternoon: [12, 18],
  evening: [16, 23],
  night: [18, 23],
};

function namedDay(lead: string | undefined, part: string | undefined): string {
  if (lead === "last") return " yesterday";
  return lead === "this" || part === undefined ? " today" : "";
}

export function partOfDayReader(readBase: Reader): Reader {
  return (text, conventions) => {
    const match = PART.exec(text);
    if (!match) return undefined;
    const [lead, written] = [match[1]?.toLowerCase(), match[2]?.toLowerCase()];
    const part = written ?? "night";
    const plain = text
      .replace(PART, namedDay(lead, written))
      .trim()
      .replace(DIAL_TIME, part === "morning" ? "$&am" : "$&pm");
    const { time } = splitClock(plain);
    const reading = time && readBase(plain, conventions);
    if (!reading) return undefined;

    const [first, last] = HOURS[part]!;
    const hour = Math.floor(time.seconds / 3600);
    if (hour >= first && hour <= last) return reading;
    throw part === "night"
      ? ambiguous('It could be early on that day or on the next. Name its own day, as in "tomorrow at 1am".')
      : invalid(`That hour is not in the ${part}. Write the time with am or pm alone.`);
  };
}
