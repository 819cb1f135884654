/** A file that is named on the command line, or a standard stream where none is. */
import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import type { Readable, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { badInput } from "../base/errors";

function refuse(verb: string, path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    // A reader such as "head" has all that it wants.
    if (error.code === "EPIPE") process.exit();
    throw error.syscall ? badInput(`Cannot ${verb} ${path} (${error.code}).`) : error;
  };
}

export async function openInput(path = "-"): Promise<Readable> {
  if (path === "-") return process.stdin;
  const stream = createReadStream(path);
  await once(stream, "readable").catch(refuse("read", path));
  return stream;
}

export type Write = (piece: string | Uint8Array) => Promise<void>;

function writerTo(stream: Writable): Write {
  stream.on("error", () => undefined);
  return (piece) =>
    new Promise((resolve, reject) => stream.write(piece, (error) => (error ? reject(error) : resolve())));
}

/** A file gets its name only when it is whole, so a failure leaves an older one as it was. */
export async function withOutput<T>(
  path: string | undefined,
  work: (write: Write) => Promise<T>,
): Promise<T> {
  const refusing =
    (write: Write): Write =>
    (piece) =>
      write(piece).catch(refuse("write", path ?? "standard output"));
  if (path === undefined || path === "-") return work(refusing(writerTo(process.stdout)));
  const draft = `${path}.${process.pid}.part`;
  const stream = createWriteStream(draft, { flush: true });
  try {
    await once(stream, "open").catch(refuse("write", path));
    const result = await work(refusing(writerTo(stream)));
    await finished(stream.end())
      .then(() => rename(draft, path))
      .catch(refuse("write", path));
    return result;
  } finally {
    stream.destroy();
    await rm(draft, { force: true });
  }
}
