/**
 * The client that Prisma's pool is made of. It adds two things to node-postgres: every statement runs under the
 * service's settings, and a connection that may be out of step with the server is never used again.
 */
import { Client, type ClientConfig, type QueryConfig, type QueryResult } from "pg";
import { isRefusal } from "../errors";

export type Settings = Readonly<Record<string, string | number>>;

export interface ConnectionConfig extends ClientConfig {
  readonly settings: Settings;
  /** How long the server may stay silent. */
  readonly patienceMs: number;
  /** Each connection is in this set for as long as it is open. */
  readonly open: Set<Connection>;
}

/** Put first in a statement, this sets the patience for the rest of its transaction. Prisma passes on nothing but SQL. */
export function patience(ms: number): string {
  return `/* patience ${ms} */`;
}

/** Each value is SQL. Unlike `set_config`, SET takes no snapshot, so an isolation level can still follow it. */
export function setAll(settings: Settings, scope: "LOCAL" | "SESSION"): string {
  return Object.entries(settings)
    .map(([name, value]) => `SET ${scope} ${name} = ${value}`)
    .join("; ");
}

type Callback = (error: unknown, result?: QueryResult) => void;

export class Connection extends Client {
  declare private readonly processID: number;
  /** False behind a pooler, which may give each transaction another session, with no settings and nothing prepared. */
  private ownsSession = false;
  private patienceMs: number;
  private isEndingTransaction = false;

  constructor(private readonly config: ConnectionConfig) {
    super(config);
    this.patienceMs = config.patienceMs;
    config.open.add(this);
    // The failed query reports a lost connection. Unheard, the event would end the process.
    this.on("error", () => undefined).on("end", () => config.open.delete(this));
  }

  // @ts-expect-error Of node-postgres's many forms, the pool uses only this one.
  override connect(done: Callback): void {
    super
      .connect()
      .then(() => this.claimSession())
      .then(
        () => done(undefined),
        (error) => (this.cut(), done(error)),
      );
  }

  // @ts-expect-error The pool passes a callback, and Prisma takes the promise.
  override query(query: QueryConfig, _values?: undefined, done?: Callback): Promise<QueryResult> {
    const result = this.ownsSession ? this.send(query) : this.sendThroughPooler(query);
    if (done) result.then((answer) => done(undefined, answer), done);
    return result;
  }

  /** Fails what it is waiting for. Postgres rolls back the transaction of a closed connection. */
  cut(): void {
    this.connection.stream.destroy();
  }

  /** A pooler makes up the process id that it greets with. */
  private async claimSession(): Promise<void> {
    const { rows } = await this.send({ text: "SELECT pg_backend_pid() AS id" });
    this.ownsSession = (rows[0] as { id: number }).id === this.processID;
    const settings = { ...this.config.settings, default_transaction_isolation: "'read committed'" };
    if (this.ownsSession) await this.send({ text: setAll(settings, "SESSION") });
  }

  private async sendThroughPooler(query: QueryConfig): Promise<QueryResult> {
    const unprepared = { ...query, name: undefined };
    if (this.getTransactionStatus() !== "I") return this.send(unprepared);
    const begun = await this.send({
      text: `BEGIN ISOLATION LEVEL READ COMMITTED; ${setAll(this.config.settings, "LOCAL")}`,
    });
    if (query.text === "BEGIN") return begun;
    // Only reads come outside a transaction.
    return this.send(unprepared).finally(() => this.send({ text: "ROLLBACK" }).catch(() => undefined));
  }

  private async send(query: QueryConfig): Promise<QueryResult> {
    // A statement that slipped in behind a ROLLBACK would be committed by itself.
    if (this.isEndingTransaction) throw new Error("The transaction has ended.");
    const isEnd = (this.isEndingTransaction = query.text === "COMMIT" || query.text === "ROLLBACK");
    const silence = setTimeout(
      () => this.cut(),
      query.text === "ROLLBACK" ? this.config.patienceMs : this.patienceMs,
    );
    this.patienceMs = Number(/^\/\* patience (\d+)/.exec(query.text)?.[1] ?? this.patienceMs);
    try {
      // With node-postgres's own promise or query_timeout, each result stays in memory until V8's next full collection.
      const result = await new Promise<QueryResult>((resolve, reject) =>
        super.query(query, (error, answer) => (error ? reject(error) : resolve(answer))),
      );
      // Postgres answers COMMIT with ROLLBACK, and no error, after a statement has failed.
      if (isEnd && result.command !== query.text) throw new Error("The transaction had already failed.");
      return result;
    } catch (error) {
      // Prisma gives a connection back even if its ROLLBACK failed. The pool drops one that has been ended.
      if (query.text === "ROLLBACK" || !isRefusal(error)) {
        void this.end();
        this.cut();
      }
      throw error;
    } finally {
      clearTimeout(silence);
      if (isEnd) [this.isEndingTransaction, this.patienceMs] = [false, this.config.patienceMs];
    }
  }
}
