/** Turns what the drivers throw into refusals that show no SQL and no connection string. */
import { TimediffError, badInput } from "../time/errors";
import { overLimit } from "../time/limits";

/** Why the service cannot start, in words for its operator. */
export class StartupError extends Error {
  override readonly name = "StartupError";
}

export function unavailable(): TimediffError {
  return new TimediffError("UNAVAILABLE", "The database is not answering. Try again in a moment.");
}

interface DriverCause {
  kind?: string;
  originalCode?: string;
}

interface DriverError {
  code?: string;
  message?: string;
  cause?: DriverCause;
  meta?: { driverAdapterError?: { cause?: DriverCause } };
}

function causeOf(error: unknown): DriverCause {
  const { meta, cause } = (error ?? {}) as DriverError;
  return meta?.driverAdapterError?.cause ?? cause ?? {};
}

export function isUniqueViolation(error: unknown): boolean {
  return causeOf(error).originalCode === "23505";
}

export function isOverflow(error: unknown): boolean {
  return causeOf(error).originalCode === "22003";
}

const QUERY_CANCELLED = "57014";
const UNTRANSLATABLE_CHARACTER = "22P05";
// Connection faults, lack of resources, shutdown, deadlock, a read-only standby, a refused login.
const PASSING_STATES = /^(?:08|53|57P|40|25006|25P03|28|3D000)/;
const LOST_KINDS = new Set([
  "DatabaseNotReachable",
  "ConnectionClosed",
  "SocketTimeout",
  "TlsConnectionError",
]);
// node-postgres gives these no code.
const LOST_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|is not queryable/;
const LOST_CODES = /^(?:E[A-Z_]+|P1001|P1002|P1008|P1017|P2024|P2028)$/;

export function translateError(error: unknown): unknown {
  if (error instanceof TimediffError) return error;
  const { code = "", message = "" } = (error ?? {}) as DriverError;
  const { kind = "", originalCode: state = /^\d/.test(code) ? code : "" } = causeOf(error);
  if (state === QUERY_CANCELLED)
    return overLimit("The database took too long over this. Narrow the filter or the range.");
  if (state === UNTRANSLATABLE_CHARACTER)
    return badInput("The text has a character that this database's encoding lacks.");
  const isLost =
    PASSING_STATES.test(state) ||
    LOST_KINDS.has(kind) ||
    LOST_CODES.test(code) ||
    LOST_MESSAGES.test(message);
  return isLost ? unavailable() : error;
}
