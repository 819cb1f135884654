/** What a dry run found: the rows as they would be saved, and what else would happen. */
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { type ImportReport, parametersIn } from "../api/files";
import { usePage } from "../shell/page";
import { otherCase } from "../shell/spelling";
import { counted, figure, momentText, spanText } from "../words";
import { Choices, type OnChange } from "./choices";
import { LeftOut, Skipped } from "./problems";

/** These have a list of their own. */
const LISTED = ["REPLACED", "ROWS_SKIPPED", "OVERLAPS_SKIPPED", "NOT_YOURS_SKIPPED"];

function Summary({ summary: { hours, localFirst, localLast, longest, open } }: ImportReport): JSX.Element {
  const facts = {
    Total: counted(hours, "hour"),
    "First start": localFirst && momentText(localFirst),
    "Last end": localLast && momentText(localLast),
    Longest: longest && `${counted(longest.hours, "hour")}, in row ${longest.row}`,
    "Still open": figure(open),
  };
  return (
    <dl class="import-summary">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value ?? "–"}</dd>
        </div>
      ))}
    </dl>
  );
}

interface PreviewProps {
  report: ImportReport;
  onChange: OnChange;
}

interface AffectedProps extends PreviewProps {
  action: "REPLACE" | "DELETE";
  count: number;
}

function Affected({ report: { affected, warnings }, action, count, onChange }: AffectedProps): JSX.Element {
  const rows = affected.filter((row) => row.action === action);
  const heading = `${counted(count, "stored interval")} will be ${action.toLowerCase()}d`;
  const question = warnings.find(({ code }) => code === `${action}D`)?.question;
  return (
    <div class={`banner stack affected${action === "REPLACE" ? " asking" : ""}`}>
      <strong>{heading}</strong>
      <ul class="problems" tabIndex={0} aria-label={heading}>
        {rows.map(({ name, title, localStart, localEnd, loses = [] }) => (
          <li key={name}>
            <bdi>{title}</bdi> · {spanText(localStart, localEnd ?? undefined)}
            {loses.length > 0 && <b> · loses its {loses.join(", ")}</b>}
          </li>
        ))}
        {count > rows.length && <li>and {figure(count - rows.length)} more</li>}
      </ul>
      {question && <Choices question={question} onChange={onChange} />}
    </div>
  );
}

export function Recipe({ recipe }: { recipe: string }): JSX.Element {
  const [copied, setCopied] = useState<string>();
  const shown = useRef<HTMLElement>(null);
  // A page that is served over plain HTTP has no navigator.clipboard.
  const copy = (): void => {
    getSelection()!.selectAllChildren(shown.current!);
    if (document.execCommand("copy")) setCopied(recipe);
  };
  return (
    <div class="recipe">
      <p class="note">
        <b>Recipe.</b> It reads the next such file in the same way, with no questions. Give it to{" "}
        <code>timediff import --recipe</code> in quotes, or to <code>POST /import</code> as the query.
      </p>
      <button aria-live="polite" onClick={copy}>
        {copied === recipe ? "Copied" : "Copy recipe"}
      </button>
      <code ref={shown}>{recipe}</code>
    </div>
  );
}

/** The service warns of a column that a rule would miss. This does the same for any stored attribute. */
function misspeltColumns(
  { columns, warnings, recipe }: ImportReport,
  known: string[],
): ImportReport["warnings"] {
  const chosen = parametersIn(recipe).saveAs?.[0]?.split(",") ?? [];
  const offered = warnings.flatMap(({ question }) => question?.choices[0]?.value.split(",") ?? []);
  return (columns.attributes ?? []).flatMap((header) => {
    const key = otherCase(header, known);
    if (!key || [...chosen, ...offered].includes(key)) return [];
    const choices = [{ value: [...chosen, key].join(), note: `Save it as "${key}"` }];
    const message = `Your intervals have the attribute "${key}". The column "${header}" is spelt differently, so filters and reports would keep the two apart.`;
    return { code: "OTHER_CASE", message, question: { parameter: "saveAs", choices } };
  });
}

export function Preview({ report, onChange }: PreviewProps): JSX.Element {
  const { rows, created, updated, unchanged, removed, preview } = report;
  const { address, suggestions } = usePage();
  const warnings = [...report.warnings, ...misspeltColumns(report, suggestions.attributeKeys)].filter(
    ({ code }) => !LISTED.includes(code),
  );
  const zones = new Set(preview.map(({ timeZone }) => timeZone));
  return (
    <>
      <p class="banner good" role="status">
        <strong>Nothing is saved yet.</strong> {counted(rows, "row")}: {figure(created)} new,{" "}
        {figure(updated)} to replace, {figure(unchanged)} the same
        {removed > 0 && <b>, and {counted(removed, "stored interval")} to delete</b>}.
      </p>
      <Summary {...report} />
      {updated > 0 && <Affected action="REPLACE" count={updated} report={report} onChange={onChange} />}
      {removed > 0 && <Affected action="DELETE" count={removed} report={report} onChange={onChange} />}
      <Skipped report={report} onChange={onChange} />
      {warnings.map(({ message, question }) => (
        <div key={message} class="banner asking warning stack">
          <span>{message}</span>
          {question && <Choices question={question} onChange={onChange} most={2} />}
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
      {[...zones].some((zone) => zone !== address.zone) && (
        <p class="note">These rows are shown in their own zone: {[...zones].join(", ")}.</p>
      )}
      <LeftOut {...report} />
    </>
  );
}
