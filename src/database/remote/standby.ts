/** A streaming standby for reports. It is used only when it has all that the primary has committed, so no answer is stale. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "../backend";
import { type ServerOptions, readAddress } from "./address";
import type { Connection } from "./connection";
import { Link } from "./link";
import { Sessions } from "./sessions";

const CATCH_UP_MS = 250;
const CHECK_EVERY_MS = 10;
const SILENCE_MS = 1000;
/** After a miss, reports go straight to the primary for this long. */
const REST_MS = 1000;

const IDENTITY = "(SELECT system_identifier FROM pg_control_system()) || '/' || current_database()";

interface Position {
  readonly identity: string;
  readonly position: string;
}

async function catchUp(connection: Connection, wanted: Position): Promise<void> {
  const text = `SELECT ${IDENTITY} = $1 AS "isCopy", pg_last_wal_replay_lsn() >= $2::pg_lsn AS "hasAll",
    pg_is_in_recovery() AND EXISTS (SELECT FROM pg_stat_wal_receiver) AS "isStreaming"`;
  for (let waited = 0; waited <= CATCH_UP_MS; waited += CHECK_EVERY_MS) {
    const { rows } = await connection.query({ text, values: [wanted.identity, wanted.position] }, SILENCE_MS);
    const { isCopy, hasAll, isStreaming } = rows[0] as Record<string, boolean>;
    if (!isCopy || !isStreaming) throw new Error("it is not streaming from this database");
    if (hasAll) return;
    await sleep(CHECK_EVERY_MS);
  }
  throw new Error("it lags");
}

export class Standby {
  private readonly sessions: Sessions;
  private readonly link: Link;
  private restsUntil = 0;
  private hasWarned = false;

  constructor(
    url: string,
    schema: string,
    options: ServerOptions,
    private readonly primary: Sessions,
    private readonly warn: (message: string) => void,
  ) {
    const { config } = readAddress(url, "READ_DATABASE_URL");
    this.sessions = new Sessions(config, schema, options);
    this.link = new Link(config, { lost: () => this.sessions.cutAll(), resumed: () => undefined });
  }

  /** A standby that is down does not keep the service from starting. */
  async connect(): Promise<void> {
    await this.link.isUp();
  }

  /** Undefined when the report should run on the primary. */
  async begin(): Promise<Session | undefined> {
    if (performance.now() < this.restsUntil) return undefined;
    try {
      if (!this.link.isConnected) throw new Error("it cannot be reached");
      const wanted = await this.primary.ask<Position>(
        `SELECT ${IDENTITY} AS identity, pg_current_wal_flush_lsn() AS position`,
      );
      const session = await this.sessions.begin("report", (connection) => catchUp(connection, wanted));
      this.hasWarned = false;
      return session;
    } catch (error) {
      if (!this.hasWarned)
        this.warn(
          `READ_DATABASE_URL is not in use: ${(error as Error).message}. Reports run on the primary meanwhile.`,
        );
      this.hasWarned = true;
      this.restsUntil = performance.now() + REST_MS;
      return undefined;
    }
  }

  close(): Promise<void> {
    this.link.close();
    return this.sessions.close();
  }
}
