import {
  type GroupBy,
  type Period,
  type PeriodsFragment,
  RangeDocument,
  SpanDocument,
  type WindowFragment,
} from "../generated/operations";
import { request } from "./client";

export interface ShownRange extends WindowFragment {
  /** The ranges beside it, as text for the address. */
  earlier: string;
  later: string;
}

const KINDS: [keyof PeriodsFragment, RegExp][] = [
  ["day", /^\d+-\d\d-\d\d$/],
  ["week", /W/],
  ["month", /^\d+-\d\d$/],
  ["quarter", /Q/],
  ["halfYear", /H/],
  ["year", /^\d+$/],
];
const [FIRST_MS, LAST_MS] = [-62_135_000_000_000, 253_402_000_000_000];

export function rangeText(from: number, to: number): string {
  return [from, to]
    .map((ms) =>
      new Date(Math.min(LAST_MS, Math.max(FIRST_MS, Math.round(ms / 1000) * 1000)))
        .toISOString()
        .replace(".000", ""),
    )
    .join("/");
}

export async function loadRange(input: string, zone: string): Promise<ShownRange> {
  const { range } = await request(RangeDocument, { input, zone });
  const { start, end, key } = range;
  // A month is followed by the next month, and any other range by one as long.
  const kind = KINDS.find(([, shape]) => shape.test(key ?? ""))?.[0];
  if (kind) return { start, end, earlier: range.before.plus[kind].key!, later: range.after[kind].key! };
  return {
    start,
    end,
    earlier: rangeText(2 * start.ms - end.ms, start.ms),
    later: rangeText(end.ms, 2 * end.ms - start.ms),
  };
}

/** The range as given, or else the span of all that matches. Undefined when nothing does. */
export async function loadWindow(
  range: string | undefined,
  filter: { timeZone: string },
): Promise<{ during: string; from: number; to: number } | undefined> {
  if (range !== undefined) {
    const { start, end } = await loadRange(range, filter.timeZone);
    return { during: range, from: start.ms, to: Math.max(end.ms, start.ms + 1000) };
  }
  const { stats } = await request(SpanDocument, { filter });
  // A margin takes in an interval of no length at either end.
  const [from, to] = stats.span ? [stats.span.start.ms - 1000, stats.span.end.ms + 2000] : [];
  return from === undefined ? undefined : { during: rangeText(from, to!), from, to: to! };
}

export interface Step {
  by: Period;
  step: number;
}

const STEPS: [by: Period, step: number, minutes: number][] = [
  ["MINUTE", 1, 1],
  ["MINUTE", 5, 5],
  ["MINUTE", 15, 15],
  ["HOUR", 1, 60],
  ["HOUR", 3, 180],
  ["HOUR", 6, 360],
  ["DAY", 1, 1440],
  ["WEEK", 1, 10_080],
  ["MONTH", 1, 43_800],
  ["QUARTER", 1, 131_400],
  ["YEAR", 1, 525_600],
];

/** The finest periods of which the span has no more than so many. */
export function stepFor(spanMs: number, most: number): Step {
  const [by, step] = STEPS.find(([, , minutes]) => spanMs / 60_000 / minutes <= most) ?? STEPS.at(-1)!;
  return { by, step };
}

/** A grouping of the address (`title`, `tag`, `attribute:KEY`) as the API's arguments. */
export function groupArguments(grouping: string): { group: GroupBy; attribute: string | null } {
  const attribute = /^attribute:(.+)$/s.exec(grouping)?.[1] ?? null;
  return { group: attribute !== null ? "ATTRIBUTE" : grouping === "title" ? "TITLE" : "TAG", attribute };
}
