import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Problem } from "../api/client";
import { type ImportReport, importFile } from "../api/files";
import { BROWSER_ZONE } from "../api/intervals";
import { useAction } from "../hooks";
import { Dialog } from "./dialog";
import { Field, OtherError, binder } from "./field";

const DATE_ORDERS = { "": "As the file shows", DMY: "Day first (3 April)", MDY: "Month first (4 March)" };
const NUMBERS = {
  "": "By their digits",
  EXCEL: "Excel serials",
  UNIX_SECONDS: "Unix seconds",
  UNIX_MILLISECONDS: "Unix milliseconds",
};

function Problems({ problems }: { problems: Problem[] }): JSX.Element {
  return (
    <div class="banner problems" role="alert" tabIndex={0}>
      <strong>Nothing was imported.</strong>
      <ul>
        {problems.map(({ row, column, cause }) => (
          <li key={row}>
            <b>
              Row {row}
              {column !== null && `, ${column}`}:
            </b>{" "}
            {cause}
          </li>
        ))}
      </ul>
    </div>
  );
}

function Report({ report }: { report: ImportReport }): JSX.Element {
  const [rows, created, updated, unchanged] = [
    report.rows,
    report.created,
    report.updated,
    report.unchanged,
  ].map((count) => count.toLocaleString("en"));
  return (
    <p class="banner good" role="status">
      <strong>{report.dryRun ? "The file is fine, and nothing was saved yet." : "Imported."}</strong> {rows}{" "}
      {report.rows === 1 ? "row" : "rows"}: {created} new, {updated} changed, {unchanged} the same.
      {report.ignoredColumns.length > 0 && ` Columns left out: ${report.ignoredColumns.join(", ")}.`}
    </p>
  );
}

export function ImportDialog({
  onClose,
  onImported,
}: {
  onClose: () => void;
  onImported: () => void;
}): JSX.Element {
  const [file, setFile] = useState<File>();
  const [options, setOptions] = useState({
    timeZone: BROWSER_ZONE,
    dateOrder: "",
    numbers: "",
    encoding: "",
  });
  const [sent, setSent] = useState(0);
  const [report, setReport] = useState<ImportReport>();
  const { isBusy, error, run } = useAction();

  const start = (dryRun: boolean): void =>
    run(async () => {
      setSent(0);
      setReport(undefined);
      setReport(await importFile(file!, { ...options, dryRun: String(dryRun) }, setSent));
      if (!dryRun) onImported();
    });
  const bind = binder(options, setOptions, error);

  return (
    <Dialog
      title="Import a CSV file"
      closeLabel="Close"
      onClose={onClose}
      onSubmit={() => start(false)}
      actions={
        <>
          <button type="button" disabled={!file} onClick={() => start(true)}>
            Check only
          </button>
          <button class="primary" disabled={!file} aria-busy={isBusy}>
            Import
          </button>
        </>
      }
    >
      <p class="note">
        It needs the columns <b>name</b> and <b>start</b>, and may have end, time zone, tags and description.
        A row replaces the interval of the same name. Either every row is saved, or none.
      </p>
      <label class="field">
        <span>File</span>
        <input
          type="file"
          accept=".csv,.tsv,.txt,text/csv"
          onChange={(event) => setFile(event.currentTarget.files?.[0])}
        />
      </label>
      <div class="pair">
        <Field label="Zone for rows with none" list="zones" {...bind("timeZone")} />
        <Field label="Dates like 3/4/2026" choices={DATE_ORDERS} {...bind("dateOrder")} />
        <Field label="Bare numbers" choices={NUMBERS} {...bind("numbers")} />
        <Field label="Encoding" placeholder="As the file shows" {...bind("encoding")} />
      </div>
      {isBusy && (
        <label class="field">
          <span>
            {sent < 1 ? `Uploading: ${Math.round(sent * 100)}%` : "Uploaded. Checking and saving the rows…"}
          </span>
          {sent < 1 ? <progress key="upload" value={sent} /> : <progress key="save" />}
        </label>
      )}
      {report && <Report report={report} />}
      {error?.problems.length ? (
        <Problems problems={error.problems} />
      ) : (
        <OtherError error={error} fields={Object.keys(options)} />
      )}
    </Dialog>
  );
}
