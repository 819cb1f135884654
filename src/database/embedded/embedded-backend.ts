import { statfsSync } from "node:fs";
import { Mutex } from "async-mutex";
import { TimediffError } from "../../base/errors";
import {
  type Backend,
  type BackendEvents,
  type Purpose,
  type RawWork,
  isWrite,
  needsTransaction,
  prismaOn,
  setWriter,
} from "../backend";
import { diskFull } from "../errors";
import { sql } from "../sql";
import { adapterTo } from "./adapter";
import type { Call } from "./messages";
import { DatabaseThread } from "./thread";

/** Room for a new file of the log, which is 16 MB, and for the statement that needs it. */
const RESERVE_BYTES = 20 * 1024 * 1024;
const CHECK_EVERY_MS = 1000;
const TIDY_EVERY_MS = 100;

interface Turn {
  readonly writes: boolean;
  /** A full disk or an ended thread. It is kept here, since Prisma rewords what its adapter throws. */
  fault?: TimediffError;
}

/** PGlite is a single connection, so transactions take turns. It is started again if its thread ends. */
export class EmbeddedBackend implements Backend {
  readonly schema = "public";
  readonly quotedSchema = '"public"';
  private readonly turn = new Mutex();
  private readonly prisma = prismaOn(adapterTo((call) => this.send(call)));
  private current: Turn = { writes: false };
  private thread!: DatabaseThread;
  private reported: TimediffError | undefined;
  private tidiedAt = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly events: BackendEvents,
    private readonly unlock: () => void,
  ) {}

  get location(): string {
    return `embedded Postgres in ${this.folder}`;
  }

  async open(): Promise<void> {
    this.thread = await this.startThread();
    this.timer = setInterval(() => void this.fault(), CHECK_EVERY_MS).unref();
  }

  async fault(): Promise<TimediffError | undefined> {
    if (this.thread.ended && !this.turn.isLocked()) await this.turn.runExclusive(() => this.restartIfEnded());
    const fault = this.hasRoom() ? this.thread.ended : diskFull();
    if (fault && !this.reported) this.events.lost(fault);
    if (!fault && this.reported) this.events.resumed();
    return (this.reported = fault);
  }

  async run<T>(purpose: Purpose, work: RawWork<T>, writer: string): Promise<T> {
    const endTurn = await this.turn.acquire();
    const current: Turn = (this.current = { writes: isWrite(purpose) });
    try {
      await this.restartIfEnded();
      if (!needsTransaction(purpose)) return await work(this.prisma);
      return await this.prisma.$transaction(async (client) => {
        if (current.writes && writer !== "") await client.$executeRaw(sql`SELECT ${setWriter(writer)}`);
        return work(client);
      });
    } catch (error) {
      throw current.fault ?? error;
    } finally {
      // The answer does not wait for the upkeep. The next turn does.
      void (current.writes ? this.tidy() : Promise.resolve()).then(endTurn);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    await this.turn.runExclusive(() => this.thread.stop()).finally(this.unlock);
    await this.prisma.$disconnect();
  }

  private async send<T>(call: Call): Promise<T> {
    const { current } = this;
    try {
      if (current.writes && "query" in call && !this.hasRoom()) throw diskFull();
      return await this.thread.call<T>(call);
    } catch (error) {
      if (error instanceof TimediffError) current.fault ??= error;
      throw error;
    }
  }

  private hasRoom(): boolean {
    try {
      const { bavail, bsize, blocks } = statfsSync(this.folder);
      return blocks === 0 || bavail * bsize >= RESERVE_BYTES;
    } catch {
      // Not every file system can say. A write that fails will.
      return true;
    }
  }

  private async startThread(): Promise<DatabaseThread> {
    const thread = new DatabaseThread(this.folder, (payload) => this.events.notified(payload));
    try {
      await thread.call({ method: "open" });
      return thread;
    } catch (error) {
      await thread.stop();
      throw error;
    }
  }

  /** Recovery needs little room, and frees what the unfinished write took. */
  private async restartIfEnded(): Promise<void> {
    if (!this.thread.ended || !this.timer) return;
    if (!this.reported) this.events.lost((this.reported = this.thread.ended));
    try {
      this.thread = await this.startThread();
      await this.thread.call({ method: "reclaim" });
    } catch {
      // The next check tries again.
    }
  }

  private async tidy(): Promise<void> {
    const hasRoom = this.hasRoom();
    if (hasRoom && performance.now() - this.tidiedAt < TIDY_EVERY_MS) return;
    if (!hasRoom && !this.reported) this.events.lost((this.reported = diskFull()));
    await this.thread.call({ method: hasRoom ? "tidy" : "reclaim" }).catch((error: Error) => {
      if (!this.thread.ended) this.events.warned(`The embedded database's upkeep failed: ${error.message}`);
    });
    this.tidiedAt = performance.now();
  }
}
