/** The dashboard's operations on saved intervals. Each change gives the id of its edit, for Undo. */
import type { Filter } from "../address";
import * as Api from "../generated/operations";
import { ApiError, request } from "./client";

export type LocalTime = Api.LocalTimeFragment;
export type Interval = Api.IntervalFragment;
export type Attribute = Interval["attributes"][number];
export type Page = Api.PageQuery["intervals"];
export type Overview = Api.OverviewQuery;
export type Order = Pick<Api.PageQueryVariables, "sort" | "direction">;

const LARGEST_PAGE = 800;

/** An open interval counts up to now. */
export function secondsOf({ start, end }: Interval, now: number): number {
  return Math.max(0, (end?.ms ?? now) - start.ms) / 1000;
}

export function valueOf({ attributes }: Interval, wanted: string): string | null {
  return attributes.find(({ key }) => key === wanted)?.value ?? null;
}

/** Goes on from the rows in hand, until there are as many as are wanted. */
export async function loadRows(filter: Filter, order: Order, wanted: number, from?: Page): Promise<Page> {
  let rows = from;
  while (!rows || (rows.nodes.length < wanted && rows.pageInfo.hasNextPage)) {
    const { nodes = [], pageInfo } = rows ?? {};
    const first = Math.min(wanted - nodes.length, LARGEST_PAGE);
    const variables = {
      filter,
      ...order,
      first,
      after: pageInfo?.endCursor,
      zone: filter.timeZone,
      isFirst: !rows,
    };
    const { intervals }: Api.PageQuery = await request(Api.PageDocument, variables);
    rows = { ...rows, ...intervals, nodes: [...nodes, ...intervals.nodes] };
  }
  return rows;
}

export async function loadIds(filter: Api.IntervalFilter, after?: string | null): Promise<string[]> {
  const { nodes, pageInfo } = (await request(Api.IdsDocument, { filter, after })).intervals;
  return [
    ...nodes.map(({ id }) => id),
    ...(pageInfo.hasNextPage ? await loadIds(filter, pageInfo.endCursor) : []),
  ];
}

export async function loadCount(filter: Api.IntervalFilter): Promise<number> {
  return (await request(Api.CountDocument, { filter })).intervals.totalCount;
}

export async function loadInterval(id: string, zone: string): Promise<Api.OneQuery["interval"]> {
  return (await request(Api.OneDocument, { id, zone })).interval;
}

export const loadOverview = (zone: string): Promise<Overview> => request(Api.OverviewDocument, { zone });

export type Suggestions = Record<"titles" | "tags" | "attributeKeys", string[]>;

const keysIn = (groups: { key: string | null }[]): string[] => groups.flatMap(({ key }) => key ?? []);

/** With no range, from all time. */
export async function loadSuggestions(during: string | undefined, zone?: string): Promise<Suggestions> {
  const { stats } = await request(Api.SuggestionsDocument, { during, zone });
  return { titles: keysIn(stats.titles), tags: keysIn(stats.tags), attributeKeys: stats.attributeKeys };
}

export async function loadValues(key: string, filter?: Api.IntervalFilter): Promise<string[]> {
  return keysIn((await request(Api.ValuesDocument, { key, filter })).stats.groups);
}

export type EditId = string | undefined;

const editOf = (saved: Api.SavedFragment | null): EditId => saved?.history[0]?.edit.id;

export async function createInterval(input: Api.IntervalInput): Promise<EditId> {
  return editOf((await request(Api.CreateDocument, { input })).saved);
}

/** What a creation that got no answer has stored, if anything. `sinceMs` tells it from an older one just like it. */
export async function findCreated(
  { title, start, attributes }: Api.IntervalInput,
  sinceMs: number,
  zone: string,
): Promise<{ interval: Interval; edit: EditId } | undefined> {
  const filter = { title, attributes, startsIn: `${start}/PT0.001S` };
  const { nodes } = (await request(Api.TwinsDocument, { filter, zone })).intervals;
  const interval = nodes.find(({ createdAt }) => Date.parse(createdAt) >= sinceMs);
  return interval && { interval, edit: interval.version === 1 ? editOf(interval) : undefined };
}

export async function createIntervals(inputs: Api.IntervalInput[]): Promise<EditId> {
  const { saved } = await request(Api.AddDocument, { inputs });
  return editOf(await loadInterval(saved[0]!.id, "UTC"));
}

function overtaken(title: string): (error: ApiError) => never {
  return (error) => {
    const what = { VERSION_CONFLICT: "changed", NOT_FOUND: "deleted" }[error.code];
    if (!what) throw error;
    const advice = what === "changed" ? " Look at it as it is now, and try again." : "";
    throw new ApiError(
      `“${title}” was ${what} elsewhere meanwhile, so nothing was saved.${advice}`,
      error.code,
    );
  };
}

export async function updateInterval(
  { id, title, version }: Interval,
  input: Api.IntervalPatch,
): Promise<EditId> {
  const { saved } = await request(Api.UpdateDocument, { id, version, input }).catch(overtaken(title));
  // With no change, the newest edit is an earlier one.
  return saved.version === version ? undefined : editOf(saved);
}

export async function stopInterval({ id, title, version }: Interval): Promise<EditId> {
  const { saved } = await request(Api.StopDocument, { id }).catch((error: ApiError) => {
    if (error.code !== "END_BEFORE_START") return overtaken(title)(error);
    throw new ApiError(`“${title}” has not started yet, so it cannot be stopped.`, error.code);
  });
  // Another device may have stopped it and changed it since. That change is not ours to undo.
  return saved.version === version + 1 ? editOf(saved) : undefined;
}

export async function deleteInterval({ id, title, version }: Interval): Promise<EditId> {
  return editOf((await request(Api.DeleteDocument, { id, version }).catch(overtaken(title))).saved);
}

/** The count guards against intervals that came to match after they were shown. */
export type Chosen = Api.ClearMutationVariables & { count: number };

export async function updateIntervals(
  chosen: Chosen,
  input: Api.BulkPatch,
): Promise<Api.TagMutation["edit"]> {
  return (await request(Api.TagDocument, { ...chosen, input })).edit;
}

export async function deleteIntervals(chosen: Chosen): Promise<EditId> {
  return (await request(Api.ClearDocument, chosen)).edit?.id;
}

export async function undo(edit: string): Promise<EditId> {
  return (await request(Api.UndoDocument, { edit })).edit.id;
}
