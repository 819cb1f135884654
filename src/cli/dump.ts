import { dump } from "../files/dump";
import { readArguments } from "./command";
import { withOutput } from "./files";
import { DATABASE_FLAGS, withDatabase } from "./with-database";

export const help = `Usage: timediff dump [FILE] [--data-dir FOLDER]

Writes every interval, with its id, version and timestamps, and the overlap rules, to FILE or standard output.
History is left out. It reads DATABASE_URL, or else the embedded database, whose service must be stopped.
It fails where timediff has never stored anything, as in a mistyped folder.

Examples:
  timediff dump intervals.jsonl
  timediff dump | DATABASE_URL=postgresql://localhost/timediff timediff restore`;

export function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, DATABASE_FLAGS, 1);
  return withDatabase(
    values,
    async (database) => {
      const count = await withOutput(positionals[0], (write) => dump(database, write));
      console.error(`Dumped ${count} intervals from ${database.location}`);
    },
    { mustExist: true },
  );
}
