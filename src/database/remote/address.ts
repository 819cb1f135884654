/** Turns a connection URL into node-postgres's settings, and its failures into words for an operator. */
import { Client, type ClientConfig } from "pg";
import { StartupError, isDenied } from "../errors";

export interface ServerOptions {
  readonly url: string;
  /** Goes around a pooler. */
  readonly directUrl?: string;
  /** A streaming standby, for reports and exports. */
  readonly readUrl?: string;
  readonly poolSize: number;
  readonly statementTimeoutMs: number;
}

export interface Address {
  /** The setting that it came from. */
  readonly setting: string;
  readonly config: ClientConfig;
  readonly location: string;
  /** Prisma's own `?schema=`. */
  readonly schema: string | null;
}

const CONNECT_TIMEOUT_SECONDS = "10";

/** As in psql, it is in seconds, and 0 waits for ever. */
function connectTimeoutMs(parameters: URLSearchParams, setting: string): number {
  const seconds = parameters.get("connect_timeout") ?? CONNECT_TIMEOUT_SECONDS;
  if (/^\d{1,6}$/.test(seconds)) return Number(seconds) * 1000;
  throw new StartupError(`connect_timeout in ${setting} must be a whole number of seconds.`);
}

/** node-postgres verifies under all of these modes, but prints a warning unless told so outright. */
function withPlainSslMode(url: string, parameters: URLSearchParams): string {
  if (parameters.get("uselibpqcompat") === "true") return url;
  return url.replace(/([?&]sslmode=)(?:prefer|require|verify-ca)\b/, "$1verify-full");
}

export function readAddress(url: string, setting: string): Address {
  const parameters = new URLSearchParams(url.split("?")[1]);
  const config: ClientConfig = {
    connectionString: withPlainSslMode(url, parameters),
    connectionTimeoutMillis: connectTimeoutMs(parameters, setting),
    keepAlive: true,
    fallback_application_name: "timediff",
  };
  try {
    const { host, port, database } = new Client(config);
    return {
      setting,
      config,
      location: `Postgres at ${host}:${port}/${database}`,
      schema: parameters.get("schema"),
    };
  } catch (error) {
    const { path, code, message } = error as NodeJS.ErrnoException;
    if (code?.startsWith("ERR_INVALID_URL") || error instanceof URIError)
      throw new StartupError(
        `${setting} is not a valid URL. In a password, write / as %2F, # as %23, ? as %3F and % as %25.`,
      );
    if (path === undefined) throw new StartupError(`${setting} cannot be used: ${message}`);
    throw new StartupError(`${setting} names the certificate file ${path}, which cannot be read (${code}).`);
  }
}

function adviceFor(error: unknown, setting: string): string {
  const { message = "", code = "" } = error as NodeJS.ErrnoException;
  if (/CERT|SIGNATURE/.test(code)) {
    return (
      `To trust its certificate, add sslrootcert=<file> to ${setting}. ` +
      "To encrypt without verifying, as psql does, use sslmode=require&uselibpqcompat=true."
    );
  }
  if (isDenied(error))
    return 'Run "timediff migrate" as the owner, and grant this role data rights on all tables in the schema.';
  if (/statement pooling/.test(message)) return "Set the pooler's pool_mode to transaction or session.";
  if (/timeout/.test(message))
    return `Check ${setting}. For a slow server, add connect_timeout=<seconds> to it.`;
  return `Check ${setting}, and that the server is up.`;
}

export function cannotUse({ location, setting }: Address, error: unknown): StartupError {
  if (error instanceof StartupError) return error;
  const { message, code } = error as NodeJS.ErrnoException;
  return new StartupError(`Cannot use ${location}: ${message || code}. ${adviceFor(error, setting)}`);
}

/** Runs the work on a connection of its own. */
export async function withConnection<T>(
  config: ClientConfig,
  work: (client: Client) => Promise<T>,
): Promise<T> {
  // The failed query reports a lost connection. Unheard, the event would end the process.
  const client = new Client(config).on("error", () => undefined);
  try {
    await client.connect();
    return await work(client);
  } finally {
    hangUp(client);
  }
}

/** Says goodbye, without waiting for a server that may never answer. */
export function hangUp(client: Client): void {
  client.end().catch(() => undefined);
  setTimeout(() => client.connection.stream.destroy(), 100).unref();
}
