import { setTimeout as sleep } from "node:timers/promises";
import { Client, type ClientConfig } from "pg";
import { hangUp } from "./address";

const CHECK_EVERY_MS = 1000;
const PATIENCE_MS = 2000;

export interface LinkEvents {
  /** Prepares each new connection. */
  connected?(client: Client): Promise<unknown>;
  /** Runs on the connection at each check. */
  checked?(client: Client): Promise<unknown>;
  lost(): void;
  resumed(): void;
}

/** A pooler accepts connections while the server behind it is down, and in statement mode all but a transaction. */
async function tryTransaction(client: Client): Promise<void> {
  await client.query("BEGIN");
  await client.query("ROLLBACK");
}

/** A standing connection. It is checked every second and replaced when it fails, so it tells whether the server is up. */
export class Link {
  private client: Client | undefined;
  private attempt: { client: Client; outcome: Promise<boolean> } | undefined;
  private connectMs = 0;
  private isChecking = false;
  private isClosed = false;
  private readonly timer = setInterval(() => void this.check(), CHECK_EVERY_MS).unref();

  constructor(
    private readonly config: ClientConfig,
    private readonly events: LinkEvents,
  ) {}

  get isConnected(): boolean {
    return this.client !== undefined;
  }

  /** Waits for as long as `connect_timeout` allows. */
  connect(): Promise<boolean> {
    if (!this.attempt) {
      const client = new Client({ ...this.config, query_timeout: PATIENCE_MS });
      this.attempt = { client, outcome: this.open(client).finally(() => (this.attempt = undefined)) };
    }
    return this.attempt.outcome;
  }

  /** Waits a little longer than the last connection took. A slower attempt goes on, and may still succeed. */
  async isUp(): Promise<boolean> {
    if (this.client || this.isClosed) return !this.isClosed;
    const isUp = await Promise.race([
      this.connect(),
      sleep(PATIENCE_MS + this.connectMs, false, { ref: false }),
    ]);
    if (!isUp && !this.client && !this.isClosed) this.events.lost();
    return isUp;
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.timer);
    for (const client of [this.client, this.attempt?.client]) if (client) hangUp(client);
    this.client = undefined;
  }

  private async open(client: Client): Promise<boolean> {
    const began = performance.now();
    client.on("error", () => this.replace(client));
    try {
      await client.connect();
      await this.events.connected?.(client);
      await tryTransaction(client);
    } catch {
      client.connection.stream.destroy();
      return false;
    }
    this.connectMs = performance.now() - began;
    if (this.isClosed) return false;
    this.client = client;
    this.events.resumed();
    return true;
  }

  private replace(client: Client): void {
    if (this.client !== client) return;
    this.client = undefined;
    client.connection.stream.destroy();
    void this.isUp();
  }

  private async check(): Promise<void> {
    const { client } = this;
    if (!client) return void this.isUp();
    if (this.isChecking) return;
    this.isChecking = true;
    await tryTransaction(client)
      .then(() => this.events.checked?.(client))
      .catch(() => this.replace(client));
    this.isChecking = false;
  }
}
