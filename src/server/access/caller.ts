import type { Viewer } from "../../api/context";
import type { Scope } from "../../database/scope";
import type { IntervalStore } from "../../intervals/store";

/** Whoever has been let in. Their store is their only way to the database. */
export interface Caller extends Viewer {
  /** What the rate limit counts by. It is never the key or the token itself. */
  readonly id: string;
  /** A token's end, in milliseconds after 1970. */
  readonly expiresAt?: number;
}

export type StoreFor = (scope: Scope) => IntervalStore;

export function bearerIn(authorization: string | undefined): string {
  return /^bearer +(\S+)$/i.exec(authorization ?? "")?.[1] ?? "";
}

export function passwordAsBearer(authorization: string | undefined): string | undefined {
  const encoded = /^basic +(\S+)$/i.exec(authorization ?? "")?.[1];
  return encoded === undefined
    ? authorization
    : `Bearer ${Buffer.from(encoded, "base64")
        .toString()
        .replace(/^[^:]*:?/, "")}`;
}
