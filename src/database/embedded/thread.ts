import { Worker } from "node:worker_threads";
import type { TimediffError } from "../../base/errors";
import { StartupError, diskFull, unavailable } from "../errors";
import { packageFile } from "../package-files";
import { type Answer, type Call, EXIT_DISK_FULL, type Failure } from "./messages";

function errorOf({ message, ...details }: Failure): Error {
  // Prisma knows an adapter's error by its name and cause.
  return details.name === "StartupError"
    ? new StartupError(message)
    : Object.assign(new Error(message), details);
}

/** The embedded database's thread. It takes one call at a time. */
export class DatabaseThread {
  /** Why it has ended, once it has. */
  ended: TimediffError | undefined;
  private readonly worker: Worker;
  private pending: { resolve(result: unknown): void; reject(error: Error): void } | undefined;
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(folder: string, notified: (payload: string) => void) {
    this.worker = new Worker(packageFile("dist", "database", "embedded", "worker.js"), {
      workerData: folder,
    });
    this.worker.on("message", (answer: Answer) => {
      if ("notification" in answer) notified(answer.notification);
      else if ("failure" in answer) this.pending?.reject(errorOf(answer.failure));
      else this.pending?.resolve(answer.result);
    });
    this.worker.on("error", (error: Error) => this.pending?.reject(error));
    this.worker.on("exit", (code) => {
      this.ended = code === EXIT_DISK_FULL ? diskFull() : unavailable();
      this.pending?.reject(this.ended);
    });
  }

  call<T>(call: Call): Promise<T> {
    const send = (): Promise<T> =>
      new Promise((resolve, reject) => {
        if (this.ended) return reject(this.ended);
        this.pending = { resolve, reject };
        this.worker.postMessage(call);
      });
    return (this.lastCall = this.lastCall.then(send, send));
  }

  async stop(): Promise<void> {
    // If it cannot close, its log has everything.
    await this.call({ method: "close" }).catch(() => undefined);
    await this.worker.terminate();
  }
}
