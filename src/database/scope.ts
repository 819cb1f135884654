/** What one caller may see and change, and whose name their edits bear. */
import { TimediffError, quote } from "../base/errors";
import { type Sql, raw, sql } from "./sql";

export interface Attribute {
  readonly key: string;
  readonly value: string;
}

export function attributeObject(attributes: readonly Attribute[]): Record<string, string> {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, value]));
}

export function inWords(attributes: readonly Attribute[]): string {
  return attributes.map(({ key, value }) => `${key} ${quote(value)}`).join(" and ");
}

function containing(column: string, needed: readonly Attribute[]): Sql {
  if (needed.length === 0) return sql`TRUE`;
  return sql`${raw(column)} @> ${JSON.stringify(attributeObject(needed))}::text::jsonb`;
}

function hasAll(attributes: readonly Attribute[], needed: readonly Attribute[]): boolean {
  return needed.every(({ key, value }) => attributes.some((own) => own.key === key && own.value === value));
}

export class Scope {
  /** The service itself, and commands. Their edits bear the database role, as an SQL client's do. */
  static readonly OF_SERVICE = new Scope(undefined, [], []);

  /** For the triggers, which record the author, and refuse an edit of what lacks the attributes. */
  readonly writer: string;

  constructor(
    /** Null for a caller who has no name. */
    readonly author: string | null | undefined,
    /** The attributes that an interval needs to be seen. */
    readonly reads: readonly Attribute[],
    /** Those that it needs to be changed, which take in `reads`. Null for a caller who only reads. */
    readonly writes: readonly Attribute[] | null,
  ) {
    this.writer = author === undefined ? "" : JSON.stringify({ author, needs: attributeObject(this.own) });
  }

  get seesAll(): boolean {
    return this.reads.length === 0;
  }

  get isUnlimited(): boolean {
    return this.own.length === 0;
  }

  /** The attributes that all that this caller saves must have. */
  get own(): readonly Attribute[] {
    return this.writes ?? this.reads;
  }

  sees(attributes: readonly Attribute[]): boolean {
    return hasAll(attributes, this.reads);
  }

  /** A condition on a column of attributes. */
  readable(column = "attributes"): Sql {
    return containing(column, this.reads);
  }

  writable(column = "attributes"): Sql {
    return this.writes ? containing(column, this.writes) : sql`FALSE`;
  }

  checkWrites(): void {
    if (this.writes) return;
    throw new TimediffError(
      "FORBIDDEN",
      'This key or token may only read. Use one of WRITE_KEYS, or a token with "write".',
    );
  }

  checkMayChange({ name, attributes }: { name: string; attributes: readonly Attribute[] }): void {
    if (!hasAll(attributes, this.own)) throw this.notTheirs(name);
  }

  /** For what bears on everybody's intervals. */
  checkIsUnlimited(what: string): void {
    if (this.isUnlimited) return;
    throw new TimediffError("FORBIDDEN", `${what} need a key, or a token that names no attributes.`);
  }

  notTheirs(name: string): TimediffError {
    return this.refusal(`${quote(name)} is not yours to change.`);
  }

  refusal(reason: string, field?: string): TimediffError {
    return new TimediffError(
      "FORBIDDEN",
      `${reason} This token writes only intervals that have ${inWords(this.own)}.`,
      field,
    );
  }
}
