/** A question's answers as buttons, each with the first row as it would then be saved. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Choice, Question } from "../api/client";
import type { Parameters } from "../api/files";
import { spanText } from "../words";

export type OnChange = (parameters: Parameters) => void;

const LABELS: Record<string, string> = {
  "dateOrder=DMY": "Day first",
  "dateOrder=MDY": "Month first",
  "dateOrder=YMD": "Year first",
  "numbers=EXCEL": "Excel’s serial numbers",
  "clockFormat=H.MM": "Hours and minutes",
  "clockFormat=DECIMAL": "Hours with a fraction",
  "durationFormat=H:MM": "Hours and minutes",
  "durationFormat=H.MM": "Hours and minutes",
  "durationFormat=M:SS": "Minutes and seconds",
  "clockHours=12": "A clock of 12 hours",
  "clockHours=24": "A clock of 24 hours",
  "inclusiveEnd=true": "Include the last day",
  "inclusiveEnd=false": "Leave the last day out",
  "invalidRows=SKIP": "Leave these rows out",
  "existing=SKIP": "Keep the stored ones",
  "alike=ONCE": "One interval for each",
  "mirror=true": "Delete them",
};

function parametersIn(parameter: string, { value, query }: Choice): Parameters {
  if (query === undefined) return { [parameter]: value };
  const all = new URLSearchParams(query);
  const valueOf = (values: string[]): string | string[] => (values.length > 1 ? values : values[0]!);
  return Object.fromEntries([...all.keys()].map((name) => [name, valueOf(all.getAll(name))]));
}

function labelOf(parameter: string, { value, query, note }: Choice): string {
  if (parameter === "locale") return new Intl.DisplayNames("en", { type: "language" }).of(value) ?? value;
  if (/^(?:durationUnit|numbers)$/.test(parameter) && value !== "EXCEL")
    return value[0] + value.slice(1).toLowerCase().replace("_", " ");
  const isReading = query !== undefined || /^column\.(?:start|end|duration)$/.test(parameter);
  return LABELS[query ?? `${parameter}=${value}`] ?? ((isReading && note) || value || "None");
}

interface Props {
  question: Question;
  onChange: OnChange;
  /** How many to show at first. A warning's must not push the rows out of sight. */
  most?: number;
}

export function Choices({ question, onChange, most = Infinity }: Props): JSX.Element {
  const { parameter, choices } = question;
  const [isWhole, setWhole] = useState(false);
  return (
    <div class="choices">
      {choices.slice(0, isWhole || choices.length <= most + 1 ? undefined : most).map((choice) => {
        const [{ row, note }, label] = [choice, labelOf(parameter, choice)];
        return (
          <button
            key={choice.query ?? choice.value}
            onClick={() => onChange(parametersIn(parameter, choice))}
          >
            <b>{label}</b>{" "}
            {row && <span>{`${spanText(row.localStart, row.localEnd ?? undefined)} · ${row.title}`}</span>}{" "}
            {note && note !== label && !/^(?:invalidRows|existing)$/.test(parameter) && <span>{note}</span>}
          </button>
        );
      })}
      {choices.length > most + 1 && (
        <button aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
          {isWhole ? "Show fewer" : `Show ${choices.length - most} more`}
        </button>
      )}
    </div>
  );
}
