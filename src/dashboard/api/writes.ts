/** The page's own changes that have been sent and not yet answered. */
const unanswered = new Set<Promise<unknown>>();
const listeners = new Set<() => void>();

export const isWriting = (): boolean => unanswered.size > 0;

/** Calls the listener whenever one is sent or answered, until the returned function is called. */
export function watchWrites(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function asWrite<Answer>(sending: Promise<Answer>): Promise<Answer> {
  const tell = (): void => listeners.forEach((listener) => listener());
  unanswered.add(sending);
  tell();
  return sending.finally(() => (unanswered.delete(sending), tell()));
}
