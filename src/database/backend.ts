import type { SqlDriverAdapterFactory } from "@prisma/client/runtime/client";
import type { TimediffError } from "../time/errors";

export const CHANGES_CHANNEL = "timediff_intervals";

/** Prisma's adapters store the wrong instant, and misread it, under other settings. */
export const REQUIRED_SETTINGS = { timezone: "UTC", datestyle: "ISO, YMD", extra_float_digits: "1" };

export type Adapter = Awaited<ReturnType<SqlDriverAdapterFactory["connect"]>>;
export type Query = Parameters<Adapter["queryRaw"]>[0];
export type Statements = Pick<Adapter, "queryRaw" | "executeRaw">;

/**
 * - `read`: one statement.
 * - `snapshot`: several reads that all see one moment.
 * - `report`: the same, for work that may take long.
 * - `write`: a short write, which gives up soon if it meets a lock.
 * - `waitingWrite`: a write that waits for locks.
 * - `bulkWrite`, `waitingBulkWrite`: the same two, with statements that may run long.
 */
export type Purpose =
  "read" | "snapshot" | "report" | "write" | "waitingWrite" | "bulkWrite" | "waitingBulkWrite";

export function isWrite(purpose: Purpose): boolean {
  return purpose !== "read" && purpose !== "snapshot" && purpose !== "report";
}

/** One transaction. It ends with exactly one of `commit` and `rollback`, and takes no statement after that. */
export interface Session extends Statements {
  commit(): Promise<void>;
  /** Never fails. */
  rollback(): Promise<void>;
}

export interface BackendEvents {
  /** Something may have changed. The payload is the notice's, or empty where there was none. */
  notified(payload: string): void;
  lost(fault: TimediffError): void;
  /** It works again. Notices in between were missed. */
  resumed(): void;
  /** Something that the operator should know. */
  warned(message: string): void;
}

/** A migrated Postgres, embedded or on a server. */
export interface Backend {
  /** Where the data is, with no secret in it. */
  readonly location: string;
  readonly schema: string;
  begin(purpose: Purpose): Promise<Session>;
  /** Why it cannot serve, if it cannot. It tries to recover first. */
  fault(): Promise<TimediffError | undefined>;
  close(): Promise<void>;
}
