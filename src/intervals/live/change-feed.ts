import { TimediffError } from "../../base/errors";
import type { Client, Database } from "../../database/database";
import { isTransactionTimeout, isUnavailable, translateError } from "../../database/errors";
import type { Scope } from "../../database/scope";
import { allOf, sql } from "../../database/sql";
import type { Selection } from "../filters/filter";
import { isKept } from "../history/edits";
import type { History } from "../history/history";
import {
  type IntervalChange,
  type LogState,
  MAX_COUNT,
  MAX_WAITING,
  type Place,
  changesAfter,
  goesOnFrom,
  readLogState,
  sentThrough,
} from "./change-log";
import { type Cursor, cursorTooOld, readCursor, writeCursor } from "./cursor";
import { type Interest, interestIn, matchingChangesAfter } from "./filtered-changes";
import { Mailbox } from "./mailbox";

/** Gives a condition on an interval. It is asked anew for each reading, so that `today` moves on. */
export type ChangeFilter = () => Selection;

export interface ChangeListener {
  readonly scope: Scope;
  readonly filter?: ChangeFilter;
  changed(change: IntervalChange): void;
  /** Changes were made that cannot be sent. */
  missed(error: Error): void;
}

const RETRY_AFTER_MS = 1000;
/** A restore into the live database sends no notice. */
const CHECK_EVERY_MS = 5000;

type Subscriber = Pick<ChangeListener, "scope" | "filter">;

const hearsAll = ({ scope, filter }: Subscriber): boolean => scope.seesAll && !filter;

function mergeChanges(changes: IntervalChange[]): IntervalChange {
  const count = changes.reduce((sum, change) => sum + change.count, 0);
  return { ...changes.at(-1)!, count: Math.min(count, MAX_COUNT) };
}

/**
 * Hands every committed change to this process's subscribers. A notice only says when to read the history. One reading
 * serves them all, so each is held to its scope here.
 */
export class ChangeFeed {
  private readonly database: Database;
  private readonly listeners = new Set<ChangeListener>();
  /** Listeners have had all up to its head. */
  private state: LogState | undefined;
  private reading: Promise<void> | undefined;
  private isBehind = false;
  private readonly awaitingReading: (() => void)[] = [];
  private retry: NodeJS.Timeout | undefined;
  private readonly closing = new AbortController();
  private readonly checking = setInterval(
    () => this.listeners.size > 0 && this.wake(),
    CHECK_EVERY_MS,
  ).unref();

  private constructor(private readonly history: History) {
    this.database = history.database;
    this.database.events.on("resumed", () => this.wake()).on("notified", (payload) => this.notified(payload));
  }

  static async open(history: History): Promise<ChangeFeed> {
    const feed = new ChangeFeed(history);
    feed.wake();
    await feed.reading;
    return feed;
  }

  cursorOf(place: Place): string {
    return writeCursor(this.state!.historyId, place);
  }

  listen(listener: ChangeListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** With a cursor, what came after it is sent first. */
  async subscribe(
    scope: Scope,
    after?: string | null,
    filter?: ChangeFilter,
  ): Promise<AsyncIterableIterator<IntervalChange>> {
    const condition = filter?.();
    const cursor = after == null ? undefined : readCursor(after);
    const left = new AbortController();
    const mailbox = new Mailbox<IntervalChange>(MAX_WAITING, mergeChanges, () => {
      stopListening();
      left.abort();
    });
    let [replayedThrough, hasBegun] = [0, false];
    // Listening starts before the replay, so that no change can fall between the two.
    const stopListening = this.listen({
      scope,
      filter,
      changed: (change) => change.place.position > replayedThrough && mailbox.put(change),
      missed: (error) => hasBegun && mailbox.fail(error),
    });
    try {
      // Filters share a statement, so one that Postgres refuses must not stay.
      if (condition)
        await this.database.read(
          sql`SELECT 1 AS one FROM intervals WHERE FALSE AND ${allOf(condition.plain)}`,
        );
      // A restore that nobody has noticed yet is no loss to this subscriber.
      await (this.state ? this.nextReading() : this.catchUp());
      hasBegun = true;
      // Only a subscriber who has the mailbox can close it, and so stop the replay.
      if (cursor)
        mailbox.prepare(async () => {
          const { changes, head } = await this.replay(cursor, { scope, filter }, left.signal);
          replayedThrough = head;
          return (waiting) => [...changes, ...waiting.filter(({ place }) => place.position > head)];
        });
      return mailbox;
    } catch (error) {
      mailbox.close();
      throw error;
    }
  }

  /** Ends once a reading that began after this call has, however many more follow it. */
  nextReading(): Promise<void> {
    return new Promise((resolve) => {
      this.awaitingReading.push(resolve);
      this.wake();
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.retry);
    clearInterval(this.checking);
    await this.reading;
  }

  private replay(
    { historyId, place }: Cursor,
    subscriber: Subscriber,
    signal: AbortSignal,
  ): Promise<{ changes: IntervalChange[]; head: number }> {
    return this.database.read(
      async (client) => {
        const state = await readLogState(client);
        const [oldest] = await client.$queryRaw<{ isKept: boolean }[]>(sql`
        SELECT ${isKept(this.history.days)} AS "isKept" FROM interval_edits AS edit
        WHERE position > ${sentThrough(place)}::bigint ORDER BY position LIMIT 1`);
        if (
          historyId !== state.historyId ||
          oldest?.isKept === false ||
          !(await goesOnFrom(client, place, state))
        )
          throw cursorTooOld();
        const { scope, filter } = subscriber;
        const [changes] = hearsAll(subscriber)
          ? [await changesAfter(client, place)]
          : await matchingChangesAfter(client, place, [await interestIn(client, place, scope, filter?.())]);
        return { changes: changes!, head: state.head };
      },
      { isLong: true, signal },
    );
  }

  private notified(payload: string): void {
    const [, position, schema] = /^(\d+) (.*)$/s.exec(payload) ?? [];
    if (schema !== undefined && schema !== this.database.schema) return;
    // With nobody listening, a later position needs no statement.
    if (this.listeners.size === 0 && !this.reading && this.state && this.state.head < Number(position))
      this.state = { ...this.state, head: Number(position) };
    else this.wake();
  }

  private wake(): void {
    this.isBehind = true;
    if (!this.closing.signal.aborted) this.reading ??= this.readWhileBehind();
  }

  private async readWhileBehind(): Promise<void> {
    try {
      while (this.isBehind && !this.closing.signal.aborted) {
        this.isBehind = false;
        const waiting = this.awaitingReading.splice(0);
        await this.catchUp().finally(() => waiting.forEach((resolve) => resolve()));
      }
    } catch (error) {
      for (const resolve of this.awaitingReading.splice(0)) resolve();
      if (!isUnavailable(error)) return this.listeners.forEach((listener) => listener.missed(error as Error));
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.wake(), RETRY_AFTER_MS).unref();
    } finally {
      this.reading = undefined;
    }
  }

  private async catchUp(): Promise<void> {
    const known = this.state;
    await this.database.read(
      async (client) => {
        const state = await readLogState(client);
        const isOther = known?.historyId !== state.historyId;
        if (known && (isOther || known.head !== state.head) && this.listeners.size > 0) {
          if (isOther || !(await goesOnFrom(client, { position: known.head }, state))) {
            for (const listener of this.listeners) listener.missed(cursorTooOld());
          } else await this.deliver(client, { position: known.head });
        }
        this.state = state;
      },
      { signal: this.closing.signal },
    );
  }

  /** All is read before any is handed over, since a reading that meets an outage is repeated. */
  private async deliver(client: Client, from: Place): Promise<void> {
    const plain = [...this.listeners].filter(hearsAll);
    const interests = await this.interestsNow(client, from);
    const all = plain.length > 0 ? await changesAfter(client, from) : [];
    const matching = await matchingChangesAfter(client, from, [...interests.values()]).catch(
      (cause: unknown) => {
        const error = translateError(cause);
        // Filters that are too slow would be so each time, and hold up everybody's events.
        if (isUnavailable(error) && !isTransactionTimeout(cause)) throw error;
        for (const listener of interests.keys()) listener.missed(error as Error);
        return [];
      },
    );
    for (const listener of plain) for (const change of all) listener.changed(change);
    [...interests.keys()].forEach((listener, index) =>
      matching[index]?.forEach((change) => listener.changed(change)),
    );
  }

  private async interestsNow(client: Client, from: Place): Promise<Map<ChangeListener, Interest>> {
    const interests = new Map<ChangeListener, Interest>();
    for (const listener of [...this.listeners]) {
      try {
        if (!hearsAll(listener))
          interests.set(listener, await interestIn(client, from, listener.scope, listener.filter?.()));
      } catch (error) {
        if (!(error instanceof TimediffError)) throw error;
        // A time such as "today 02:30" may be refused on the day that the clocks change.
        listener.missed(error);
      }
    }
    return interests;
  }
}
