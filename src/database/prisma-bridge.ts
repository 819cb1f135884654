/** Lets Prisma work inside a transaction that the backend has begun, and that only the backend ends. */
import { Mutex } from "async-mutex";
import type { Adapter, Statements } from "./backend";
import { type Prisma, PrismaClient } from "./generated/client";

export type Client = Prisma.TransactionClient;

const IDENTITY = { provider: "postgres", adapterName: "@prisma/adapter-pg" } as const;
const A_DAY_MS = 86_400_000;

const nothing = (): Promise<void> => Promise.resolve();
const outsideTransaction = (): Promise<never> => Promise.reject(new Error("Use Database to reach Postgres."));

export class PrismaBridge {
  private readonly prisma: PrismaClient;
  /** Prisma cannot pass a value to its adapter, so transactions are handed over one at a time. */
  private readonly handover = new Mutex();
  private offered: Statements | undefined;

  constructor(schemaName: string) {
    const adapter: Adapter = {
      ...IDENTITY,
      queryRaw: outsideTransaction,
      executeRaw: outsideTransaction,
      executeScript: outsideTransaction,
      dispose: nothing,
      getConnectionInfo: () => ({ schemaName, supportsRelationJoins: true }),
      startTransaction: () => {
        // With "phantom" queries, Prisma sends no COMMIT or ROLLBACK of its own.
        const options = { usePhantomQuery: true };
        return Promise.resolve({
          ...IDENTITY,
          ...this.offered!,
          options,
          commit: nothing,
          rollback: nothing,
        });
      },
    };
    this.prisma = new PrismaClient({
      adapter: { ...IDENTITY, connect: () => Promise.resolve(adapter) },
      transactionOptions: { maxWait: A_DAY_MS, timeout: A_DAY_MS },
    });
  }

  async run<T>(statements: Statements, work: (client: Client) => Promise<T>): Promise<T> {
    const handedOver = await this.handover.acquire();
    // Prisma rewords what its adapter throws, so the first error is kept as it was.
    let failure: unknown;
    const noting = (error: unknown): never => {
      // An adapter's own message is a bare kind, such as TableDoesNotExist. The log needs the words of Postgres.
      const { originalMessage } = ((error as Error).cause ?? {}) as { originalMessage?: string };
      if (originalMessage) (error as Error).message = originalMessage;
      failure ??= error;
      throw error;
    };
    this.offered = {
      queryRaw: (query) => statements.queryRaw(query).catch(noting),
      executeRaw: (query) => statements.executeRaw(query).catch(noting),
    };
    try {
      return await this.prisma.$transaction((client) => (handedOver(), work(client)));
    } catch (error) {
      throw error instanceof Error && error.name.startsWith("PrismaClient") ? (failure ?? error) : error;
    } finally {
      handedOver();
    }
  }

  close(): Promise<void> {
    return this.prisma.$disconnect();
  }
}
