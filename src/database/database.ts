import { EventEmitter } from "node:events";
import type { Backend, BackendEvents } from "./backend";
import { translateError, unavailable } from "./errors";
import { type Prisma, PrismaClient } from "./generated/client";
import { type ServerOptions, openServer } from "./remote/open";

export type Client = Prisma.TransactionClient;
export type DatabaseOptions = ServerOptions | { readonly dataDir: string };

interface Events {
  notified: [payload: string];
  lost: [];
  resumed: [];
}

// Statements have their own time limit. A transaction may be a long import, or wait for one.
const TRANSACTION_LIMITS = { maxWait: 3_600_000, timeout: 3_600_000 };

async function openBackend(options: DatabaseOptions, events: BackendEvents): Promise<Backend> {
  if ("url" in options) return openServer(options, events);
  // Loaded only when needed: its lock is native code, which not every platform has.
  const { openEmbedded } = await import("./embedded/open.js");
  return openEmbedded(options.dataDir, events);
}

/** Prisma on either backend. Whatever goes wrong with the connection comes out as UNAVAILABLE. */
export class Database {
  private readonly prisma: PrismaClient;
  private readonly inFlight = new Set<(error: Error) => void>();

  private constructor(
    private readonly backend: Backend,
    readonly events: EventEmitter<Events>,
  ) {
    this.prisma = new PrismaClient({ adapter: backend.adapter, transactionOptions: TRANSACTION_LIMITS });
    events.on("lost", () => this.inFlight.forEach((abandon) => abandon(unavailable())));
  }

  static async open(options: DatabaseOptions): Promise<Database> {
    const events = new EventEmitter<Events>();
    const backend = await openBackend(options, {
      notified: (payload) => events.emit("notified", payload),
      lost: () => events.emit("lost"),
      resumed: () => events.emit("resumed"),
    });
    return new Database(backend, events);
  }

  get location(): string {
    return this.backend.location;
  }

  get schema(): string {
    return this.backend.schema;
  }

  isUp(): Promise<boolean> {
    return this.backend.isUp();
  }

  async run<T>(work: (client: Client) => Promise<T>): Promise<T> {
    if (!(await this.isUp())) throw unavailable();
    let abandon!: (error: Error) => void;
    try {
      return await new Promise<T>((resolve, reject) => {
        this.inFlight.add((abandon = reject));
        work(this.prisma).then(resolve, reject);
      });
    } catch (error) {
      throw translateError(error);
    } finally {
      this.inFlight.delete(abandon);
    }
  }

  query<Row>(statement: Prisma.Sql): Promise<Row[]> {
    return this.run((client) => client.$queryRaw<Row[]>(statement));
  }

  transaction<T>(work: (client: Client) => Promise<T>): Promise<T> {
    return this.run(() => this.prisma.$transaction(work));
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.backend.close();
  }
}
