import { z } from "zod";
import type { SavedInterval } from "../interval";
import { intervalOf } from "../rows";
import type { IntervalStore } from "../store";
import { Mailbox } from "./mailbox";

const CHANGE_KINDS = ["CREATED", "UPDATED", "DELETED"] as const;

export interface IntervalChange {
  readonly kind: (typeof CHANGE_KINDS)[number];
  readonly id: string;
  readonly interval: SavedInterval | null;
  /** Above 1, this stands for so many changes, and the other fields describe one of them. */
  readonly count: number;
}

export interface ChangeListener {
  changed(change: IntervalChange): void;
  /** The database was away, so changes may have gone unheard. */
  resumed?(): void;
}

// Anyone who can connect to the database can send on the channel.
const NOTICE = z.object({
  schema: z.string(),
  kind: z.enum(CHANGE_KINDS),
  id: z.guid(),
  count: z.int32().positive(),
  row: z
    .object({
      id: z.guid(),
      name: z.string(),
      description: z.string().nullable(),
      tags: z.array(z.string()),
      startAt: z.int(),
      startNanos: z.int(),
      endAt: z.int().nullable(),
      endNanos: z.int(),
      timeZone: z.string(),
      version: z.int32(),
      createdAt: z.int(),
      updatedAt: z.int(),
    })
    .optional(),
});

function parseNotice(payload: string): z.infer<typeof NOTICE> | undefined {
  try {
    return NOTICE.parse(JSON.parse(payload));
  } catch {
    return undefined;
  }
}

const MAX_WAITING = 2000;
const MAX_INT = 2 ** 31 - 1;

function mergeChanges(changes: IntervalChange[]): IntervalChange {
  const count = changes.reduce((sum, change) => sum + change.count, 0);
  return { ...changes.at(-1)!, count: Math.min(count, MAX_INT) };
}

/** Hands the database's notifications to this process's subscribers, in the order of their commits. */
export class ChangeFeed {
  private readonly listeners = new Set<ChangeListener>();
  private readonly incoming = new Mailbox<IntervalChange>(MAX_WAITING, mergeChanges, () => undefined);

  constructor(private readonly store: IntervalStore) {
    const { events, schema } = store.database;
    events.on("resumed", () => this.listeners.forEach((listener) => listener.resumed?.()));
    events.on("notified", (payload) => {
      const notice = this.listeners.size > 0 ? parseNotice(payload) : undefined;
      if (notice?.schema !== schema) return;
      const { kind, id, count, row } = notice;
      this.incoming.put({ kind, id, count, interval: row ? intervalOf(row) : null });
    });
    void this.deliver();
  }

  listen(listener: ChangeListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  subscribe(): AsyncIterableIterator<IntervalChange> {
    const mailbox = new Mailbox<IntervalChange>(MAX_WAITING, mergeChanges, () => stopListening());
    const stopListening = this.listen({ changed: (change) => mailbox.put(change) });
    return mailbox;
  }

  private async deliver(): Promise<void> {
    for await (const change of this.incoming) {
      const needsRow = change.kind !== "DELETED" && !change.interval;
      // The change happened even if its row cannot be fetched now.
      const interval = needsRow
        ? await this.store.find({ id: change.id }).catch(() => null)
        : change.interval;
      const complete = { ...change, interval };
      for (const listener of this.listeners) listener.changed(complete);
    }
  }
}
