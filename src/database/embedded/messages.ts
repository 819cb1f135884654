/** What the main thread and the database's thread say to each other. */
import type { SqlDriverAdapterFactory } from "@prisma/client/runtime/client";

export type Adapter = Awaited<ReturnType<SqlDriverAdapterFactory["connect"]>>;
type Query = Parameters<Adapter["queryRaw"]>[0];

export type Call =
  | { method: "queryRaw" | "executeRaw"; query: Query }
  | { method: "open" | "close" | "begin" | "commit" | "rollback" | "tidy" | "reclaim" };

export interface Failure {
  name: string;
  message: string;
  code?: string;
  severity?: string;
  cause: unknown;
}

/** Calls are made one at a time, so an answer needs no id. */
export type Answer = { result: unknown } | { failure: Failure } | { notification: string };

/** The thread's exit code when the disk refused a write. */
export const EXIT_DISK_FULL = 28;
