import { ApiError, type Reply, UNREACHABLE, authorization, errorIn, replyOf, send } from "./client";
import { type Filters, filterOf } from "./intervals";

export interface ImportReport {
  dryRun: boolean;
  rows: number;
  created: number;
  updated: number;
  unchanged: number;
  ignoredColumns: string[];
}

function queryString(parameters: Record<string, string | undefined>): string {
  return new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ).toString();
}

/** XMLHttpRequest, because fetch does not report an upload's progress. */
export function importFile(
  file: File,
  options: Record<string, string>,
  onProgress: (share: number) => void,
): Promise<ImportReport> {
  return new Promise((resolve, reject) => {
    const upload = new XMLHttpRequest();
    upload.open("POST", `/import?${queryString(options)}`);
    upload.responseType = "json";
    for (const [name, value] of Object.entries({ "content-type": "text/csv", ...authorization() }))
      upload.setRequestHeader(name, value);
    upload.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    upload.onerror = () => reject(new ApiError(`${UNREACHABLE} If you changed the file, choose it again.`));
    upload.onload = () =>
      upload.status === 200
        ? resolve(upload.response as ImportReport)
        : reject(errorIn((upload.response ?? {}) as Reply<never>));
    upload.send(file);
  });
}

/** Fetched rather than linked, because a link cannot carry the key. */
export async function exportFile(filters: Filters): Promise<void> {
  const { tags, ...filter } = filterOf(filters);
  const response = await send(`/export.csv?${queryString({ ...filter, tag: tags[0] })}`);
  if (!response.ok) throw errorIn(await replyOf(response));
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: "intervals.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
