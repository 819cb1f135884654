/** What each field of a report asks: the measures that it needs, and its answer from their values. */
import { ExactDuration } from "../diff/exact-duration";
import type { RoundingMode } from "../diff/options";
import { ratio } from "../diff/total";
import { checkPageSize } from "../intervals/page";
import { readExactLength } from "../parse/lengths/length";
import { badInput } from "../base/errors";
import type { Instant } from "../time/instant";
import { checkListLength } from "../base/limits";
import type { Bounds } from "../time/period";
import type { Findings } from "./findings";
import { type Grouping, checkGrouping } from "./grouping";
import * as measures from "./measures";
import { COUNT, COVERED, FIRST_START, LAST_END, PEAK, SUM, type Sweep, type Total } from "./measures";
import type { Report } from "./report";

export interface Question<Answer> {
  readonly totals?: readonly Total[];
  readonly sweeps?: readonly Sweep[];
  answer(found: Findings): Answer;
}

/** Makes the question from a field's arguments, or refuses them. */
export type Ask<Args, Answer> = (report: Report, args: Args) => Question<Answer>;

type Length = Question<ExactDuration | null>;

function lengthFrom(total: Total): Length {
  return {
    totals: [total],
    answer(found) {
      const nanoseconds = found.total(total);
      return nanoseconds === null ? null : new ExactDuration(nanoseconds);
    },
  };
}

export const count = (): Question<number> => ({
  totals: [COUNT],
  answer: (found) => Number(found.total(COUNT)),
});

export function sum(
  report: Report,
  { roundEach, mode }: { roundEach?: string | null; mode: RoundingMode },
): Length {
  if (roundEach == null) return lengthFrom(SUM);
  const step = readExactLength(roundEach, report.meter, "roundEach");
  if (step === 0n) throw badInput("roundEach must be above zero.", "roundEach");
  return lengthFrom(measures.roundedSum(step, mode));
}

export const min = (): Length => lengthFrom(measures.SHORTEST);
export const max = (): Length => lengthFrom(measures.LONGEST);

/** Cut to the nanosecond. */
export const mean = (): Length => ({
  totals: [COUNT, SUM],
  answer: (found) => (found.total(COUNT) ? new ExactDuration(found.total(SUM)! / found.total(COUNT)!) : null),
});

export function percentile(_report: Report, { p }: { p: number }): Length {
  if (!(p >= 0 && p <= 100)) throw badInput(`p is ${p}. It runs from 0 to 100.`, "p");
  return lengthFrom(measures.percentile(p));
}

export const span = (report: Report): Question<Bounds | null> => ({
  totals: [FIRST_START, LAST_END],
  answer(found) {
    const [start, end] = [found.total(FIRST_START), found.total(LAST_END)];
    return start === null ? null : { start: report.instantOf(start), end: report.instantOf(end!) };
  },
});

function fromCovered<Answer>(answer: (nanoseconds: bigint) => Answer): Question<Answer> {
  return { sweeps: [COVERED], answer: (found) => answer(BigInt(found.rows(COVERED)[0]!.covered!)) };
}

const NO_ANSWER: Question<null> = { answer: () => null };

export const covered = (): Length => fromCovered((nanoseconds) => new ExactDuration(nanoseconds));

export const uncovered = ({ length }: Report): Length =>
  length === undefined ? NO_ANSWER : fromCovered((nanoseconds) => new ExactDuration(length - nanoseconds));

export const coverage = ({ length }: Report): Question<number | null> =>
  length ? fromCovered((nanoseconds) => ratio(nanoseconds, length)) : NO_ANSWER;

export const peak = (report: Report): Question<{ count: number; at: Instant } | null> => ({
  sweeps: [PEAK],
  answer(found) {
    const [row] = found.rows(PEAK);
    return row ? { count: Number(row.count), at: report.instantOf(row.at!) } : null;
  },
});

export function gaps(
  report: Report,
  { atLeast, first }: { atLeast?: string | null; first: number },
): Question<Bounds[]> {
  const shortest = atLeast == null ? 0n : readExactLength(atLeast, report.meter, "atLeast");
  if (first < 0) checkPageSize(first);
  checkListLength(first, "gaps", "Lower first.");
  const sweep = measures.gaps(shortest, first);
  return {
    sweeps: [sweep],
    answer: (found) =>
      found
        .rows(sweep)
        .map((gap) => ({ start: report.instantOf(gap.gap_start!), end: report.instantOf(gap.gap_end!) })),
  };
}

export function attributeKeys(): Question<string[]> {
  const sweep = measures.attributeKeys(10_001);
  return {
    sweeps: [sweep],
    answer(found) {
      const rows = found.rows(sweep);
      checkListLength(rows.length, "attribute keys", "Narrow the filter.");
      return rows.map(({ key }) => key!);
    },
  };
}

export function groupCount(_report: Report, grouping: Grouping): Question<number> {
  const sweep = measures.groupCount(checkGrouping(grouping));
  return { sweeps: [sweep], answer: (found) => Number(found.rows(sweep)[0]!.count) };
}
