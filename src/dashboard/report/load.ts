import type { Address } from "../address";
import { type Warning, request, requestWithWarnings } from "../api/client";
import { groupArguments, loadWindow, stepFor } from "../api/ranges";
import { loadTime } from "../api/times";
import { DAY_MS } from "../dates";
import * as Api from "../generated/operations";

export const CHARTED_GROUPS = 9;
const LISTED_GROUPS = 100;
export const LISTED_GAPS = 50;

export const PERIODS = ["hour", "day", "week", "month", "quarter", "year"] as const;

export type Figures = Api.ReportQuery["stats"] & {
  /** Which intervals and which time it is about. */
  about: Omit<Api.GroupsQueryVariables, "skip">;
  grouping: string;
  isByStart: boolean;
  /** A local time. */
  peakAt: string | undefined;
  chart: Api.ChartFragment;
  warnings: Warning[];
};

export const isByStart = (address: Address): boolean => address.get("count") === "start";

function aboutOf(address: Address, during: string, grouping: string): Figures["about"] {
  const [hours, except] = [address.get("hours"), address.all("except")];
  return {
    ...(isByStart(address)
      ? { filter: { ...address.labels, startsIn: during } }
      : {
          filter: address.labels,
          cutTo: during,
          schedule: hours ? { hours, holidayRegion: address.get("region") || null } : null,
        }),
    zone: address.zone,
    except:
      except.length > 0 ? { filter: { anyTags: except }, sameAttribute: address.get("same") || null } : null,
    ...groupArguments(grouping),
  };
}

export async function loadFigures(address: Address): Promise<Figures | null> {
  const window = await loadWindow(address.range, address.labels);
  if (!window) return null;
  const { during, from, to } = window;
  const grouping = address.get("group", "tag");
  const about = aboutOf(address, during, grouping);
  const by = PERIODS.find((period) => period === address.get("by").toLowerCase());
  const mostBars = to - from > 3 * DAY_MS && to - from < 20 * DAY_MS ? 20 : 53;
  const {
    data: { stats, chart },
    warnings,
  } = await requestWithWarnings(Api.ReportDocument, {
    ...about,
    ...{
      listed: LISTED_GROUPS,
      charted: CHARTED_GROUPS,
      gaps: LISTED_GAPS,
      atLeast: address.get("gap", "30m"),
    },
    ...{ during, byStart: isByStart(address) },
    ...(by ? { by: by.toUpperCase() as Uppercase<typeof by>, step: 1 } : stepFor(to - from, mostBars)),
  });
  const peakAt = stats.peak ? (await loadTime(stats.peak.at, address.zone)).local : undefined;
  return { ...stats, about, grouping, isByStart: isByStart(address), peakAt, chart, warnings };
}

/** Those that the page leaves out too. */
export async function loadAllGroups({ about, groups, groupCount }: Figures): Promise<Api.GroupFragment[]> {
  if (groups.length === groupCount) return groups;
  const all: Api.GroupFragment[] = [];
  for (;;) {
    const { stats } = await request(Api.GroupsDocument, { ...about, skip: all.length });
    if (stats.groups.length === 0) return all;
    all.push(...stats.groups);
  }
}
