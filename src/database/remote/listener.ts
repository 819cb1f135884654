import { Client, type ClientConfig } from "pg";
import { type BackendEvents, CHANGES_CHANNEL } from "../backend";

const CHECK_EVERY_MS = 1000;
const PATIENCE_MS = 2000;

/** The connection that LISTENs. It is checked every second, so it also tells whether the server is up. */
export class Listener {
  private client: Client | undefined;
  private connecting: Promise<boolean> | undefined;
  private wasConnected = false;
  private isClosed = false;
  private readonly timer = setInterval(() => void this.check(), CHECK_EVERY_MS);

  constructor(
    private readonly config: ClientConfig,
    private readonly events: BackendEvents,
  ) {}

  isUp(): Promise<boolean> {
    if (this.client || this.isClosed) return Promise.resolve(!this.isClosed);
    return (this.connecting ??= this.connect().finally(() => (this.connecting = undefined)));
  }

  private async connect(): Promise<boolean> {
    const client = new Client({
      ...this.config,
      connectionTimeoutMillis: PATIENCE_MS,
      query_timeout: PATIENCE_MS,
    });
    client.on("error", () => this.replace(client));
    client.on("notification", ({ payload = "" }) => this.events.notified(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANGES_CHANNEL}`);
    } catch {
      client.connection.stream.destroy();
      this.events.lost();
      return false;
    }
    this.client = client;
    if (this.wasConnected) this.events.resumed();
    this.wasConnected = true;
    return true;
  }

  private replace(client: Client): void {
    if (this.client !== client) return;
    this.client = undefined;
    // A polite end would wait for a server that may never answer.
    client.connection.stream.destroy();
    void this.isUp();
  }

  private isChecking = false;

  private async check(): Promise<void> {
    const { client } = this;
    if (!client) return void this.isUp();
    if (this.isChecking) return;
    this.isChecking = true;
    await client.query("SELECT 1").catch(() => this.replace(client));
    this.isChecking = false;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    await this.connecting;
    const { client } = this;
    this.client = undefined;
    await client?.end();
  }
}
