import type { JSX } from "preact";
import type { Parameters } from "../api/files";
import { MIRROR } from "../api/plain-words";
import { Check, Field } from "../shell/field";
import type { OnChange } from "./choices";
import type { Trial } from "./trial";

const DATE_ORDERS = { "": "As the file shows", DMY: "Day first", MDY: "Month first", YMD: "Year first" };
const EXISTING = { "": "Replace them", MERGE: "Merge into them", SKIP: "Keep them" };
const BREAK_FORMATS = {
  "": "As the file shows",
  MINUTES: "Minutes",
  HOURS: "Hours",
  TIMES: "A start and an end",
};
/** These take any value, so each gets a field once the file calls for it. */
const WHEN_WANTED = {
  encoding: "Encoding",
  during: "Repeats during",
  year: "Year",
  month: "Month",
  day: "Day",
  header: "Header’s row, or 0 for none",
};

interface Props {
  parameters: Parameters;
  trial: Trial | undefined;
  onChange: OnChange;
  onForget: () => void;
}

export function ImportOptions({ parameters, trial, onChange, onForget }: Props): JSX.Element {
  const { report, refusal, wanted = [] } = trial ?? {};
  const bind = (name: string): { value: string; onChange: (value: string) => void } => ({
    value: String(parameters[name] ?? ""),
    onChange: (value) => onChange({ [name]: value || undefined }),
  });
  const tick = (name: string): { isOn: boolean; onChange: (isOn: boolean) => void } => ({
    isOn: parameters[name] === "true",
    onChange: (isOn) => onChange({ [name]: isOn ? "true" : undefined }),
  });
  const doubtsHeader =
    report?.warnings.some(({ code }) => code === "ROWS_ABOVE_HEADER") ??
    (refusal?.headers && !refusal.question && !refusal.recipe);
  const offered = [
    ...Object.keys(parameters),
    ...wanted,
    refusal?.question?.parameter,
    doubtsHeader && "header",
  ];
  const sheets = report?.sheets ?? [];
  return (
    <div class="options">
      <Field label="Zone for rows with none" list="zones" {...bind("timeZone")} />
      <Field label="Dates like 3/4/2026" choices={DATE_ORDERS} {...bind("dateOrder")} />
      <Field label="Stored matches" choices={EXISTING} {...bind("existing")} />
      <Field label="Tag to add" list="tags" {...bind("tag")} />
      {sheets.length > 1 && (
        <Field
          label="Sheet"
          choices={Object.fromEntries(sheets.map((name) => [name, name]))}
          {...bind("sheet")}
          value={report!.sheet!}
        />
      )}
      {Object.entries(WHEN_WANTED).map(
        ([name, label]) => offered.includes(name) && <Field key={name} label={label} {...bind(name)} />,
      )}
      {(report ?? refusal)?.columns?.break && (
        <Field label="Breaks are written as" choices={BREAK_FORMATS} {...bind("breakFormat")} />
      )}
      <Check label="Include the last day" {...tick("inclusiveEnd")} />
      {parameters.tag !== undefined && <Check label={MIRROR} {...tick("mirror")} />}
      {Object.keys(parameters).length > 1 && <button onClick={onForget}>Forget my answers</button>}
    </div>
  );
}
