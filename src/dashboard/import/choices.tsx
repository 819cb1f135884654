/** A question's answers as buttons, each with a row that shows what it does. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Choice, Question } from "../api/client";
import { type Parameters, type PreviewRow, parametersIn } from "../api/files";
import { length, spanText } from "../words";
import { labelOf } from "./questions";

export type OnChange = (parameters: Parameters) => void;

/** A row's times and title would not show what their answers do. */
const NO_EXAMPLE =
  /^(?:existing|lookAlikes|mirror|invalidRows|saveAs|attributes|respell|alike|column\.(?:tags|description))$/;

type Span = Pick<PreviewRow, "localStart" | "localEnd">;

function exampleOf({ row, further = [] }: Choice & { further?: Span[] }, isOfLengths: boolean): string {
  if (!row) return "";
  const spans = [row, ...further].map(({ localStart, localEnd }) =>
    spanText(localStart, localEnd ?? undefined),
  );
  const [start, end] = [row.localStart, row.localEnd ?? ""].map((local) => Date.parse(local.split("[")[0]!));
  // Clocks do not show what is under a minute.
  const lasts = isOfLengths && row.localEnd ? ` (${length((end! - start!) / 1000)})` : "";
  return `${spans.join(", then ")}${lasts} · ${row.title}`;
}

interface Props {
  question: Question;
  onChange: OnChange;
  /** How many to show at first. A warning's must not push the rows out of sight. */
  most?: number;
  /** For a lone answer, where the question is whether to take it. */
  yes?: string;
}

export function Choices({ question, onChange, most = Infinity, yes }: Props): JSX.Element {
  const { parameter, choices } = question;
  const [isWhole, setWhole] = useState(false);
  const examples = choices.map((choice) => exampleOf(choice, parameter.startsWith("duration")));
  const isTelling = choices.length === 1 ? !NO_EXAMPLE.test(parameter) : new Set(examples).size > 1;
  return (
    <div class="choices">
      {choices.slice(0, isWhole || choices.length <= most + 1 ? undefined : most).map((choice, index) => {
        const [{ note }, label] = [choice, yes ?? labelOf(parameter, choice)];
        return (
          <button
            key={choice.query ?? choice.value}
            onClick={() =>
              onChange(choice.query ? parametersIn(choice.query) : { [parameter]: choice.value })
            }
          >
            <b>{label}</b> {isTelling && <span>{examples[index]}</span>}{" "}
            {note && note !== label && parameter !== "invalidRows" && <span>{note}</span>}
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
