import { type ErrorCode, TimediffError } from "../../time/errors";

export interface ImportProblem {
  /** As a spreadsheet numbers it, from 1. */
  readonly row: number;
  /** The column's header, as the file has it. */
  readonly column: string | null;
  readonly code: ErrorCode;
  readonly cause: string;
}

export const MAX_PROBLEMS = 100;

/** A parameter that would settle a refusal, and the values worth offering. */
export interface Question {
  readonly parameter: string;
  readonly choices: { value: string; example?: string }[];
}

/** A file that can be imported once one thing is said about it. */
export class ImportQuestion extends TimediffError {
  constructor(
    message: string,
    readonly question: Question,
  ) {
    super("BAD_USER_INPUT", message, question.parameter);
  }
}

/** A file that was turned away for what is in its rows. */
export class ImportRefusal extends TimediffError {
  constructor(
    readonly problems: readonly ImportProblem[],
    /** What a client needs to offer a way out. */
    readonly details: { headers?: readonly string[]; columns?: object; question?: Question } = {},
  ) {
    const { row, column, code, cause } = problems[0]!;
    const others =
      problems.length === 1
        ? ""
        : ` ${problems.length < MAX_PROBLEMS ? "There are" : "Here are the first"} ${problems.length} problems.`;
    super(
      code,
      `Nothing was imported.${others} Row ${row}${column === null ? "" : `, column ${column}`}: ${cause}`,
    );
  }
}

/** The parameter that the first problem's cause asks for, if it asks for one. */
export function questionIn([first]: readonly ImportProblem[]): Question | undefined {
  const readings = [...(first?.cause ?? "").matchAll(/(\d{4}-\d\d-\d\d\S*) \(([A-Z_]+)\)/g)].map(
    ([, example, value = ""]) => ({ value, example }),
  );
  const parameter = /[Ss]et (dateOrder|numbers)\b/.exec(first?.cause ?? "")?.[1];
  if (parameter === undefined) return undefined;
  return { parameter, choices: readings.length > 0 ? readings : [{ value: "DMY" }, { value: "MDY" }] };
}
