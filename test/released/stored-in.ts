/** Makes a database as a release left it, with none of today's code. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { pg_trgm } from "@electric-sql/pglite/contrib/pg_trgm";
import { type Kind, newDatabase, runSql, scratchFolder } from "../support/databases";
import { scriptFor } from "./format-script.cjs";

/** Making one takes seconds, so it is copied. */
let emptyCluster: string | undefined;

export async function storedIn(format: number, kind: Kind, rows?: string) {
  if (kind === "server") {
    const settings = await newDatabase(kind);
    await runSql(settings.DATABASE_URL, scriptFor(format, rows));
    return settings;
  }
  if (!emptyCluster) await (await PGlite.create((emptyCluster = scratchFolder()))).close();
  const DATA_DIR = scratchFolder();
  cpSync(emptyCluster, join(DATA_DIR, "postgres"), { recursive: true });
  const database = await PGlite.create(join(DATA_DIR, "postgres"), { extensions: { pg_trgm } });
  await database.exec(scriptFor(format, rows));
  await database.close();
  return { DATA_DIR };
}
