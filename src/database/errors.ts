/** Turns what the drivers throw into refusals that show no SQL and no connection string. */
import { TimediffError, badInput } from "../base/errors";
import { OVER_LIMIT } from "./sql";

/** Why the service cannot start, in words for its operator. */
export class StartupError extends Error {
  override readonly name = "StartupError";
}

/** The database is down, busy or slow. Asking again at once would only double the wait. */
class DatabaseFailure extends TimediffError {}

/** A write gave up on a lock, and changed nothing. */
export class Locked extends DatabaseFailure {}

/** Work got no connection, or no answer on it. A backend may know why. */
export class Unserved extends DatabaseFailure {
  constructor(message = "The database is not answering. Try again in a moment.") {
    super("UNAVAILABLE", message);
  }
}

export const isDatabaseFailure = (error: unknown): boolean => error instanceof DatabaseFailure;

export function unavailable(message?: string): TimediffError {
  return message === undefined ? new Unserved() : new DatabaseFailure("UNAVAILABLE", message);
}

export const isUnavailable = (error: unknown): boolean =>
  error instanceof TimediffError && error.code === "UNAVAILABLE";

/** Nobody is left to read this. */
export function abandoned(): TimediffError {
  return unavailable("The work was stopped, since its client has left.");
}

export function diskFull(): TimediffError {
  return unavailable("The database's disk is full. Nothing can be saved until there is room on it.");
}

/** It is the only number that a write counts up. */
export function versionExhausted(): TimediffError {
  return new TimediffError(
    "LIMIT_EXCEEDED",
    "An interval is at the highest version, 2147483647, and so cannot be changed. Nothing was changed. " +
      "Lower its version in SQL, or delete it and save it again.",
  );
}

export function divertedByTrigger(): TimediffError {
  return badInput("A trigger in the database skipped or renamed an interval. Nothing was changed.");
}

/** How the name of each overlap rule's constraint begins. */
export const OVERLAP_CONSTRAINT = "intervals_no_overlap_";

/** All that Postgres says of a clash. A write's `findClash` finds out more. */
export class UnexplainedOverlap extends TimediffError {
  constructor() {
    super("OVERLAP", "Two intervals would overlap where a rule forbids it. Nothing was changed.");
  }
}

/** Another write took a name between its choosing and its use. The whole write can go again. */
export class LostRace extends TimediffError {
  constructor() {
    super("VERSION_CONFLICT", "Another write saved the same entries just now. Nothing was saved. Try again.");
  }
}

interface DriverCause {
  kind?: string;
  originalCode?: string;
  originalMessage?: string;
}

interface DriverError {
  code?: string;
  /** Only Postgres gives one. */
  severity?: string;
  message?: string;
  cause?: DriverCause;
  meta?: { driverAdapterError?: { cause?: DriverCause } };
}

function causeOf(error: unknown): DriverCause {
  const { meta, cause } = (error ?? {}) as DriverError;
  return meta?.driverAdapterError?.cause ?? cause ?? {};
}

/** Postgres's five-character code, whether the error came from node-postgres or through Prisma. */
export function sqlState(error: unknown): string {
  const { code = "", severity } = (error ?? {}) as DriverError;
  return causeOf(error).originalCode ?? (severity ? code : "");
}

function wordsOfPostgres(error: unknown): string {
  return causeOf(error).originalMessage ?? (error as DriverError).message ?? "";
}

/** An integrity constraint, or a trigger that raised an error, by default or under a code that Postgres does not use. */
const isRefusedByRule = (error: unknown): boolean => /^(?:23|45|P000[14]|[^\dFHPX])/.test(sqlState(error));

/** Whether it was one of these of our own constraints. Owners may add theirs, which give the same codes. */
export function violates(error: unknown, ...constraints: string[]): boolean {
  const words = isRefusedByRule(error) ? wordsOfPostgres(error).split(/\W+/) : [];
  return constraints.some((name) => words.includes(name));
}

/**
 * Postgres refused the statement, and the connection is still in step with it. A stale prepared statement is not that.
 * Nor is a read-only session, which is dropped so that a new one can find the database writable again.
 */
export const isRefusal = (error: unknown): boolean =>
  !/^(?:$|08|57P|25006|25P0[34]|26000)/.test(sqlState(error));

export const isOverflow = (error: unknown): boolean => sqlState(error) === "22003";
export const isLockTimeout = (error: unknown): boolean => sqlState(error) === "55P03";
export const isCancelled = (error: unknown): boolean => sqlState(error) === "57014";
/** Postgres 17 and later end the session when a transaction outlasts `transaction_timeout`. */
export const isTransactionTimeout = (error: unknown): boolean => sqlState(error) === "25P04";
export const isDeadlock = (error: unknown): boolean => sqlState(error) === "40P01";
export const metLock = (error: unknown): boolean => isLockTimeout(error) || isDeadlock(error);
export const isMissingTable = (error: unknown): boolean => sqlState(error) === "42P01";
/** The triggers refused an edit of what is not its writer's. */
export const isOutOfScope = (error: unknown): boolean => sqlState(error) === "TD403";
export const isOverlap = (error: unknown): boolean =>
  sqlState(error) === "23P01" && wordsOfPostgres(error).includes(OVERLAP_CONSTRAINT);
export const isDenied = (error: unknown): boolean => sqlState(error) === "42501";

const DISK_FULL = "53100";
const READ_ONLY = "25006";
const FAILED_CAST = "22P02";
const UNTRANSLATABLE_CHARACTER = "22P05";
// Connection faults, lack of resources, shutdown, a standby's conflict, a refused login.
const PASSING_STATES = /^(?:08|53|57P|40|25P03|28|3D000)/;
const LOST_KINDS = new Set([
  "DatabaseNotReachable",
  "ConnectionClosed",
  "SocketTimeout",
  "TlsConnectionError",
]);
// node-postgres gives these no code.
const LOST_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|timeout expired|Query read timeout|is not queryable/;
const LOST_CODES = /^(?:E[A-Z_]+|P1001|P1002|P1008|P1017|P2024|P2028)$/;

export function translateError(error: unknown): unknown {
  if (error instanceof TimediffError) return error;
  const { code = "", message = "" } = (error ?? {}) as DriverError;
  const { kind = "" } = causeOf(error);
  const state = sqlState(error);
  if (state === DISK_FULL) return diskFull();
  if (state === READ_ONLY)
    return unavailable(
      "The database is read-only, as a standby is, or one whose provider has stopped its writes. Nothing was changed. Reads still work.",
    );
  if (isTransactionTimeout(error))
    return unavailable(
      "The database ended this for outlasting its transaction_timeout. Nothing was changed. Ask for less at once, or raise that setting.",
    );
  if (metLock(error))
    return new Locked(
      "UNAVAILABLE",
      "Another transaction holds a lock on these intervals. Nothing was changed. Try again when it ends.",
    );
  if (isOverlap(error)) return new UnexplainedOverlap();
  // Postgres names the constraint in its message, and keeps the row's values out of it.
  if (isRefusedByRule(error))
    return badInput(
      `A rule in the database refused this, and nothing was changed: ${wordsOfPostgres(error)}`,
    );
  if (isDenied(error))
    return new TimediffError(
      "FORBIDDEN",
      "The service's database role lacks the right to do this. Grant it data rights on all of its tables.",
    );
  if (isCancelled(error))
    return new DatabaseFailure(
      "LIMIT_EXCEEDED",
      "The database took too long over this. Narrow the filter or the range.",
    );
  const [, limit] = state === FAILED_CAST ? wordsOfPostgres(error).split(OVER_LIMIT) : [];
  if (limit) return new DatabaseFailure("LIMIT_EXCEEDED", limit.split("|")[0]!);
  if (state === UNTRANSLATABLE_CHARACTER)
    return badInput("The text has a character that this database's encoding lacks.");
  const isLost =
    PASSING_STATES.test(state) ||
    LOST_KINDS.has(kind) ||
    LOST_CODES.test(code) ||
    LOST_MESSAGES.test(message);
  return isLost ? unavailable() : error;
}
