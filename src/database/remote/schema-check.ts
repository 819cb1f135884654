/** A restore or a rename can take the migrated tables from under a running service. It must not write without them. */
import { escapeIdentifier, escapeLiteral } from "pg";
import type { TimediffError } from "../../base/errors";
import { unavailable } from "../errors";
import { shippedMigrations } from "../migrations";

/** A column named `isMigrated`. Its statement fails where the table is missing. */
export function isMigratedColumn(schema: string): string {
  return `EXISTS (SELECT FROM ${escapeIdentifier(schema)}._prisma_migrations
    WHERE migration_name = ${escapeLiteral(shippedMigrations().at(-1)!)}) AS "isMigrated"`;
}

export function notMigrated(): TimediffError {
  return unavailable(
    "The database lacks this release's migrations, as during a restore, after one of an older backup, or when its " +
      'schema is renamed. Run "timediff migrate", or restart the service.',
  );
}
