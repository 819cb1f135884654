/** PGlite computes on the thread that calls it. It gets its own, so that no statement holds up the service. */
import { existsSync, readFileSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { pg_trgm } from "@electric-sql/pglite/contrib/pg_trgm";
import { PrismaPGlite } from "pglite-prisma-adapter";
import { CHANGES_CHANNEL, REQUIRED_SETTINGS } from "../backend";
import { StartupError } from "../errors";
import { migrate } from "../migrations";
import type { Adapter, Answer, Call, Failure } from "./messages";
import { START_PARAMETERS, realDisk, syncPath } from "./real-disk";
import { Upkeep } from "./upkeep";

/** The one that the pinned PGlite is built from. */
const POSTGRES_MAJOR = "19";

const cluster = join(workerData as string, "postgres");
let database: PGlite | undefined;
let upkeep: Upkeep;
let adapter: Adapter;

function send(answer: Answer): void {
  parentPort!.postMessage(answer);
}

/** Built aside and then renamed, so that a kill during the first start leaves nothing half made in its place. */
async function createCluster(): Promise<void> {
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true });
  await (await PGlite.create(draft)).close();
  for (const name of readdirSync(draft, { recursive: true })) syncPath(join(draft, String(name)));
  renameSync(draft, cluster);
  syncPath(workerData as string);
}

async function open(): Promise<void> {
  if (!existsSync(cluster)) await createCluster();
  const major = readFileSync(join(cluster, "PG_VERSION"), "utf8").trim();
  if (major !== POSTGRES_MAJOR) {
    throw new StartupError(
      `${cluster} was written by another release, with Postgres ${major}; this one has ${POSTGRES_MAJOR}. Nothing was changed.`,
    );
  }
  database = await PGlite.create(cluster, {
    startParams: START_PARAMETERS,
    extensions: { realDisk, pg_trgm },
  });
  for (const [name, value] of Object.entries(REQUIRED_SETTINGS))
    await database.exec(`SET ${name} = ${value}`);
  await migrate(database, "public");
  upkeep = new Upkeep(database);
  await database.listen(CHANGES_CHANNEL, (notification) => send({ notification }));
  adapter = await new PrismaPGlite(database).connect();
}

function perform(call: Call): Promise<unknown> | undefined {
  if ("query" in call) return adapter[call.method](call.query);
  if (call.method === "open") return open();
  if (call.method === "close") return database?.close();
  if (call.method === "tidy" || call.method === "reclaim") return upkeep[call.method]();
  return database!.exec(call.method).then(() => undefined);
}

async function answer(call: Call): Promise<void> {
  try {
    send({ result: await perform(call) });
  } catch (error) {
    const { name, message, code, severity, cause } = error as Failure;
    send({ failure: { name, message, code, severity, cause } });
  }
}

parentPort!.on("message", (call: Call) => void answer(call));
