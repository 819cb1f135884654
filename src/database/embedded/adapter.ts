/** Prisma's driver adapter for the embedded database. It forwards to the real one, which is on the database's thread. */
import type { SqlDriverAdapterFactory } from "@prisma/client/runtime/client";
import type { Adapter, Call } from "./messages";

type Send = <T>(call: Call) => Promise<T>;

const IDENTITY = { provider: "postgres", adapterName: "timediff-embedded" } as const;

function statementsTo(send: Send): Pick<Adapter, "queryRaw" | "executeRaw"> {
  return {
    queryRaw: (query) => send({ method: "queryRaw", query }),
    executeRaw: (query) => send({ method: "executeRaw", query }),
  };
}

async function startTransaction(send: Send): ReturnType<Adapter["startTransaction"]> {
  await send({ method: "begin" });
  let isOver = false;
  const end = (method: "commit" | "rollback"): Promise<void> => ((isOver = true), send({ method }));
  return {
    ...IDENTITY,
    // A statement that slipped in behind a ROLLBACK would be committed by itself.
    ...statementsTo((call) =>
      isOver ? Promise.reject(new Error("The transaction has ended.")) : send(call),
    ),
    // With "phantom" queries, Prisma leaves COMMIT and ROLLBACK to the next two.
    options: { usePhantomQuery: true },
    commit: () => end("commit"),
    rollback: () => end("rollback"),
  };
}

export function adapterTo(send: Send): SqlDriverAdapterFactory {
  const adapter: Adapter = {
    ...IDENTITY,
    ...statementsTo(send),
    startTransaction: () => startTransaction(send),
    executeScript: () => Promise.reject(new Error("Only Prisma's schema engine sends scripts.")),
    dispose: () => Promise.resolve(),
  };
  return { ...IDENTITY, connect: () => Promise.resolve(adapter) };
}
