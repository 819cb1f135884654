/** Any time with lengths added or taken, and Grafana's rounding down: `now-7d/d`, `2024-01-31 + 1 month`. */
import { type Period, periodAt } from "../../time/period";
import { couldBeClock, scanLength } from "../lengths/length";
import { type Reader, ambiguous } from "../reading";
import { type Step, derive, shiftBy } from "../dates/count-from";

const SNAP = / ?\/ ?([mhdwqy])(?![a-z])/iy;
const SNAP_PERIODS: Record<string, Period> = {
  m: "MINUTE",
  h: "HOUR",
  d: "DAY",
  w: "WEEK",
  q: "QUARTER",
  y: "YEAR",
};

function snapTo(letter: string): Step {
  const period = letter === "M" ? "MONTH" : SNAP_PERIODS[letter.toLowerCase()]!;
  return ({ start }, zone, { conventions }) => ({
    ...periodAt(period, start, zone, conventions.weekStart),
    period,
  });
}

/** The steps from a position on, as far as they go. */
function scanSteps(text: string, from: number): { steps: Step[]; end: number } {
  const steps: Step[] = [];
  for (let end = from; ;) {
    SNAP.lastIndex = end;
    const snap = SNAP.exec(text);
    if (snap) {
      steps.push(snapTo(snap[1]!));
      end += snap[0].length;
      continue;
    }
    const sum = /^ ?[+-]/.test(text.slice(end, end + 2)) ? scanLength(text, end) : undefined;
    if (!sum || sum.end === end) return { steps, end };
    steps.push(shiftBy(sum.length));
    end = sum.end;
  }
}

export function arithmeticReader(readBase: Reader): Reader {
  return (text, conventions) => {
    for (let at = 1; at < text.length; at++) {
      if (!"+-/".includes(text[at]!)) continue;
      const { steps, end } = scanSteps(text, at);
      if (end < text.length) {
        // A later start inside the same run would stop at the same place.
        at = Math.max(at, end - 1);
        continue;
      }
      const baseText = text.slice(0, at);
      if (/^\d{4}(?:-\d\d)?$/.test(baseText) && /^-\d\d\D/.test(text.slice(at))) {
        throw ambiguous(
          `It could be a date with a stray unit, or ${baseText} less a length. Put spaces around the minus.`,
        );
      }
      // "9:40 - 11h15" may be a range.
      if (
        text[at] === "-" &&
        /\d:\d|\d ?[ap]\.?m|noon/i.test(baseText) &&
        couldBeClock(text.slice(at + 1).trim())
      )
        return undefined;
      const base = readBase(baseText.trimEnd(), conventions);
      return base && { ...derive(base, steps), extraCost: (text.length - at) / 2 };
    }
    return undefined;
  };
}
