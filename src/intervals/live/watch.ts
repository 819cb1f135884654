import { isDeepStrictEqual } from "node:util";
import { readDuration } from "../../parse/lengths/length";
import type { Clock } from "../../time/clock";
import { NANOS_PER_DAY } from "../../time/duration";
import { badInput, quote } from "../../base/errors";
import { UNMETERED } from "../../base/limits";
import type { SavedInterval } from "../interval";
import { type IntervalStore, notFound } from "../store";
import type { ChangeFeed } from "./change-feed";
import { Mailbox } from "./mailbox";

const SHORTEST_TICK_MS = 100;
/** A timer's delay must fit 31 bits. */
const LONGEST_TICK_MS = 24 * 86_400_000;
const MAX_WAITING = 16;

function tickMillis(every: string): number {
  const { months, days, nanos } = readDuration(every, UNMETERED, "every");
  const millis = Number((BigInt(days) * NANOS_PER_DAY + nanos) / 1_000_000n);
  if (months === 0 && millis >= SHORTEST_TICK_MS && millis <= LONGEST_TICK_MS) return millis;
  throw badInput(`every is ${quote(every)}. It must be from 100 ms to 24 days.`, "every");
}

/** Follows single intervals. A tick costs no statement: the interval is kept, and replaced when it changes. */
export class IntervalWatcher {
  constructor(
    private readonly feed: ChangeFeed,
    private readonly clock: Clock,
  ) {}

  /** Ends when the interval is deleted, or leaves the caller's sight. */
  async watch(
    store: IntervalStore,
    id: string,
    every: string,
  ): Promise<AsyncIterableIterator<SavedInterval>> {
    const millis = tickMillis(every);
    // A late notice of an earlier change, such as a deletion that was undone, would pass for news.
    await this.feed.nextReading();
    let current: SavedInterval | undefined;
    let [newestVersion, isStale] = [-Infinity, false];

    const mailbox = new Mailbox<SavedInterval>(
      MAX_WAITING,
      (items) => items.at(-1)!,
      () => {
        stopListening();
        stopTicking();
      },
    );
    const accept = (interval: SavedInterval): void => {
      // A read and a notification can bring the same state, in either order. SQL clients may not raise the version.
      if (interval.version < newestVersion) return;
      newestVersion = interval.version;
      if (!isDeepStrictEqual(interval, current)) mailbox.put((current = interval));
    };
    const reload = async (): Promise<void> => {
      isStale = false;
      try {
        const interval = await store.find({ id });
        if (interval) accept(interval);
        else mailbox.close();
      } catch {
        isStale = true;
      }
    };

    // Listening starts before the first read, so that no change can fall between the two.
    const stopListening = this.feed.listen({
      scope: store.database.scope,
      missed() {
        // After a restore, the stored version can be lower than the one that was sent.
        newestVersion = -Infinity;
        void reload();
      },
      changed(change) {
        const isThisOne = change.id === id.toLowerCase();
        if (isThisOne && change.kind === "DELETED") mailbox.close();
        else if (isThisOne && change.after) accept(change.after);
        else if (isThisOne || change.count > 1) void reload();
      },
    });
    const stopTicking = this.clock.every(millis, () => {
      if (isStale) void reload();
      if (current) mailbox.put(current);
    });

    try {
      const first = await store.find({ id });
      if (!first) throw notFound(id);
      accept(first);
      return mailbox;
    } catch (error) {
      mailbox.close();
      throw error;
    }
  }
}
