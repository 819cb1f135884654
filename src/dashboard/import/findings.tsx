/** What a dry run found: the rows as they would be saved, or the question that stands in the way. */
import type { JSX } from "preact";
import type { ApiError, Problem } from "../api/client";
import type { ImportReport, Parameters } from "../api/files";
import { counted, dateText, figure, momentText } from "../words";

type OnChange = (parameters: Parameters) => void;

const LABELS: Record<string, string> = {
  DMY: "Day first",
  MDY: "Month first",
  EXCEL: "Excel’s serial numbers",
};
const QUESTIONS: Record<string, string> = {
  encoding: "Which of these reads right?",
  dateOrder: "Does the day or the month come first?",
  durationUnit: "What do the durations count?",
  numbers: "What do the numbers count?",
  during: "Some events repeat for ever. Which repeats do you want?",
  sheet: "Which sheet?",
};

function Problems({ problems }: { problems: Problem[] }): JSX.Element {
  return (
    <ul class="problems" tabIndex={0}>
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
  );
}

export function Refusal({ error, onChange }: { error: ApiError; onChange: OnChange }): JSX.Element {
  const { question, problems } = error.details;
  if (!question) {
    return (
      <div class="banner stack" role="alert">
        {problems ? <Problems problems={problems} /> : error.message}
        {problems && error.details.columns && (
          <button onClick={() => onChange({ invalidRows: "SKIP" })}>Leave these rows out</button>
        )}
      </div>
    );
  }
  const { parameter, choices } = question;
  const all = parameter === "column.end" ? [...choices, { value: "", example: undefined }] : choices;
  return (
    <div class="banner asking stack" role="alert">
      <strong>{QUESTIONS[parameter] ?? `Which column holds the ${parameter.replace("column.", "")}?`}</strong>
      <div class="choices">
        {all.map(({ value, example }) => (
          <button key={value} onClick={() => onChange({ [parameter]: value })}>
            <b>{LABELS[value] ?? (value || "None: they are all open")}</b>{" "}
            {example && <span>{parameter === "dateOrder" ? dateText(example) : example}</span>}
          </button>
        ))}
      </div>
      {problems && (
        <p class="note">
          Row {problems[0]!.row}: {problems[0]!.cause}
        </p>
      )}
    </div>
  );
}

export function Preview({ report, onChange }: { report: ImportReport; onChange: OnChange }): JSX.Element {
  const { rows, created, updated, unchanged, replaced, skipped, preview } = report;
  return (
    <>
      <p class="banner good" role="status">
        <strong>Nothing is saved yet.</strong> {counted(rows, "row")}: {figure(created)} new,{" "}
        {figure(updated)} to replace, {figure(unchanged)} the same.
      </p>
      {report.warnings.map(({ code, message }) => (
        <div key={message} class="banner asking warning">
          {code === "LAST_DAY_LEFT_OUT" ? (
            <>
              Every end is a plain date, and that last day is left out.{" "}
              <button onClick={() => onChange({ inclusiveEnd: "true" })}>Include the last day</button>
            </>
          ) : code === "REPLACED" ? (
            <>
              <span>
                <b>These will be replaced:</b> {replaced.slice(0, 20).join(", ")}
                {updated > 20 && ` and ${figure(updated - 20)} more`}.
              </span>
              <button onClick={() => onChange({ existing: "SKIP" })}>Keep the stored ones</button>
            </>
          ) : code === "ROWS_SKIPPED" ? (
            <Problems problems={skipped} />
          ) : (
            message
          )}
        </div>
      ))}
      <div class="scrolls" tabIndex={0} role="region" aria-label="The first rows, as they will be saved">
        <table>
          <thead>
            <tr>
              <th>Row</th>
              <th>Title</th>
              <th>Start</th>
              <th>End</th>
              <th>Tags</th>
              <th>Attributes</th>
            </tr>
          </thead>
          <tbody>
            {preview.map(({ row, name, title, localStart, localEnd, tags, attributes }) => (
              <tr key={name}>
                <td>{row}</td>
                <td>{title}</td>
                <td>{momentText(localStart)}</td>
                <td>{localEnd ? momentText(localEnd) : "open"}</td>
                <td>{tags.join(", ")}</td>
                <td>{attributes.map(({ key, value }) => `${key}: ${value}`).join(" · ")}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
