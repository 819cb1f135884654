import { type Doubt, oneOf } from "./refusal";

export interface RaisedWarning {
  readonly code: string;
  readonly message: string;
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

  add(code: string, message: string, doubt?: Doubt, subject = ""): void {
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
