import { setImmediate as nextTurn } from "node:timers/promises";
import type { Client, Database } from "../database/database";
import { isOverflow } from "../database/errors";
import { type Sql, sql } from "../database/sql";

/** A bigint of nanoseconds is much the faster, but ends at 292 years, where Postgres raises an error. */
export type NanosType = "bigint" | "numeric";

interface Waiting {
  statement(type: NanosType): Sql;
  resolve(rows: unknown[]): void;
  reject(error: unknown): void;
}

/**
 * Runs one report's statements in one snapshot. GraphQL asks for nested fields as soon as their parents have answered,
 * so the snapshot is kept until a turn of the event loop passes with nothing more asked.
 */
export class Snapshot {
  private waiting: Waiting[] | undefined;

  /** With no `type`, bigint is tried first. */
  constructor(
    private readonly database: Database,
    private type: NanosType | undefined,
  ) {}

  query<Row>(statement: (type: NanosType) => Sql): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      if (!this.waiting) this.open((this.waiting = []));
      this.waiting.push({ statement, resolve: resolve as Waiting["resolve"], reject });
    });
  }

  private open(waiting: Waiting[]): void {
    const close = (): void => void (this.waiting === waiting && (this.waiting = undefined));
    this.database
      .report(async (client) => {
        for (let next; (next = waiting[0]);) {
          next.resolve(await this.send(client, next));
          if (waiting.shift() && waiting.length === 0) await nextTurn();
        }
        close();
      })
      .catch((error: unknown) => {
        close();
        for (const each of waiting) each.reject(error);
      });
  }

  private async send(client: Client, next: Waiting): Promise<unknown[]> {
    if (this.type) return client.$queryRaw(next.statement(this.type));
    await client.$executeRaw(sql`SAVEPOINT attempt`);
    try {
      return await client.$queryRaw(next.statement("bigint"));
    } catch (error) {
      if (!isOverflow(error)) throw error;
      await client.$executeRaw(sql`ROLLBACK TO attempt`);
      return client.$queryRaw(next.statement((this.type = "numeric")));
    }
  }
}
