import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { TimediffError } from "../../base/errors";
import type { Backend, BackendEvents } from "../backend";
import { StartupError } from "../errors";
import { EmbeddedBackend } from "./embedded-backend";
import { lockFolder } from "./folder-lock";

export async function openEmbedded(
  dataDir: string,
  events: BackendEvents,
  mustExist = false,
): Promise<Backend> {
  const folder = resolve(dataDir);
  if (mustExist && !existsSync(join(folder, "postgres", "PG_VERSION")))
    throw new StartupError(
      `There is no timediff database in ${folder}. Check --data-dir, DATA_DIR or DATABASE_URL.`,
    );
  const unlock = lockFolder(folder);
  const backend = new EmbeddedBackend(folder, events, unlock);
  try {
    await backend.open();
    return backend;
  } catch (error) {
    unlock();
    throw error instanceof TimediffError
      ? new StartupError(`Cannot open ${folder}. ${error.message}`)
      : error;
  }
}
