import type { Filter } from "../address";
import { request } from "../api/client";
import type { Interval } from "../api/intervals";
import { groupArguments, loadWindow, stepFor } from "../api/ranges";
import { type ChartFragment, DensityDocument, SceneDocument } from "../generated/operations";
import { clockText, dateText } from "../words";

/** Above this many, bars are too small to tell apart, and density is drawn. */
const MOST_BARS = 800;
export const MOST_LANES = 14;

export interface Scene {
  grouping: string;
  from: number;
  to: number;
  count: number;
  ticks: { ms: number; label: string }[];
  /** One of these two is there. */
  intervals?: Interval[];
  density?: ChartFragment;
}

/** A period's key is a date key, or its whole local start. */
export function keyLabel(key: string): string {
  const short = { day: "numeric", month: "short" } as const;
  if (key.includes("T")) return clockText(key) === "00:00" ? dateText(key, short) : clockText(key);
  if (/^\d{4}-\d\d$/.test(key)) return dateText(`${key}-01`, { month: "short", year: "numeric" });
  return /^\d{4}-\d\d-\d\d$/.test(key) ? dateText(key, short) : key;
}

export async function loadScene(
  labels: Filter,
  range: string | undefined,
  grouping: string,
): Promise<Scene | null> {
  const window = await loadWindow(range, labels);
  if (!window) return null;
  const { during, from, to } = window;
  const shared = { during, zone: labels.timeZone };
  const { intervals, ticks } = await request(SceneDocument, {
    ...shared,
    filter: { ...labels, overlaps: during },
    first: MOST_BARS,
    ...stepFor(to - from, 32),
  });
  const scene = {
    grouping,
    from,
    to,
    count: intervals.totalCount,
    // The first period may have begun before the window.
    ticks: ticks.periods
      .filter(({ key, range }, index) => index > 0 || key === (range.key ?? range.localStart.local))
      .map(({ key, range }) => ({ ms: Date.parse(range.start), label: keyLabel(key) })),
  };
  if (intervals.totalCount <= MOST_BARS) return { ...scene, intervals: intervals.nodes };
  const { density } = await request(DensityDocument, {
    ...shared,
    filter: labels,
    charted: MOST_LANES,
    ...stepFor(to - from, 370),
    ...groupArguments(grouping),
  });
  return { ...scene, density };
}
