import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ApiError } from "./api/client";
import { connect, followChanges } from "./api/live";
import { usePage } from "./shell/page";

export interface Loaded<Data> {
  data?: Data;
  error?: ApiError;
}

/** Loads again when the inputs change. An older answer never replaces a newer one, and stays shown until then. */
export function useLoaded<Data>(load: () => Promise<Data>, inputs: unknown[]): Loaded<Data> {
  const [state, setState] = useState<Loaded<Data>>({});
  const turns = useRef({ started: 0, shown: 0 }).current;
  useEffect(() => {
    const turn = ++turns.started;
    const show = (next: Loaded<Data>): void => {
      if (turn < turns.shown) return;
      turns.shown = turn;
      setState((old) => ({ data: old.data, ...next }));
    };
    load().then(
      (data) => show({ data }),
      (error: ApiError) => show({ error }),
    );
  }, inputs);
  return state;
}

/** The service's clock, moved on by the time since it answered. The browser's own may be wrong. */
export function useNow(answered: { ms: number } | undefined, everyMs: number): number {
  const [since, setSince] = useState(0);
  useEffect(() => {
    const answeredAt = performance.now();
    setSince(0);
    const timer = setInterval(() => setSince(performance.now() - answeredAt), everyMs);
    return () => clearInterval(timer);
  }, [answered]);
  return (answered?.ms ?? Date.now()) + since;
}

/** The value once typing has paused. */
export function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 250);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/**
 * Runs one action at a time, and keeps its refusal for the form to show. If the form was closed meanwhile, a notice shows
 * that, and `onDone` is left out, since another form may be open by then.
 */
export function useAction(): {
  isBusy: boolean;
  error?: ApiError;
  run: (action: () => Promise<unknown>, onDone?: () => void) => void;
  dismiss: () => void;
} {
  const [state, setState] = useState<{ isBusy: boolean; error?: ApiError }>({ isBusy: false });
  const page = usePage();
  const isShown = useRef(true);
  useLayoutEffect(() => () => void (isShown.current = false), []);
  const run = (action: () => Promise<unknown>, onDone?: () => void): void => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    action().then(
      () => isShown.current && (setState({ isBusy: false }), onDone?.()),
      (error: ApiError) => (isShown.current ? setState({ isBusy: false, error }) : page?.failed(error)),
    );
  };
  return { ...state, run, dismiss: () => setState(({ isBusy }) => ({ isBusy })) };
}

const GATHER_CHANGES_MS = 1500;
/** Totals of open intervals grow with no change to announce. */
const REFRESH_EVERY_MS = 60_000;

/** `revision` goes up whenever the page should ask again. */
export function useLive(): { isLive: boolean; revision: number; refresh: () => void } {
  const [revision, setRevision] = useState(0);
  const [isLive, setLive] = useState(false);
  const refresh = useCallback(() => setRevision((old) => old + 1), []);
  const wasCutOff = useRef(false);
  const [client] = useState(() =>
    connect((isConnected) => {
      setLive(isConnected);
      // Asking as the socket closes finds out at once that a token has expired.
      if (isConnected === wasCutOff.current) refresh();
      wasCutOff.current = !isConnected;
    }),
  );
  useEffect(() => {
    let gathering: number | undefined;
    const stop = followChanges(client, () => {
      gathering ??= setTimeout(() => {
        gathering = undefined;
        refresh();
      }, GATHER_CHANGES_MS);
    });
    const timer = setInterval(() => document.hidden || refresh(), REFRESH_EVERY_MS);
    return () => {
      clearInterval(timer);
      stop();
      // It rejects while the socket waits to reconnect.
      Promise.resolve(client.dispose()).catch(() => {});
    };
  }, []);
  return { isLive, revision, refresh };
}
