/** PGlite computes on the thread that calls it. It gets its own, so that no statement holds up the service. */
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { PrismaPGlite } from "pglite-prisma-adapter";
import { CHANGES_CHANNEL, SESSION_SETTINGS } from "../backend";
import { StartupError } from "../errors";
import { migrate } from "../migrations";
import type { Answer, Call } from "./messages";

/** The one that the pinned PGlite is built from. */
const POSTGRES_MAJOR = "19";

const cluster = join(workerData as string, "postgres");
let database: PGlite | undefined;
let adapter: Awaited<ReturnType<PrismaPGlite["connect"]>>;

function send(answer: Answer): void {
  parentPort!.postMessage(answer);
}

/** Built aside and then renamed, so that a kill during the first start leaves nothing half made in its place. */
async function createCluster(): Promise<void> {
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true });
  await (await PGlite.create(draft)).close();
  renameSync(draft, cluster);
}

async function open(): Promise<void> {
  if (!existsSync(cluster)) await createCluster();
  const major = readFileSync(join(cluster, "PG_VERSION"), "utf8").trim();
  if (major !== POSTGRES_MAJOR) {
    throw new StartupError(
      `${cluster} was written by another release, with Postgres ${major}; this one has ${POSTGRES_MAJOR}. Nothing was changed.`,
    );
  }
  database = await PGlite.create(cluster);
  await database.exec(SESSION_SETTINGS);
  await migrate(database);
  await database.listen(CHANGES_CHANNEL, (notification) => send({ notification }));
  adapter = await new PrismaPGlite(database).connect();
}

function perform(call: Call): Promise<unknown> | undefined {
  if ("query" in call) return adapter[call.method](call.query);
  return call.method === "open" ? open() : database?.close();
}

async function answer(call: Call): Promise<void> {
  try {
    send({ result: await perform(call) });
  } catch (error) {
    const { name, message, cause } = error as Error;
    send({ failure: { name, message, cause } });
  }
}

parentPort!.on("message", (call: Call) => void answer(call));
