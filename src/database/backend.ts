import type { SqlDriverAdapterFactory } from "@prisma/client/runtime/client";

export const CHANGES_CHANNEL = "timediff_intervals";

/** Prisma's adapters store the wrong instant, and misread it, on a connection with other settings. */
export const SESSION_SETTINGS =
  "SET timezone = 'UTC'; SET datestyle = 'ISO, YMD'; SET extra_float_digits = 1";

export interface BackendEvents {
  notified(payload: string): void;
  /** The database stopped answering. */
  lost(): void;
  /** It answers again. Notifications in between were missed. */
  resumed(): void;
}

/** A migrated Postgres, embedded or on a server. */
export interface Backend {
  readonly adapter: SqlDriverAdapterFactory;
  /** Where the data is, with no secret in it. */
  readonly location: string;
  readonly schema: string;
  /** Tries to reconnect first, if need be. */
  isUp(): Promise<boolean>;
  close(): Promise<void>;
}
