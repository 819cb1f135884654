import { Worker } from "node:worker_threads";
import type { BackendEvents } from "../backend";
import { StartupError, unavailable } from "../errors";
import { packageFile } from "../package-files";
import type { Answer, Call, Failure } from "./messages";

function errorOf({ name, message, cause }: Failure): Error {
  // Prisma knows an adapter's error by its name and cause.
  return name === "StartupError"
    ? new StartupError(message)
    : Object.assign(new Error(message), { name, cause });
}

/** The embedded database's thread. It is a single connection, so callers take turns. */
export class DatabaseThread {
  isRunning = true;
  private readonly worker: Worker;
  private pending: { resolve(result: unknown): void; reject(error: Error): void } | undefined;
  private lastTurn: Promise<void> = Promise.resolve();

  constructor(folder: string, events: BackendEvents) {
    this.worker = new Worker(packageFile("dist", "database", "embedded", "worker.js"), {
      workerData: folder,
    });
    this.worker.on("message", (answer: Answer) => {
      if ("notification" in answer) events.notified(answer.notification);
      else if ("failure" in answer) this.pending?.reject(errorOf(answer.failure));
      else this.pending?.resolve(answer.result);
    });
    this.worker.on("error", (error: Error) => this.pending?.reject(error));
    this.worker.on("exit", () => {
      if (this.isRunning) events.lost();
      this.isRunning = false;
      this.pending?.reject(unavailable());
    });
  }

  /** Waits for the connection. The caller has it alone until it calls the returned function. */
  takeTurn(): Promise<() => void> {
    const previous = this.lastTurn;
    let release: () => void;
    this.lastTurn = new Promise((resolve) => (release = resolve));
    return previous.then(() => release);
  }

  /** Only for the holder of the turn. */
  call<T>(call: Call): Promise<T> {
    if (!this.isRunning) return Promise.reject(unavailable());
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
      this.worker.postMessage(call);
    });
  }

  async callInTurn<T>(call: Call): Promise<T> {
    const release = await this.takeTurn();
    try {
      return await this.call<T>(call);
    } finally {
      release();
    }
  }

  async stop(): Promise<void> {
    if (this.isRunning) await this.callInTurn({ method: "close" });
    this.isRunning = false;
    await this.worker.terminate();
  }
}
