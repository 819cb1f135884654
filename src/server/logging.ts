import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import pino, { type Logger } from "pino";
import pretty from "pino-pretty";
import type { Settings } from "./settings";

/** When nothing reads the log, lines are dropped past this, so that they cannot fill memory. */
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

/** JSON lines, or plain ones on a terminal. */
export function createLogger({ LOG_LEVEL }: Settings): Logger {
  const destination = process.stdout.isTTY
    ? pretty({ singleLine: true, sync: true, translateTime: "SYS:HH:MM:ss" })
    : pino.destination({ sync: false, maxLength: MAX_BUFFERED_BYTES });
  return pino(
    { level: LOG_LEVEL, base: undefined, formatters: { level: (level) => ({ level }) } },
    destination,
  );
}

/** A proxy's id is kept when it is plain enough to put in a log and a header. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers["x-request-id"];
  return typeof given === "string" && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}
