import { randomUUID } from "node:crypto";
import { cpSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { Client } from "pg";

export type Kind = "embedded" | "server";

const SERVER_URL = process.env.TEST_DATABASE_URL;

/** For tests of what is the same on both. A database on a server is ready sooner. */
export const QUICKEST: Kind = SERVER_URL ? "server" : "embedded";

export const describeOnServer = SERVER_URL ? describe : describe.skip;

export function describeOnBoth(name: string, body: (kind: Kind) => void) {
  describe(`${name}, embedded`, () => body("embedded"));
  describeOnServer(`${name}, on a server`, () => body("server"));
}

export function scratchFolder() {
  return mkdtempSync(join(process.env.TEST_SCRATCH!, "folder-"));
}

export async function runSql(url: string, text: string, values?: unknown[]) {
  const client = new Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

const created: string[] = [];

/** The settings for a new, empty database. */
export async function newDatabase(kind: Kind): Promise<Record<string, string>> {
  if (kind === "embedded") {
    const folder = scratchFolder();
    cpSync(process.env.TEST_TEMPLATE!, folder, { recursive: true });
    return { DATA_DIR: folder };
  }
  const name = `timediff_test_${randomUUID().replaceAll("-", "")}`;
  await runSql(SERVER_URL!, `CREATE DATABASE ${name}`);
  // Prisma stores the wrong instant on a connection that is not in UTC, so none starts that way.
  await runSql(SERVER_URL!, `ALTER DATABASE ${name} SET timezone = 'America/New_York'`);
  created.push(name);
  return { DATABASE_URL: Object.assign(new URL(SERVER_URL!), { pathname: `/${name}` }).href };
}

afterAll(async () => {
  for (const name of created) await runSql(SERVER_URL!, `DROP DATABASE ${name} WITH (FORCE)`);
});
