import type { Warning, WarningCode } from "../../base/errors";
import { type Doubt, oneOf } from "./refusal";

/** docs/files.md says what each means. */
export type ImportWarningCode =
  | WarningCode
  | "LENGTH_DISAGREES"
  | "LENGTH_FORMAT"
  | "WEEKDAY_DISAGREES"
  | "UNUSED_TIMES"
  | "UNUSED_ZONES"
  | "NO_END"
  | "OPEN_INTERVALS"
  | "COLUMNS_GUESSED"
  | "NEAR_HEADER"
  | "TIMES_PAIRED"
  | "LONG_PAIRS"
  | "READ_AS_UTC"
  | "UNKNOWN_ZONE"
  | "DATES_FILLED_IN"
  | "YEAR_CHANGED"
  | "LAST_DAY_LEFT_OUT"
  | "END_ON_NEXT_DAY"
  | "TWELVE_HOURS"
  | "WHOLE_DAYS"
  | "STAND_IN_TIMES"
  | "ALIKE_ROWS"
  | "REPEATS_REMOVED"
  | "NOT_IN_FILE"
  | "LOOKS_CHANGED"
  | "ROWS_SKIPPED"
  | "TOTALS_SKIPPED"
  | "DAYS_OFF_SKIPPED"
  | "NOTES_SKIPPED"
  | "NOT_YOURS_SKIPPED"
  | "ALL_ROWS_YOURS"
  | "LOCKED_NOT_IN_FILE"
  | "OVERLAPS_SKIPPED"
  | "RULE_NOT_APPLIED"
  | "TEXT_LEFT_OUT"
  | "OTHER_SHEETS"
  | "NOT_EVENTS";

export interface RaisedWarning extends Warning<ImportWarningCode> {
  readonly doubt?: Doubt;
}

const MAX_WARNINGS = 50;
const ROWS_LISTED = 5;

/** The rows that something is true of, for a warning that counts them. */
export class RowTally {
  count = 0;
  private readonly first: number[] = [];

  add(row: number): void {
    if (++this.count <= ROWS_LISTED) this.first.push(row);
  }

  /** `3 rows (4, 5, 9)` */
  get listed(): string {
    const { count, first } = this;
    return count === 1
      ? `1 row (${first[0]})`
      : `${count} rows (${first.join(", ")}${count > ROWS_LISTED ? ", …" : ""})`;
  }
}

/** The reply's warnings, one for each code and subject. */
export class Warnings {
  private readonly byKey = new Map<string, RaisedWarning>();

  add(code: ImportWarningCode, message: string, doubt?: Doubt, subject = ""): void {
    if (!this.byKey.has(code + subject) && this.byKey.size < MAX_WARNINGS)
      this.byKey.set(code + subject, { code, message, doubt });
  }

  readAsUtc(subject: string): void {
    const message = `${subject} name no zone, and were read as UTC. Set timeZone to the zone that they are in.`;
    this.add("READ_AS_UTC", message, oneOf("timeZone", ["UTC"]));
  }

  list(): RaisedWarning[] {
    return [...this.byKey.values()];
  }
}
