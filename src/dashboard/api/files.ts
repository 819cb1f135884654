import type { Filter } from "../address";
import {
  ApiError,
  type ImportDetails,
  MAYBE_SAVED,
  type Problem as Cause,
  type Question,
  type Reply,
  UNREACHABLE,
  authorization,
  errorIn,
  replyOf,
  send,
} from "./client";
import { asWrite } from "./writes";

export interface Problem extends Cause {
  code: string;
  advice?: string;
  /** What is in the row's way: a stored interval, which has a title if it may be seen, or another row. */
  obstacle?: {
    title?: string;
    row?: number;
    start: string;
    end: string | null;
    attributes: PreviewRow["attributes"];
  };
}

export interface Refused extends ImportDetails {
  message: string;
  problems?: Problem[];
}

export interface PreviewRow {
  row: number;
  name: string;
  title: string;
  localStart: string;
  localEnd: string | null;
  timeZone: string;
  tags: string[];
  attributes: { key: string; value: string }[];
}

/** A stored interval that the import replaces or deletes. */
interface AffectedRow extends Pick<PreviewRow, "name" | "title" | "localStart" | "localEnd"> {
  action: "REPLACE" | "DELETE";
  loses?: string[];
}

export interface ImportReport {
  format: string;
  rows: number;
  created: number;
  updated: number;
  unchanged: number;
  removed: number;
  summary: {
    hours: number;
    localFirst: string | null;
    localLast: string | null;
    longest: { row: number; title: string; hours: number } | null;
    open: number;
  };
  edit: string | null;
  sheet?: string;
  sheets?: string[];
  headers: string[];
  columns: Record<string, string[]>;
  warnings: { code: string; message: string; question?: Question }[];
  recipe: string;
  affected: AffectedRow[];
  stamp: string;
  skipped: Problem[];
  skippedCount: number;
  leftOut: { row: number; reason: string }[];
  leftOutCount: number;
  preview: PreviewRow[];
}

export type Parameters = Record<string, string | string[] | undefined>;

export function parametersIn(query: string): Record<string, string[]> {
  const all = new URLSearchParams(query);
  return Object.fromEntries([...all.keys()].map((name) => [name, all.getAll(name)]));
}

function queryString(parameters: Parameters): string {
  return new URLSearchParams(
    Object.entries(parameters).flatMap(([name, values]) =>
      [values ?? []].flat().map((value) => [name, value]),
    ),
  ).toString();
}

/** XMLHttpRequest, because fetch does not report an upload's progress. */
export function importFile(
  file: File,
  parameters: Parameters,
  onProgress?: (share: number) => void,
): Promise<ImportReport> {
  const ofSilence = parameters.dryRun ? UNREACHABLE : MAYBE_SAVED;
  const sending = new Promise<ImportReport>((resolve, reject) => {
    const upload = new XMLHttpRequest();
    upload.open("POST", `/import?${queryString(parameters)}`);
    upload.responseType = "json";
    for (const [name, value] of Object.entries({
      "content-type": "application/octet-stream",
      ...authorization(),
    }))
      upload.setRequestHeader(name, value);
    upload.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
    upload.onerror = () => reject(new ApiError(`${ofSilence} If you changed the file, choose it again.`));
    upload.onload = () =>
      upload.status === 200 && upload.response
        ? resolve(upload.response as ImportReport)
        : reject(errorIn((upload.response ?? {}) as Reply<never>, ofSilence));
    upload.send(file);
  });
  return parameters.dryRun ? sending : asWrite(sending);
}

export function download(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Fetched rather than linked, because a link cannot carry the key. */
export async function exportFile(
  { tags, attributes, open, ...filter }: Filter,
  format: string,
): Promise<void> {
  const pairs = Object.fromEntries(
    attributes.map(({ key }) => [
      `attribute.${key}`,
      attributes.filter((each) => each.key === key).map(({ value }) => value),
    ]),
  );
  const response = await send(
    `/export.${format}?${queryString({ ...filter, ...pairs, tag: tags, open: open ? "true" : undefined })}`,
  );
  if (!response.ok) throw errorIn(await replyOf(response));
  download(await response.blob(), `intervals.${format}`);
}
