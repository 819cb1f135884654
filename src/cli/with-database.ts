import { Database } from "../database/database";
import { databaseOptions, readSettings } from "../server/settings";

export const DATABASE_FLAGS = { "data-dir": { type: "string" } } as const;

/** Opens the database that the service would, migrated, for the length of the work. */
export async function withDatabase(
  flags: { "data-dir"?: string },
  work: (database: Database) => Promise<void> | void,
  { mustExist = false } = {},
): Promise<void> {
  const { env } = process;
  const settings = readSettings(
    { ...env, DATABASE_URL: env.DATABASE_URL || env.DIRECT_URL, DATA_DIR: flags["data-dir"] ?? env.DATA_DIR },
    { isServing: false },
  );
  if (flags["data-dir"] !== undefined && settings.DATABASE_URL !== undefined)
    console.error("timediff: --data-dir is not used, since DATABASE_URL or DIRECT_URL is set.");
  // The warnings are about subscriptions, which a command has none of.
  const database = await Database.open({ ...databaseOptions(settings), mustExist }, () => undefined);
  try {
    await work(database);
  } finally {
    await database.close();
  }
}
