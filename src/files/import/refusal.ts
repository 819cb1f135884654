/** The ways in which a file is turned away, and the questions that offer a way on. */
import { type ErrorCode, TimediffError } from "../../base/errors";
import type { Attribute } from "../../database/scope";
import type { Parameters } from "../parameters";

/** What is in a row's way. It has a `title` if it is stored and the caller may see it, and a `row` if it is in the file. */
export interface Obstacle {
  readonly title?: string;
  readonly row?: number;
  readonly start: string;
  readonly end: string | null;
  /** The one that both rows claim, or those that lock it. */
  readonly attributes: readonly Attribute[];
}

export interface ImportProblem {
  /** As a spreadsheet numbers it, from 1. */
  readonly row: number;
  /** The column's header, as the file has it. */
  readonly column: string | null;
  readonly code: ErrorCode;
  readonly cause: string;
  /** For OVERLAP, the id of the stored interval that is in the way. */
  readonly conflict?: string;
  /** For a row whose name belongs to an interval that is not the caller's, that name. */
  readonly name?: string;
  readonly obstacle?: Obstacle;
  /** The end of the cause, where that is about the whole file. */
  readonly advice?: string;
}

export const MAX_PROBLEMS = 100;

export const areAllForbidden = (problems: readonly ImportProblem[]): boolean =>
  problems.every(({ code }) => code === "FORBIDDEN");

export interface Answer {
  readonly value: string;
  /** All that it sets, where that is more than the question's parameter. */
  readonly parameters?: Parameters;
  /** Tells it from the others, where its example may not. */
  readonly note?: string;
}

/** A question whose answers have not been tried yet. */
export interface Doubt {
  readonly parameter: string;
  readonly answers: readonly Answer[];
}

export function oneOf(parameter: string, values: readonly string[]): Doubt {
  return { parameter, answers: values.map((value) => ({ value })) };
}

/** Its value is that of its first parameter. */
export function answerOf(parameters: Parameters, note: string): Answer {
  return { value: Object.values(parameters).flat()[0] ?? "", parameters, note };
}

export const IN_UTC = oneOf("timeZone", ["UTC"]);

export interface Choice {
  readonly value: string;
  /** All that it sets, as a query string, where that is more than the question's parameter. */
  readonly query?: string;
  readonly note?: string;
  /** A row on which the choices differ, or else the first, as it would be saved: in words, and in parts. */
  readonly example?: string;
  readonly row?: { row: number; title: string; localStart: string; localEnd: string | null };
  /** The next intervals that the same row gives. */
  readonly further?: { localStart: string; localEnd: string | null }[];
}

/** A parameter that would settle a refusal or a warning, and the values that read the file. */
export interface Question {
  readonly parameter: string;
  readonly choices: readonly Choice[];
}

/** What a client needs to offer a way out. */
interface Details {
  readonly problems?: readonly ImportProblem[];
  headers?: readonly string[];
  columns?: object;
  question?: Question;
  /** Once there is one, as when it is the rows that are at fault. */
  recipe?: string;
}

export class ImportError extends TimediffError {
  constructor(
    error: Pick<TimediffError, "code" | "message" | "field">,
    /** The first of them that has a working answer becomes the question. */
    readonly doubts: readonly Doubt[],
    readonly details: Details = {},
  ) {
    super(error.code, error.message, error.field);
  }
}

/** A file that can be opened once one thing is said about it. */
export class ImportQuestion extends ImportError {
  constructor(message: string, doubt: Doubt) {
    super({ code: "BAD_USER_INPUT", message, field: doubt.parameter }, [doubt]);
  }
}

/** A file that was turned away for what is in its rows. */
export class ImportRefusal extends ImportError {
  constructor(problems: readonly ImportProblem[], doubts: readonly Doubt[] = [], details: Details = {}) {
    const { row, column, code, cause } = problems[0]!;
    const others =
      problems.length === 1
        ? ""
        : ` ${problems.length < MAX_PROBLEMS ? "There are" : "Here are the first"} ${problems.length} problems.`;
    const message = `Nothing was imported.${others} Row ${row}${column === null ? "" : `, column ${column}`}: ${cause}`;
    super({ code, message, field: undefined }, doubts, { problems, ...details });
  }

  override get extensions(): ImportError["extensions"] & { conflict?: string } {
    return { ...super.extensions, conflict: this.details.problems![0]!.conflict };
  }
}
