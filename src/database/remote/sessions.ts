/** Transactions on a pool. Each sets all that it relies on, so a pooler may give it any server connection. */
import { type ClientConfig, Pool, type QueryResult, escapeIdentifier, escapeLiteral } from "pg";
import { type Purpose, REQUIRED_SETTINGS, type Session, isWrite } from "../backend";
import { isMissingTable, unavailable } from "../errors";
import type { ServerOptions } from "./address";
import { IDENTIFY_TRANSACTION, type TransactionIdentity, commitOutcome } from "./commit-outcome";
import { Connection, isRefusal } from "./connection";
import { Lanes } from "./lanes";
import { isMigratedColumn, notMigrated } from "./schema-check";

/** The server cancels a slow statement itself. This margin is for a server that has gone silent. */
const SILENCE_MARGIN_MS = 2000;
const BRIEF_LOCK_WAIT_MS = 100;
const BULK_TIME_FACTOR = 100;

export class Sessions {
  private readonly pool: Pool;
  private readonly lanes: Lanes;
  private readonly isMigrated: string;
  private readonly open = new Set<Connection>();
  private readonly closing = new AbortController();

  constructor(
    private readonly config: ClientConfig,
    private readonly schema: string,
    private readonly options: ServerOptions,
  ) {
    this.pool = new Pool({ ...config, max: options.poolSize });
    this.isMigrated = isMigratedColumn(schema);
    this.lanes = new Lanes(options.poolSize, options.statementTimeoutMs);
    // The failed query reports a lost connection. Unheard, these events would end the process.
    this.pool.on("error", () => undefined).on("connect", (client) => client.on("error", () => undefined));
  }

  /** One row from one statement, outside any transaction. */
  async ask<Row>(text: string): Promise<Row> {
    let row: unknown;
    const session = await this.begin(
      "read",
      async (connection) => void ([row] = (await this.send(connection, text)).rows as unknown[]),
    );
    await session.commit();
    return row as Row;
  }

  /** `first` runs on the connection before the transaction takes its snapshot. */
  async begin(purpose: Purpose, first?: (connection: Connection) => Promise<void>): Promise<Session> {
    const leave = await this.lanes.enter(purpose);
    const client = await this.pool.connect().catch((error: unknown) => {
      leave();
      throw error;
    });
    const connection = new Connection(client, this.timeLimit(purpose) + SILENCE_MARGIN_MS);
    this.open.add(connection);
    const release = (): void => {
      this.open.delete(connection);
      connection.release();
      leave();
    };
    const rollback = (): Promise<void> => this.send(connection, "ROLLBACK").then(release, release);
    try {
      await first?.(connection);
      const results = (await this.send(connection, this.opening(purpose))) as unknown as QueryResult[];
      const identity = results.at(-1)!.rows[0] as TransactionIdentity & { isMigrated?: boolean };
      if (identity.isMigrated === false) throw notMigrated();
      // A read has its answer already, and need not wait for its transaction to end.
      const commit = isWrite(purpose)
        ? () => this.commit(connection, identity, release)
        : () => Promise.resolve(void rollback());
      return { ...(await connection.statements()), commit, rollback };
    } catch (error) {
      await rollback();
      throw isMissingTable(error) ? notMigrated() : error;
    }
  }

  /** Fails all work in flight, in a way that leaves none of it to commit later unnoticed. */
  cutAll(): void {
    for (const connection of this.open) connection.cut();
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.pool.end();
  }

  private send(connection: Connection, text: string): Promise<QueryResult> {
    return connection.query({ text }, this.options.statementTimeoutMs + SILENCE_MARGIN_MS);
  }

  private timeLimit(purpose: Purpose): number {
    const isBulk = purpose === "bulkWrite" || purpose === "waitingBulkWrite";
    return this.options.statementTimeoutMs * (isBulk ? BULK_TIME_FACTOR : 1);
  }

  private opening(purpose: Purpose): string {
    // Short of the statement's own limit, so that a wait for a lock is reported as one.
    const lockWait = Math.floor(this.options.statementTimeoutMs * 0.8);
    const settings = {
      ...REQUIRED_SETTINGS,
      search_path: escapeIdentifier(this.schema),
      statement_timeout: this.timeLimit(purpose),
      lock_timeout:
        purpose === "write" || purpose === "bulkWrite" ? Math.min(BRIEF_LOCK_WAIT_MS, lockWait) : lockWait,
      idle_in_transaction_session_timeout: "60s",
    };
    const calls = Object.entries(settings).map(
      ([name, value]) => `set_config('${name}', ${escapeLiteral(`${value}`)}, true)`,
    );
    if (isWrite(purpose))
      return `BEGIN ISOLATION LEVEL READ COMMITTED; ${IDENTIFY_TRANSACTION}, ${this.isMigrated}, ${calls.join()}`;
    return `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SELECT ${calls.join()}`;
  }

  private async commit(
    connection: Connection,
    identity: TransactionIdentity,
    release: () => void,
  ): Promise<void> {
    let command: string;
    try {
      ({ command } = await connection.query({ text: "COMMIT" }).finally(release));
    } catch (error) {
      if (isRefusal(error)) throw error;
      const outcome = await commitOutcome(this.config, identity, this.closing.signal);
      if (outcome === "committed") return;
      if (outcome === "aborted") throw unavailable();
      throw unavailable(
        "The database was lost during the commit, so this may or may not be saved. Look before you send it again.",
      );
    }
    // Postgres answers COMMIT with ROLLBACK, and no error, after a statement has failed.
    if (command !== "COMMIT") throw new Error("The transaction had already failed.");
  }
}
