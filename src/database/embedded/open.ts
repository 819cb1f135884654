import { resolve } from "node:path";
import { TimediffError } from "../../time/errors";
import type { Backend, BackendEvents } from "../backend";
import { StartupError } from "../errors";
import { EmbeddedBackend } from "./embedded-backend";
import { lockFolder } from "./folder-lock";

export async function openEmbedded(dataDir: string, events: BackendEvents): Promise<Backend> {
  const folder = resolve(dataDir);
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
