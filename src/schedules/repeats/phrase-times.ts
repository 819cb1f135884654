/** The time of day in a phrase, which may be a bare hour, or a range that gives the end too. */
import { type SplitText, splitClock } from "../../parse/clock/split-clock";
import { ambiguous, invalid } from "../../parse/reading";
import { formatTimeOfDay } from "../../time/iso-format";
import { WEEKDAY_NUMBERS } from "../../time/names";
import { hoursOf } from "../working/clock-hours";
import { CLOCK } from "../working/hours-rules";

const END = `${CLOCK}|(?:12 )?(?:noon|midnight)`;
const HOURS = new RegExp(
  `(?:^|,? )(?:from |at |between )?(${END})([-–—]| [-–—] | (?:to|until|till) |(?<=between .+) and )(${END})(?=$|[ ,])`,
  "i",
);
const BARE_HOUR = /(?<=(?:^| )at )(\d\d?)(?: o'?clock)?(?=$|[ ,])(?! (?:[ap]\.?m\b|o'?clock|noon|mid))/i;
const WEEKDAY = new RegExp(String.raw`\b(?:${[...WEEKDAY_NUMBERS.keys()].join("|")})s?\b`, "i");

function withMinutes(_all: string, hour: string): string {
  // Few things are held before 7 in the morning.
  if (/^[1-6]$/.test(hour)) throw ambiguous(`Write ${hour}am or ${hour}pm.`);
  return `${hour}:00`;
}

/** What follows the hyphen of `09:00-0500`, `09:00-05` and `09:00:00-05:00` is an offset. */
function isOffset(from: string, to: string): boolean {
  if (/m\.?$/i.test(from) && /^0\d:\d\d$/.test(to))
    throw ambiguous(
      `It could be two times, or a time with an offset. Write "${from} to ${to}" or "${from} -${to}".`,
    );
  return (
    /:|m/i.test(from) && (/^(?:\d{4}|0\d)$/.test(to) || (/:.+:/.test(from) && /^\d\d(?::\d\d)?$/.test(to)))
  );
}

const onDial = (clock: string): string =>
  clock
    .toLowerCase()
    .replace(/.*noon/, "12pm")
    .replace(/.*midnight/, "12am");

export function splitTimes(text: string): SplitText & { endSecond?: number } {
  const match = HOURS.exec(text);
  const [written = "", from = "", mark, to = ""] = match ?? [];
  // The numbers of "every 10-14 days" are no hours.
  if (!match || /^\d\d?(?:\W+| to )\d\d?$/.test(written) || (mark === "-" && isOffset(from, to)))
    return splitClock(text.replace(BARE_HOUR, withMinutes));
  const [before, after] = [text.slice(0, match.index), text.slice(match.index + written.length)];
  if (WEEKDAY.test(before) && WEEKDAY.test(after))
    throw invalid("Put all its days before its hours. For an end on a later day, use lasting.");
  const hours = hoursOf(onDial(from), onDial(to), undefined);
  return { ...splitClock(`${before} at ${formatTimeOfDay(hours.from, 0)}${after}`), endSecond: hours.to };
}
