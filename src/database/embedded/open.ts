import { resolve } from "node:path";
import type { Backend, BackendEvents } from "../backend";
import { lockFolder } from "./folder-lock";
import type { Adapter, Call, Query } from "./messages";
import { DatabaseThread } from "./thread";

type Queryable = Pick<Adapter, "provider" | "adapterName" | "queryRaw" | "executeRaw">;

const IDENTITY = { provider: "postgres", adapterName: "pglite-prisma-adapter" } as const;
const statement = (sql: string): Query => ({ sql, args: [], argTypes: [] });

function queryable(send: <T>(call: Call) => Promise<T>): Queryable {
  return {
    ...IDENTITY,
    queryRaw: (query) => send({ method: "queryRaw", query }),
    executeRaw: (query) => send({ method: "executeRaw", query }),
  };
}

/** Forwards Prisma's statements to the real adapter on the database's thread. */
function forwardingAdapter(thread: DatabaseThread): Adapter {
  const shared = queryable((call) => thread.callInTurn(call));
  return {
    ...shared,
    executeScript: async (script) => void (await shared.executeRaw(statement(script))),
    getConnectionInfo: () => ({ schemaName: "public", supportsRelationJoins: true }),
    dispose: () => Promise.resolve(),
    async startTransaction() {
      const release = await thread.takeTurn();
      const own = queryable((call) => thread.call(call));
      try {
        await own.executeRaw(statement("BEGIN"));
      } catch (error) {
        release();
        throw error;
      }
      // Prisma sends COMMIT or ROLLBACK itself, so a commit that fails is seen. These only end the turn.
      const finish = (): Promise<void> => Promise.resolve(release());
      return { ...own, options: { usePhantomQuery: false }, commit: finish, rollback: finish };
    },
  };
}

export async function openEmbedded(dataDir: string, events: BackendEvents): Promise<Backend> {
  const folder = resolve(dataDir);
  const unlock = lockFolder(folder);
  const thread = new DatabaseThread(folder, events);
  const close = (): Promise<void> => thread.stop().finally(unlock);
  try {
    await thread.callInTurn({ method: "open" });
  } catch (error) {
    await close();
    throw error;
  }
  return {
    adapter: { ...IDENTITY, connect: () => Promise.resolve(forwardingAdapter(thread)) },
    location: `embedded Postgres in ${folder}`,
    schema: "public",
    isUp: () => Promise.resolve(thread.isRunning),
    close,
  };
}
