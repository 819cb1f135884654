import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import pino, { type DestinationStream, type Logger } from "pino";
import pretty from "pino-pretty";
import type { Settings } from "./settings";

/** When nothing reads the log, lines are dropped past this, so that they cannot fill memory. */
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

const GATHER_MS = 20;

/** A write for each request would wake another thread each time. Lines that closely follow one go out together. */
function gathering(destination: DestinationStream): DestinationStream {
  let [lines, isResting] = ["", false];
  const flush = (): void => {
    isResting = lines !== "";
    if (!isResting) return;
    destination.write(lines);
    lines = "";
    setTimeout(flush, GATHER_MS).unref();
  };
  process.prependListener("exit", flush);
  return {
    write(line) {
      lines += line;
      if (!isResting) flush();
    },
  };
}

/** JSON lines, or plain ones on a terminal. */
export function createLogger({ LOG_LEVEL }: Settings): Logger {
  const destination = process.stdout.isTTY
    ? pretty({ singleLine: true, sync: true, translateTime: "SYS:HH:MM:ss" })
    : gathering(pino.destination({ sync: false, maxLength: MAX_BUFFERED_BYTES }));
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
