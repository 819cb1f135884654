export type ErrorCode =
  | "INVALID_TIME"
  | "AMBIGUOUS_TIME"
  | "INVALID_TIME_ZONE"
  | "END_BEFORE_START"
  | "BAD_USER_INPUT"
  | "NOT_FOUND"
  | "NAME_TAKEN"
  | "VERSION_CONFLICT"
  | "OVERLAP"
  | "LIMIT_EXCEEDED"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "UNAVAILABLE";

/** docs/api.md says what each means. An import has more of its own. */
export type WarningCode =
  | "UNCERTAIN_HOLIDAYS"
  | "REDUNDANT_HOURS"
  | "EVERYTHING_EXCLUDED"
  | "UNUSED_LIMIT"
  | "COUNTED_FROM_TODAY"
  | "UNUSUAL_OFFSET"
  | "RANGE_OR_OFFSET"
  | "DAY_LONGER"
  | "KEPT_BOTH"
  | "EDITS_KEPT"
  | "NOT_DELETED"
  | "REPLACED";

/** A reason to doubt an answer that is still given. */
export interface Warning<Code = WarningCode> {
  readonly code: Code;
  readonly message: string;
}

/** A refusal whose message is safe to show to the caller. */
export class TimediffError extends Error {
  override readonly name = "TimediffError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The input field at fault, so that a form can show the message beside it. */
    readonly field?: string,
  ) {
    super(message);
  }

  /** GraphQL copies this into the response. */
  get extensions(): { code: ErrorCode; field?: string } {
    return this.field === undefined ? { code: this.code } : { code: this.code, field: this.field };
  }
}

const LONGEST_QUOTE = 256;

/** Quotes a user's text for a message, with control characters escaped. */
export function quote(input: unknown): string {
  const text = String(input);
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, 60)}…` : text);
}

export function badInput(message: string, field?: string): TimediffError {
  return new TimediffError("BAD_USER_INPUT", message, field);
}

/** The same refusal, blamed on that input field. Any other error passes through. */
export function inField(error: unknown, field: string | undefined): unknown {
  return error instanceof TimediffError ? new TimediffError(error.code, error.message, field) : error;
}
