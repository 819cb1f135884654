import { EventEmitter } from "node:events";
import type { TimediffError } from "../time/errors";
import { type Backend, type BackendEvents, type Purpose, type RawWork, isWrite } from "./backend";
import {
  isCancelled,
  isDeadlock,
  isOutOfScope,
  isOverflow,
  isRefusal,
  metLock,
  translateError,
  versionExhausted,
} from "./errors";
import type { ServerOptions } from "./remote/address";
import { Scope } from "./scope";
import { type Client, scopedClient } from "./scoped-client";
import type { Sql } from "./sql";
import { shareTurn, takeTurn } from "./turns";

export type { Client };
export type Work<T> = (client: Client) => Promise<T>;
export type DatabaseOptions = (ServerOptions | { readonly dataDir: string }) & {
  /** Refuses, and makes nothing, where timediff has never stored anything. */
  readonly mustExist?: boolean;
};

const MAX_DEADLOCKS = 10;

interface Events {
  notified: [payload: string];
  lost: [fault: TimediffError];
  resumed: [];
}

/** Each is loaded only when needed. The embedded one locks with native code, which not every platform has. */
async function openBackend(options: DatabaseOptions, events: BackendEvents): Promise<Backend> {
  if ("url" in options)
    return (await import("./remote/open.js")).openServer(options, events, options.mustExist);
  return (await import("./embedded/open.js")).openEmbedded(options.dataDir, events, options.mustExist);
}

/** Prisma on either backend, within one scope. Whatever goes wrong with the connection comes out as UNAVAILABLE. */
export class Database {
  private constructor(
    private readonly backend: Backend,
    readonly events: EventEmitter<Events>,
    readonly warn: (message: string) => void,
    readonly scope: Scope,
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
    return new Database(backend, events, warn, Scope.OF_SERVICE);
  }

  /** The same connections, for one caller. */
  within(scope: Scope): Database {
    return new Database(this.backend, this.events, this.warn, scope);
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
      return await this.attempt("write", repeatableWork);
    } catch (error) {
      if (!metLock(error)) throw this.translated(error);
      return this.waiting("waitingWrite", shareTurn, repeatableWork).catch((second: unknown) => {
        // Behind other waiters a write takes several locks in turn, and can reach the statement's limit first.
        throw this.translated(isCancelled(second) ? error : second);
      });
    }
  }

  /** One try, which waits for no lock. It gives nothing where Postgres refused it, and nothing was changed. */
  tryWrite<T>(work: Work<T>): Promise<T | undefined> {
    return this.attempt("write", work).catch((error: unknown) => {
      if (!isRefusal(error)) throw this.translated(error);
      return undefined;
    });
  }

  /** Like `write`, for one of any size. */
  bulkWrite<T>(repeatableWork: Work<T>): Promise<T> {
    return this.attempt("bulkWrite", repeatableWork).catch((error: unknown) => {
      if (!metLock(error)) throw this.translated(error);
      return this.bulkWriteInTurn(repeatableWork);
    });
  }

  /** For work that takes its locks late, and so would lose much by starting again. Only a deadlock repeats it. */
  bulkWriteInTurn<T>(repeatableWork: Work<T>): Promise<T> {
    return this.waiting("waitingBulkWrite", takeTurn, repeatableWork).catch((error: unknown) => {
      throw this.translated(error);
    });
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  /** All work passes here, and gets a client that is held to the scope. */
  private async attempt<T>(purpose: Purpose, work: Work<T>, awaitTurn?: RawWork<void>): Promise<T> {
    const { scope, backend } = this;
    if (isWrite(purpose)) scope.checkWrites();
    const scoped: RawWork<T> = async (client) => {
      if (awaitTurn) await awaitTurn(client);
      return work(scopedClient(client, scope, backend.quotedSchema));
    };
    return backend.run(purpose, scoped, scope.writer).catch((error: unknown) => {
      throw isWrite(purpose) && isOverflow(error) ? versionExhausted() : error;
    });
  }

  private translated(error: unknown): unknown {
    return isOutOfScope(error)
      ? this.scope.refusal("The result would not be yours. Nothing was changed.")
      : translateError(error);
  }

  private run<T>(purpose: Purpose, work: Work<T>): Promise<T> {
    return this.attempt(purpose, work).catch((error: unknown) => {
      throw this.translated(error);
    });
  }

  /**
   * A deadlock can still come: with an SQL client, or between rivals under an overlap rule. This side then goes again,
   * in a turn of its own, or the rivals would meet again.
   */
  private async waiting<T>(purpose: Purpose, turn: RawWork<void>, work: Work<T>): Promise<T> {
    for (let deadlocks = 0; ; deadlocks++) {
      const awaitTurn = deadlocks === 0 ? turn : takeTurn;
      try {
        return await this.attempt(purpose, work, awaitTurn);
      } catch (error) {
        if (!isDeadlock(error) || deadlocks === MAX_DEADLOCKS) throw error;
      }
    }
  }
}
