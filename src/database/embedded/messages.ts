/** What the main thread and the database's thread say to each other. */
import type { SqlDriverAdapterFactory } from "@prisma/client/runtime/client";

export type Adapter = Awaited<ReturnType<SqlDriverAdapterFactory["connect"]>>;
export type Query = Parameters<Adapter["queryRaw"]>[0];

export type Call = { method: "queryRaw" | "executeRaw"; query: Query } | { method: "open" | "close" };

export interface Failure {
  name: string;
  message: string;
  cause: unknown;
}

/** Calls are made one at a time, so an answer needs no id. */
export type Answer = { result: unknown } | { failure: Failure } | { notification: string };
