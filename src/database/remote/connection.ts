import { PrismaPg } from "@prisma/adapter-pg";
import { DatabaseError, type PoolClient, type QueryConfig, type QueryResult } from "pg";
import type { Statements } from "../backend";
import { unavailable } from "../errors";

/** Postgres refused the statement, and the connection is still in step with it. */
export function isRefusal(error: unknown): boolean {
  return error instanceof DatabaseError && !/^(?:08|57P|25P03)/.test(error.code ?? "");
}

/** A pooled connection, for as long as one transaction has it. */
export class Connection {
  private isBroken = false;
  private isReleased = false;

  constructor(
    private readonly client: PoolClient,
    /** How long the server may stay silent. */
    private readonly patienceMs: number,
  ) {}

  async query(config: QueryConfig, patienceMs = this.patienceMs): Promise<QueryResult> {
    if (this.isBroken || this.isReleased) throw unavailable();
    try {
      return await this.client.query({ ...config, query_timeout: patienceMs } as QueryConfig);
    } catch (error) {
      if (!isRefusal(error)) this.cut();
      throw error;
    }
  }

  /** Prisma's adapter knows only pools of its own copy of pg. So it makes one, which sends everything here. */
  async statements(): Promise<Statements> {
    const adapter = await new PrismaPg({}).connect();
    Object.assign(adapter.underlyingDriver(), { query: (config: QueryConfig) => this.query(config) });
    return { queryRaw: (query) => adapter.queryRaw(query), executeRaw: (query) => adapter.executeRaw(query) };
  }

  /** Fails what it is waiting for. Postgres rolls back the transaction of a closed connection. */
  cut(): void {
    if (this.isReleased) return;
    this.isBroken = true;
    this.client.connection.stream.destroy();
  }

  /** It is used again only if the server's last word was that it is outside a transaction. */
  release(): void {
    if (this.client.getTransactionStatus() !== "I") this.cut();
    this.isReleased = true;
    this.client.release(this.isBroken);
  }
}
