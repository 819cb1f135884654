import { closeSync, mkdirSync, openSync } from "node:fs";
import { join } from "node:path";
import { tryLock } from "fs-native-extensions";
import { StartupError } from "../errors";

/** The operating system holds this lock for the process, so a killed process cannot leave it stuck. */
export function lockFolder(folder: string): () => void {
  let descriptor: number;
  try {
    mkdirSync(folder, { recursive: true });
    descriptor = openSync(join(folder, "lock"), "a+");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new StartupError(
      `Cannot keep data in ${folder} (${code}). Set DATA_DIR to a folder that you can write to.`,
    );
  }
  if (tryLock(descriptor)) return () => closeSync(descriptor);
  closeSync(descriptor);
  throw new StartupError(
    `The data folder ${folder} is in use by another timediff process. ` +
      "Stop that one, choose another DATA_DIR, or share a Postgres server through DATABASE_URL.",
  );
}
