/** What was typed and is not saved yet. It is in memory alone, so the reload that ends a person's visit wipes it. */
import { type Dispatch, type StateUpdater, useLayoutEffect, useMemo, useState } from "preact/hooks";

const values = new Map<string, unknown>();
const listeners = new Set<(name: string) => void>();

/** Like `useState`, but the value outlives its view, and signing in again as the same person. */
export function useKept<Value>(name: string, initial: Value): [Value, Dispatch<StateUpdater<Value>>] {
  const [, redraw] = useState({});
  const first = useMemo(() => initial, [name]);
  useLayoutEffect(() => {
    const listener = (changed: string): void => void (changed === name && redraw({}));
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }, [name]);
  const current = (): Value => (values.has(name) ? (values.get(name) as Value) : first);
  const set = (next: StateUpdater<Value>): void => {
    values.set(name, next instanceof Function ? next(current()) : next);
    listeners.forEach((listener) => listener(name));
  };
  return [current(), set];
}
