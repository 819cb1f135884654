import { EventEmitter } from "node:events";
import type { TimediffError } from "../base/errors";
import type { Backend, BackendEvents, Purpose, RawWork } from "./backend";
import { hasDeferred } from "./deferred";
import { abandoned, isOutOfScope, isOverflow, translateError, versionExhausted } from "./errors";
import type { ServerOptions } from "./remote/address";
import { type WriteOptions, retrying } from "./retry";
import { Scope } from "./scope";
import { type Client, scopedClient } from "./scoped-client";
import type { Sql } from "./sql";

export type { Client };
export type Work<T> = (client: Client) => Promise<T>;
export type DatabaseOptions = (ServerOptions | { readonly dataDir: string }) & {
  /** Refuses, and makes nothing, where timediff has never stored anything. */
  readonly mustExist?: boolean;
};

interface ReadOptions {
  /** It may take long, so it gets only part of the pool, or the standby. */
  readonly isLong?: boolean;
}

interface SnapshotOptions extends ReadOptions {
  /** Stops the work, and frees its connection. */
  readonly signal?: AbortSignal;
}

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

function stoppedBy<T>(signal: AbortSignal, work: Work<T>): Work<T> {
  const unlessStopped = <Result>(send: () => Promise<Result>): Promise<Result> =>
    signal.aborted ? Promise.reject(abandoned()) : send();
  return (client) =>
    work({
      scope: client.scope,
      $queryRaw: (statement) => unlessStopped(() => client.$queryRaw(statement)),
      $executeRaw: (statement) => unlessStopped(() => client.$executeRaw(statement)),
    });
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

  /** Runs one statement, or work whose statements all see the data as it was at one moment. It runs once. */
  read<Row>(statement: Sql, options?: ReadOptions): Promise<Row[]>;
  read<T>(work: Work<T>, options?: SnapshotOptions): Promise<T>;
  async read(what: Sql | Work<unknown>, { isLong, signal }: SnapshotOptions = {}): Promise<unknown> {
    try {
      if (typeof what === "function")
        return await this.run(isLong ? "report" : "snapshot", signal ? stoppedBy(signal, what) : what, {
          signal,
        });
      // A deferred part is written from what the statement itself will see.
      const purpose = hasDeferred(what) ? "report" : isLong ? "longRead" : "read";
      const rows = await this.run(purpose, (client) => client.$queryRaw<unknown[]>(what));
      // Prisma's promise outlives V8's quick collections. Left in its list, so would the rows, at a fifth of a page's time.
      return rows.splice(0);
    } catch (error) {
      throw signal?.aborted ? abandoned() : translateError(error);
    }
  }

  /** Commits all that the work did, or nothing. The work may run several times, so it must be safe to repeat. */
  async write<T>(
    work: Work<T>,
    options: WriteOptions & { readonly findClash?: Work<void> } = {},
  ): Promise<T> {
    const { isBulk, findClash } = options;
    this.scope.checkWrites();
    let runs = 0;
    // The first run pays nothing for overlap rules. A later one looks for the clash itself, so that it can name it.
    const checked: Work<T> = async (client) => {
      const isRepeat = runs++ > 0;
      const result = await work(client);
      if (isRepeat) await findClash?.(client);
      return result;
    };
    const [eager, patient] = isBulk
      ? (["bulkWrite", "waitingBulkWrite"] as const)
      : (["write", "waitingWrite"] as const);
    try {
      return await retrying(
        (awaitTurn) => this.run(awaitTurn ? patient : eager, checked, { awaitTurn }),
        options,
        !!findClash,
      );
    } catch (error) {
      if (isOutOfScope(error))
        throw this.scope.refusal("The result would not be yours. Nothing was changed.");
      throw isOverflow(error) ? versionExhausted() : translateError(error);
    }
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  /** All work passes here, and gets a client that is held to the scope. */
  private run<T>(
    purpose: Purpose,
    work: Work<T>,
    { awaitTurn, signal }: { awaitTurn?: RawWork<void>; signal?: AbortSignal } = {},
  ): Promise<T> {
    const { scope, backend } = this;
    const scoped: RawWork<T> = async (client) => {
      if (awaitTurn) await awaitTurn(client);
      return work(scopedClient(client, scope, backend.quotedSchema));
    };
    return backend.run(purpose, scoped, scope.writer, signal);
  }
}
