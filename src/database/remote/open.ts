import { PrismaPg } from "@prisma/adapter-pg";
import { Client, type ClientConfig, Pool, escapeIdentifier } from "pg";
import { type Backend, type BackendEvents, SESSION_SETTINGS } from "../backend";
import { StartupError } from "../errors";
import { migrate } from "../migrations";
import { Listener } from "./listener";

export interface ServerOptions {
  readonly url: string;
  readonly poolSize: number;
  readonly statementTimeoutMs: number;
}

const CONNECT_TIMEOUT_MS = 5000;
/** The server cancels a slow statement itself. This margin is for a server that has gone silent. */
const SILENCE_MARGIN_MS = 2000;

/** Migrates on a connection of its own, and gives the schema that the tables are in. */
async function prepare(
  client: Client,
  location: string,
  schema: string | null,
  settings: string,
): Promise<string> {
  client.on("error", () => undefined);
  try {
    await client.connect();
    await client.query(settings);
    const currentSchema = async (): Promise<string | null> =>
      (await client.query<{ name: string | null }>("SELECT current_schema() AS name")).rows[0]!.name;
    if (schema !== null && (await currentSchema()) === null) {
      // Another replica may be creating it at this moment. If it is still missing, migrating says so.
      await client.query(`CREATE SCHEMA IF NOT EXISTS ${escapeIdentifier(schema)}`).catch(() => undefined);
    }
    await migrate({
      exec: (script) => client.query(script),
      query: (text, values) => client.query(text, values),
    });
    return (await currentSchema())!;
  } catch (error) {
    if (error instanceof StartupError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    throw new StartupError(
      `Cannot use ${location}: ${message || code}. Check DATABASE_URL, and that the server is up.`,
    );
  } finally {
    await client.end();
  }
}

export async function openServer(options: ServerOptions, events: BackendEvents): Promise<Backend> {
  const config: ClientConfig = {
    connectionString: options.url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    fallback_application_name: "timediff",
  };
  const first = new Client(config);
  const location = `Postgres at ${first.host}:${first.port}/${first.database}`;
  // Prisma's own parameter.
  const statedSchema = new URLSearchParams(options.url.split("?")[1]).get("schema");
  const settings = [
    SESSION_SETTINGS,
    `SET statement_timeout = ${options.statementTimeoutMs}`,
    "SET idle_in_transaction_session_timeout = '60s'",
    "SET default_transaction_isolation = 'read committed'",
    ...(statedSchema === null ? [] : [`SET search_path = ${escapeIdentifier(statedSchema)}`]),
  ].join("; ");
  const schema = await prepare(first, location, statedSchema, settings);

  const pool = new Pool({
    ...config,
    max: options.poolSize,
    query_timeout: options.statementTimeoutMs + SILENCE_MARGIN_MS,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg-pool awaits it, though its type says void.
    onConnect: async (client) => {
      // The failed query reports a lost connection. Unheard, the event would end the process.
      client.on("error", () => undefined);
      await client.query(settings);
    },
  });
  pool.on("error", () => undefined);
  const listener = new Listener(config, events);
  await listener.isUp();

  return {
    adapter: new PrismaPg(pool, { schema }),
    location,
    schema,
    isUp: () => listener.isUp(),
    close: async () => void (await Promise.all([listener.close(), pool.end()])),
  };
}
