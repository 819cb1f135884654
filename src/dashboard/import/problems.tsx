/** The rows that are not saved, and why. */
import type { JSX } from "preact";
import type { ImportReport, Problem, Refused } from "../api/files";
import { counted, figure } from "../words";
import { Choices, type OnChange } from "./choices";
import { questionFor } from "./questions";

const REASONS: Record<string, string> = {
  HEADING: "Headings",
  TOTAL: "Totals",
  DAY_OFF: "Days off",
  NOTE: "Notes",
  EMPTY: "Empty",
  ALIKE: "The same as an earlier row",
  JOINED: "Joined to another row",
};

function faultOf({ code, obstacle }: Problem): string {
  if (code === "OVERLAP") return "would overlap other intervals";
  if (code === "FORBIDDEN") return obstacle ? "match locked intervals" : "are not yours to save";
  return code === "NAME_TAKEN" ? "have names that are taken" : "cannot be read";
}

const faultsOf = (problems: Problem[]): string => [...new Set(problems.map(faultOf))].join(", or ");

function Problems({ problems, count = 0 }: { problems: Problem[]; count?: number }): JSX.Element {
  return (
    <ul class="problems" tabIndex={0}>
      {problems.map(({ row, column, cause }, index) => (
        <li key={index}>
          <b>
            Row {row}
            {column !== null && `, ${column}`}:
          </b>{" "}
          {cause}
        </li>
      ))}
      {count > problems.length && <li>and {figure(count - problems.length)} more</li>}
    </ul>
  );
}

export function Refusal({ refusal, onChange }: { refusal: Refused; onChange: OnChange }): JSX.Element {
  const { message, question, problems } = refusal;
  if (!question) {
    return (
      <div class="banner stack" role="alert">
        {problems ? <Problems problems={problems} /> : message}
      </div>
    );
  }
  const isOfRows = question.parameter === "invalidRows";
  // Where only one order fits, all that it settles is the century.
  const isOfCentury = question.choices.length === 1 && /The year could be/.test(problems?.[0]?.cause ?? "");
  const asked = isOfCentury
    ? "The years have only two digits. Is this the year that is meant?"
    : questionFor(question.parameter);
  return (
    <div class="banner asking stack" role="alert">
      <strong>{isOfRows ? `Some rows ${faultsOf(problems!)}.` : asked}</strong>
      {isOfRows && <Problems problems={problems!} />}
      <Choices question={question} onChange={onChange} yes={isOfCentury ? "Yes" : undefined} />
      {!isOfRows && !isOfCentury && problems && (
        <p class="note">
          Row {problems[0]!.row}: {problems[0]!.cause}
        </p>
      )}
    </div>
  );
}

export function Skipped({
  report,
  onChange,
}: {
  report: ImportReport;
  onChange?: OnChange;
}): JSX.Element | null {
  const { skipped, skippedCount, warnings } = report;
  const question = warnings.find(({ code }) => code === "ROWS_SKIPPED")?.question;
  return skippedCount === 0 ? null : (
    <div class="banner asking stack skipped">
      <strong>These rows are left out, since they {faultsOf(skipped)}.</strong>
      <Problems problems={skipped} count={skippedCount} />
      {question && onChange && <Choices question={question} onChange={onChange} most={2} />}
    </div>
  );
}

/** A lone header is no news. */
export function LeftOut({ leftOut, leftOutCount }: ImportReport): JSX.Element | null {
  if (leftOutCount <= 1 && leftOut.every(({ reason }) => reason === "HEADING")) return null;
  const reasons = [...new Set(leftOut.map(({ reason }) => reason))];
  return (
    <details class="left-out">
      <summary>No interval comes from {counted(leftOutCount, "row")}</summary>
      <ul class="problems" tabIndex={0}>
        {reasons.map((each) => {
          const rows = leftOut.flatMap(({ row, reason }) => (reason === each ? row : []));
          return (
            <li key={each}>{`${REASONS[each]}: row${rows.length > 1 ? "s" : ""} ${rows.join(", ")}`}</li>
          );
        })}
        {leftOutCount > leftOut.length && <li>and {figure(leftOutCount - leftOut.length)} more</li>}
      </ul>
    </details>
  );
}
