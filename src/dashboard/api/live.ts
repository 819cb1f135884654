import { type Client, createClient } from "graphql-ws";
import { authorization } from "./client";

const RETRY_MS = 2000;

/** It reconnects for as long as the page is open, and takes its subscriptions up again. */
export function connect(onStatus: (isLive: boolean) => void): Client {
  return createClient({
    url: `${location.origin.replace(/^http/, "ws")}/graphql`,
    connectionParams: authorization,
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, RETRY_MS)),
    on: { connected: () => onStatus(true), closed: () => onStatus(false) },
  });
}

export function follow<Data>(
  client: Client,
  query: string,
  variables: Record<string, unknown>,
  onData: (data: Data) => void,
): () => void {
  // Queries report faults to the user. A subscription that fails only stops ticking until the next refresh.
  const ignore = (): void => undefined;
  return client.subscribe<Data>(
    { query, variables },
    { next: ({ data }) => data && onData(data), error: ignore, complete: ignore },
  );
}
