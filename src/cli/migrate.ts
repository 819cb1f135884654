import { readArguments } from "./command";
import { DATABASE_FLAGS, withDatabase } from "./with-database";

export const help = `Usage: timediff migrate [--data-dir FOLDER]

Brings the database up to date, and exits. Run it as the owner when the service's own role has only data rights.
It uses DIRECT_URL if that is set, else DATABASE_URL, else the embedded database.

Example:
  DATABASE_URL=postgresql://owner@localhost/timediff timediff migrate`;

export function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, DATABASE_FLAGS);
  return withDatabase(values, ({ location }) => console.log(`Up to date: ${location}`));
}
