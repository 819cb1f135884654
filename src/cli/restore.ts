import { createInterface } from "node:readline";
import { restore } from "../files/dump";
import { readArguments } from "./command";
import { openInput } from "./files";
import { DATABASE_FLAGS, withDatabase } from "./with-database";

export const help = `Usage: timediff restore [FILE] [--data-dir FOLDER]

Reads what "timediff dump" wrote, from FILE or standard input, into a database that has no intervals. It is all or nothing.
It writes to DATABASE_URL, or else to the embedded database, whose service must be stopped.

Example:
  timediff restore intervals.jsonl --data-dir ./data`;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, DATABASE_FLAGS, 1);
  const input = await openInput(positionals[0]);
  await withDatabase(values, async (database) => {
    const count = await restore(database, () => createInterface({ input, crlfDelay: Infinity }));
    console.error(`Restored ${count} intervals into ${database.location}`);
  });
}
