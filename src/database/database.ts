import { EventEmitter } from "node:events";
import type { TimediffError } from "../time/errors";
import type { Backend, BackendEvents, Purpose } from "./backend";
import { isCancelled, isLockTimeout, translateError } from "./errors";
import { type Client, PrismaBridge } from "./prisma-bridge";
import type { ServerOptions } from "./remote/address";
import type { Sql } from "./sql";

export type { Client };
export type DatabaseOptions = ServerOptions | { readonly dataDir: string };
type Work<T> = (client: Client) => Promise<T>;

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
  private readonly prisma: PrismaBridge;

  private constructor(
    private readonly backend: Backend,
    readonly events: EventEmitter<Events>,
    readonly warn: (message: string) => void,
  ) {
    this.prisma = new PrismaBridge(backend.schema);
  }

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

  query<Row>(statement: Sql): Promise<Row[]> {
    return this.read((client) => client.$queryRaw<Row[]>(statement));
  }

  /** Every statement of the work sees the data as it was at one moment. */
  snapshot<T>(work: Work<T>): Promise<T> {
    return this.run("snapshot", work);
  }

  /** A snapshot that may take long, and so gets only part of the pool. */
  report<T>(work: Work<T>): Promise<T> {
    return this.run("report", work);
  }

  /** A write that meets a lock starts again among those that wait, so that it holds up no others. */
  write<T>(repeatableWork: Work<T>): Promise<T> {
    return this.attempt("write", repeatableWork).catch((error: unknown) => {
      if (!isLockTimeout(error)) throw translateError(error);
      // Behind other waiters a write takes several locks in turn, and can reach the statement's limit first.
      return this.attempt("waitingWrite", repeatableWork).catch((second: unknown) => {
        throw translateError(isCancelled(second) ? error : second);
      });
    });
  }

  /** For a write of any size. The work runs once. */
  bulkWrite<T>(work: Work<T>): Promise<T> {
    return this.run("bulkWrite", work);
  }

  async close(): Promise<void> {
    await this.backend.close();
    await this.prisma.close();
  }

  private run<T>(purpose: Purpose, work: Work<T>): Promise<T> {
    return this.attempt(purpose, work).catch((error: unknown) => {
      throw translateError(error);
    });
  }

  private async attempt<T>(purpose: Purpose, work: Work<T>): Promise<T> {
    const session = await this.backend.begin(purpose);
    let result: T;
    try {
      result = await this.prisma.run(session, work);
    } catch (error) {
      await session.rollback();
      throw error;
    }
    await session.commit();
    return result;
  }
}
