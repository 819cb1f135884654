/** What each field of a report asks: the measures that it needs, and its answer from their values. */
import { badInput } from "../base/errors";
import { checkListLength } from "../base/limits";
import { ExactDuration } from "../diff/exact-duration";
import type { RoundingMode } from "../diff/options";
import { ratio } from "../diff/total";
import { checkPageSize } from "../intervals/page";
import { MAX_TAG_LENGTH, checkLabel } from "../intervals/rules";
import { readExactLength } from "../parse/lengths/length";
import type { Instant } from "../time/instant";
import type { Bounds } from "../time/period";
import type { Row } from "./findings";
import { type Grouping, checkGrouping } from "./grouping";
import * as measures from "./measures";
import { COUNT, COVERED, FIRST_START, LAST_END, PEAK, SUM, type Sweep, type Total } from "./measures";
import type { Report } from "./report";

/** What was found for the whole report, or for one of its groups or periods. */
export interface Found {
  /** What its intervals are cut to. */
  readonly range: Bounds | undefined;
  /** Null where it has no intervals. */
  total(total: Total): bigint | null;
  rows(sweep: Sweep): Row[];
}

export interface Question<Answer> {
  readonly totals?: readonly Total[];
  readonly sweeps?: readonly Sweep[];
  answer(found: Found): Answer;
}

/** Makes the question from a field's arguments, or refuses them. */
export type Ask<Args, Answer> = (report: Report, args: Args) => Question<Answer>;

type Length = Question<ExactDuration | null>;

function lengthFrom(total: Total, ofNone: bigint | null = null): Length {
  return {
    totals: [total],
    answer(found) {
      const nanoseconds = found.total(total) ?? ofNone;
      return nanoseconds === null ? null : new ExactDuration(nanoseconds);
    },
  };
}

export const count = (): Question<number> => ({
  totals: [COUNT],
  answer: (found) => Number(found.total(COUNT)),
});

interface RoundingArgs {
  readonly roundEach?: string | null;
  readonly mode: RoundingMode;
}

function roundingOf({ roundEach, mode }: RoundingArgs, { meter }: Report): measures.Rounding {
  const step = roundEach == null ? 1n : readExactLength(roundEach, meter, "roundEach");
  if (step === 0n) throw badInput("roundEach must be above zero.", "roundEach");
  return { step, mode };
}

export function sum(report: Report, args: RoundingArgs): Length {
  return lengthFrom(args.roundEach == null ? SUM : measures.roundedSum(roundingOf(args, report)), 0n);
}

const MAX_DECIMALS = 20;

function decimalOf(units: bigint, decimals: number): string {
  const digits = String(units < 0n ? -units : units).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? "." : ""}${digits.slice(point)}`;
}

export function amount(
  report: Report,
  args: RoundingArgs & { rate: string; decimals: number },
): Question<{ value: string; unpriced: number }> {
  const { decimals } = args;
  if (decimals < 0 || decimals > MAX_DECIMALS)
    throw badInput(`decimals is ${decimals}. It runs from 0 to ${MAX_DECIMALS}.`, "decimals");
  const key = checkLabel(args.rate, MAX_TAG_LENGTH, "rate");
  const { amount, unpriced } = measures.priced(key, roundingOf(args, report), decimals);
  return {
    totals: [amount, unpriced],
    answer: (found) => ({
      value: decimalOf(found.total(amount) ?? 0n, decimals),
      unpriced: Number(found.total(unpriced)),
    }),
  };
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

const coveredIn = (found: Found): bigint => BigInt(found.rows(COVERED)[0]?.covered ?? 0);

export const covered = (): Length => ({
  sweeps: [COVERED],
  answer: (found) => new ExactDuration(coveredIn(found)),
});

/** From the covered time and the length of the range, where there is a range. */
function ofRange<Answer>(
  report: Report,
  answer: (covered: bigint, whole: bigint) => Answer,
): Question<Answer | null> {
  if (!report.range) return { answer: () => null };
  return { sweeps: [COVERED], answer: (found) => answer(coveredIn(found), report.lengthOf(found.range!)) };
}

export const uncovered = (report: Report): Length =>
  ofRange(report, (covered, whole) => new ExactDuration(whole - covered));

export const coverage = (report: Report): Question<number | null> =>
  ofRange(report, (covered, whole) => (whole > 0n ? ratio(covered, whole) : null));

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
    totals: [COUNT],
    sweeps: [sweep],
    answer(found) {
      // SQL knows nothing of a group or a period with no intervals, all of which is free.
      if (!found.total(COUNT) && found.range)
        return report
          .workingIn(found.range)
          .filter(({ start, end }) => start.isBefore(end) && end.nanosSince(start) >= shortest)
          .slice(0, first);
      return found
        .rows(sweep)
        .map((gap) => ({ start: report.instantOf(gap.gap_start!), end: report.instantOf(gap.gap_end!) }));
    },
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
  return { sweeps: [sweep], answer: (found) => Number(found.rows(sweep)[0]?.count ?? 0) };
}
