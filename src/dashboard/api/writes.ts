/** The page's own changes that have been sent and not yet answered. */
const unanswered = new Set<Promise<unknown>>();
const byRequest = new Map<string, Promise<unknown>>();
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

/** Pressing again while the answer is slow to come sends nothing more, and shares that answer. */
export function writeOnce<Answer>(request: string, send: () => Promise<Answer>): Promise<Answer> {
  if (!byRequest.has(request))
    byRequest.set(request, asWrite(send().finally(() => byRequest.delete(request))));
  return byRequest.get(request) as Promise<Answer>;
}
