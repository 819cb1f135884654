import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FILTER_PARAMETERS } from "../address";
import { inZone } from "../api/clash";
import { ApiError, isUnanswered } from "../api/client";
import { type ImportReport, type Parameters, importFile } from "../api/files";
import { useAction, useLoaded, useSettled } from "../hooks";
import { useKept } from "../kept";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { counted, figure } from "../words";
import { ColumnMenus } from "./column-menus";
import { ImportOptions } from "./options";
import { Preview, Recipe } from "./preview";
import { Refusal, Skipped } from "./problems";
import { plainReport, tryFile } from "./trial";

const UNFILTERED = Object.fromEntries([...FILTER_PARAMETERS, "range"].map((name) => [name, undefined]));
const CHANGED =
  "Nothing was saved, because stored intervals that bear on this import have changed. Check the new preview, and import again.";

interface Upload {
  /** Makes each choice start afresh, even of the same file. */
  number: number;
  file: File;
  parameters: Parameters;
  saved?: ImportReport;
}

function noticeOf({ rows, updated, unchanged, removed, skippedCount }: ImportReport): string {
  if (rows === unchanged && removed === 0) return "Nothing changed: there was nothing new to import.";
  const others = [
    updated > 0 && `replaced ${counted(updated)}`,
    removed > 0 && `deleted ${counted(removed)}`,
    skippedCount > 0 && `left out ${counted(skippedCount, "row")}`,
  ];
  return `${[`Imported ${counted(rows, "row")}`, ...others].filter(Boolean).join(", ")}.`;
}

function Imported({ file, report }: { file: File; report: ImportReport }): JSX.Element {
  const { address } = usePage();
  return (
    <section class="card stack" aria-label="Imported">
      <header>
        <h2>Imported {file.name}</h2>
        <button class="primary" onClick={() => address.go({ ...UNFILTERED, view: "track" })}>
          Show the intervals
        </button>
      </header>
      <Skipped report={report} />
      <Recipe recipe={report.recipe} />
    </section>
  );
}

function Review({
  file,
  parameters,
  update,
}: Upload & { update: (change: Partial<Upload>) => void }): JSX.Element {
  const { address, changed } = usePage();
  const [progress, setProgress] = useState(0);
  const asked = useSettled(parameters);
  const { data: trial, error: failure } = useLoaded(
    () => tryFile(file, asked, address.zone),
    [asked, address.zone],
  );
  const { isBusy, error, run } = useAction();
  const onChange = (more: Parameters): void => {
    // Another sheet has other columns, and a mirror cannot outlast its tag.
    const isKept = ([name]: [string, unknown]): boolean =>
      !("sheet" in more && /^(?:column\.|attributes$|pairs$|naming$|identifiedBy$|header$)/.test(name)) &&
      !("tag" in more && name === "mirror");
    update({ parameters: { ...Object.fromEntries(Object.entries(parameters).filter(isKept)), ...more } });
  };
  const { report, refusal } = trial ?? {};
  const { headers, columns, recipe } = report ?? refusal ?? {};
  const isCurrent = trial?.asked === parameters;
  const save = async (): Promise<void> => {
    // An old search would hide the new entries, whichever way leads to them.
    address.go(UNFILTERED);
    const sent = { ...trial!.sent, expect: report!.stamp };
    const done = await importFile(file, sent, setProgress).catch(async (refused: ApiError) => {
      const isOutdated = refused.code === "VERSION_CONFLICT" || refused.details.problems;
      // A new object asks for a new preview.
      if (isOutdated || isUnanswered(refused)) update({ parameters: { ...parameters } });
      throw isOutdated ? new ApiError(CHANGED) : await inZone(refused, address.zone);
    });
    changed(noticeOf(done), done.edit ?? undefined);
    update({ saved: await plainReport(done, address.zone).catch(() => done) });
  };

  return (
    <section class="card stack" aria-label="Preview" aria-busy={!isCurrent}>
      <header>
        <h2>
          {file.name} {!isCurrent && <small>reading…</small>}
          {isCurrent && !!report?.warnings.length && <small>has warnings below</small>}
        </h2>
        <button class="primary" disabled={!isCurrent || !report} aria-busy={isBusy} onClick={() => run(save)}>
          Import{report && ` ${counted(report.rows, "row")}`}
          {!!report?.removed && `, delete ${figure(report.removed)}`}
        </button>
      </header>
      {isBusy && <progress aria-label="Saving" value={progress < 1 ? progress : undefined} />}
      <OtherError error={error ?? failure} />
      <ImportOptions
        {...{ parameters, trial, onChange }}
        onForget={() => update({ parameters: { timeZone: parameters.timeZone } })}
      />
      {refusal && <Refusal refusal={refusal} onChange={onChange} />}
      {headers && columns && recipe && report?.format !== "ics" && (
        <ColumnMenus headers={headers} columns={columns} recipe={recipe} onChange={onChange} />
      )}
      {report && <Preview report={report} onChange={onChange} />}
      {report && <Recipe recipe={report.recipe} />}
    </section>
  );
}

export function Importer(): JSX.Element {
  const { zone } = usePage().address;
  const [upload, setUpload] = useKept<Upload | undefined>("import", undefined);
  const [isOver, setOver] = useState(false);
  // Cancelling the picker gives no file, and leaves the one in hand.
  const choose = (file: File | undefined): void =>
    file && setUpload({ file, number: (upload?.number ?? 0) + 1, parameters: { timeZone: zone } });
  // A slow save may end after another file was chosen.
  const update = (change: Partial<Upload>): void =>
    setUpload((now) => (now?.number === upload!.number ? { ...now, ...change } : now));
  const onDrag = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") choose(event.dataTransfer?.files[0]);
  };
  return (
    <>
      <section
        class={`card drop${isOver ? " over" : ""}${upload ? " small" : ""}`}
        aria-label="Choose a file"
        onDragOver={onDrag}
        onDragLeave={onDrag}
        onDrop={onDrag}
      >
        <h2>Drop a CSV file, a workbook, a calendar or JSON here</h2>
        <p class="note">
          As your tracker, spreadsheet or calendar exported it. You will see how it is read before anything is
          saved.
        </p>
        <input
          type="file"
          aria-label="File"
          accept=".csv,.tsv,.txt,.xlsx,.xls,.ics,.json,.jsonl,.ndjson,.gz,.zip,.ods"
          // Or choosing the same file again, as after an undo, would not count as a change.
          onClick={(event) => (event.currentTarget.value = "")}
          onChange={(event) => choose(event.currentTarget.files?.[0])}
        />
      </section>
      {upload?.saved && <Imported file={upload.file} report={upload.saved} />}
      {upload && !upload.saved && <Review key={upload.number} {...upload} update={update} />}
    </>
  );
}
