import { type Client, createClient } from "graphql-ws";
import { ChangesDocument } from "../generated/operations";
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

export function followChanges(client: Client, onChange: () => void): () => void {
  let stop: () => void;
  let timer: number | undefined;
  // A subscription ends when it has missed changes. Queries report faults to the user, so this only begins again.
  const restart = (): void => void (timer = setTimeout(start, RETRY_MS));
  const start = (): void =>
    void (stop = client.subscribe(
      { query: ChangesDocument },
      { next: onChange, error: restart, complete: restart },
    ));
  start();
  return () => {
    stop();
    clearTimeout(timer);
  };
}
