/** Gives Postgres the disk that it expects, where PGlite's file layer falls short. */
import { closeSync, fsyncSync, openSync } from "node:fs";
import { type Extension, PGlite } from "@electric-sql/pglite";
import { EXIT_DISK_FULL } from "./messages";

interface Stream {
  /** Node's descriptor. */
  nfd: number;
}

interface FileLayer {
  stream_ops: { fsync?(stream: Stream): number };
  tryFSOperation<T>(operation: () => T): T;
}

/** PGlite turns fsync off with -F. Of the ways to sync the log, only `fsync` reaches its file layer. */
export const START_PARAMETERS = [
  ...PGlite.defaultStartParams.filter((parameter) => parameter !== "-F"),
  ...["shared_buffers=32MB", "wal_sync_method=fsync", "min_wal_size=32MB", "max_wal_size=32MB"].flatMap(
    (setting) => ["-c", setting],
  ),
];

/** An extension is set up before Postgres starts, so this also covers its recovery from a crash. */
export const realDisk: Extension = {
  name: "real disk",
  setup: (_database, options: { preRun?: unknown[] }) =>
    Promise.resolve({ emscriptenOpts: { ...options, preRun: [...(options.preRun ?? []), mendFileLayer] } }),
};

function mendFileLayer({ NODEFS: files }: { NODEFS: FileLayer }): void {
  const attempt = files.tryFSOperation.bind(files);
  // When its log cannot be written Postgres aborts, which PGlite turns into an endless loop. So this thread ends
  // first. That is a crash like any other, and the log puts it right at the next start.
  files.tryFSOperation = (operation) =>
    attempt(() => {
      try {
        return operation();
      } catch (error) {
        if (/^(?:ENOSPC|EDQUOT)$/.test((error as NodeJS.ErrnoException).code ?? ""))
          process.exit(EXIT_DISK_FULL);
        throw error;
      }
    });
  files.stream_ops.fsync = ({ nfd }) => {
    files.tryFSOperation(() => sync(nfd));
    return 0;
  };
}

function sync(descriptor: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Windows cannot sync a folder, or a file that is open only for reading.
    if (process.platform !== "win32" || (error as NodeJS.ErrnoException).code !== "EPERM") throw error;
  }
}

export function syncPath(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    sync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
