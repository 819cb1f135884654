import { EventEmitter } from "node:events";
import type { TimediffError } from "../time/errors";
import type { Backend, BackendEvents, Client, Purpose, Work } from "./backend";
import { isCancelled, isDeadlock, isRefusal, metLock, translateError } from "./errors";
import type { ServerOptions } from "./remote/address";
import type { Sql } from "./sql";
import { shareTurn, takeTurn } from "./turns";

export type { Client, Work };
export type DatabaseOptions = ServerOptions | { readonly dataDir: string };

const MAX_DEADLOCKS = 10;

interface Events {
  notified: [payload: string];
  lost: [fault: TimediffError];
  resumed: [];
}

/** Each is loaded only when needed. The embedded one locks with native code, which not every platform has. */
async function openBackend(options: DatabaseOptions, events: BackendEvents): Promise<Backend> {
  if ("url" in options) return (await import("./remote/open.js")).openServer(options, events);
  return (await import("./embedded/open.js")).openEmbedded(options.dataDir, events);
}

/** Prisma on either backend. Whatever goes wrong with the connection comes out as UNAVAILABLE. */
export class Database {
  private constructor(
    private readonly backend: Backend,
    readonly events: EventEmitter<Events>,
    readonly warn: (message: string) => void,
  ) {}

  static async open(
    options: DatabaseOptions,
    warn: (message: string) => void = console.error,
  ): Promise<Database> {
    const events = new EventEmitter<Events>();
    const backend = await openBackend(options, {
      notified: (payload) => events.emit("notified", payload),
      lost: (fault) => events.emit("lost", fault),
      resumed: () => events.emit("resumed"),
      warned: warn,
    });
    return new Database(backend, events, warn);
  }

  get location(): string {
    return this.backend.location;
  }

  get schema(): string {
    return this.backend.schema;
  }

  fault(): Promise<TimediffError | undefined> {
    return this.backend.fault();
  }

  /** For one statement. */
  read<T>(work: Work<T>): Promise<T> {
    return this.run("read", work);
  }

  async query<Row>(statement: Sql): Promise<Row[]> {
    const rows = await this.read((client) => client.$queryRaw<Row[]>(statement));
    // Prisma's promise outlives V8's quick collections. Left in its list, so would the rows, at a fifth of a page's time.
    return rows.splice(0);
  }

  /** Every statement of the work sees the data as it was at one moment. */
  snapshot<T>(work: Work<T>): Promise<T> {
    return this.run("snapshot", work);
  }

  /** A snapshot that may take long, and so gets only part of the pool. One statement is a snapshot by itself. */
  report<T>(work: Work<T>, isOneStatement = false): Promise<T> {
    return this.run(isOneStatement ? "longRead" : "report", work);
  }

  /** A write that meets a lock starts again among those that wait, so that it holds up no others. */
  async write<T>(repeatableWork: Work<T>): Promise<T> {
    try {
      return await this.backend.run("write", repeatableWork);
    } catch (error) {
      if (!metLock(error)) throw translateError(error);
      return this.waiting("waitingWrite", shareTurn, repeatableWork).catch((second: unknown) => {
        // Behind other waiters a write takes several locks in turn, and can reach the statement's limit first.
        throw translateError(isCancelled(second) ? error : second);
      });
    }
  }

  /** One try, which waits for no lock. It gives nothing where Postgres refused it, and nothing was changed. */
  tryWrite<T>(work: Work<T>): Promise<T | undefined> {
    return this.backend.run("write", work).catch((error: unknown) => {
      if (!isRefusal(error)) throw translateError(error);
      return undefined;
    });
  }

  /** Like `write`, for one of any size. */
  bulkWrite<T>(repeatableWork: Work<T>): Promise<T> {
    return this.backend.run("bulkWrite", repeatableWork).catch((error: unknown) => {
      if (!metLock(error)) throw translateError(error);
      return this.bulkWriteInTurn(repeatableWork);
    });
  }

  /** For work that takes its locks late, and so would lose much by starting again. Only a deadlock repeats it. */
  bulkWriteInTurn<T>(repeatableWork: Work<T>): Promise<T> {
    return this.waiting("waitingBulkWrite", takeTurn, repeatableWork).catch((error: unknown) => {
      throw translateError(error);
    });
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  private run<T>(purpose: Purpose, work: Work<T>): Promise<T> {
    return this.backend.run(purpose, work).catch((error: unknown) => {
      throw translateError(error);
    });
  }

  /**
   * A deadlock can still come: with an SQL client, or between rivals under an overlap rule. This side then goes again,
   * in a turn of its own, or the rivals would meet again.
   */
  private async waiting<T>(purpose: Purpose, turn: Work<void>, work: Work<T>): Promise<T> {
    for (let deadlocks = 0; ; deadlocks++) {
      const awaitTurn = deadlocks === 0 ? turn : takeTurn;
      try {
        return await this.backend.run(purpose, async (client) => (await awaitTurn(client), work(client)));
      } catch (error) {
        if (!isDeadlock(error) || deadlocks === MAX_DEADLOCKS) throw error;
      }
    }
  }
}
