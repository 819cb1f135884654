import { type Client, escapeIdentifier } from "pg";
import type { Backend, BackendEvents } from "../backend";
import { StartupError, isMissingTable, unavailable } from "../errors";
import { migrate } from "../migrations";
import { type Address, type ServerOptions, cannotUse, readAddress, withConnection } from "./address";
import { Link } from "./link";
import { Notices } from "./notices";
import { isMigratedColumn, notMigrated } from "./schema-check";
import { Postgres } from "./postgres";
import { Standby } from "./standby";

const POLL_EVERY_MS = 500;
const OLDEST_POSTGRES = 14;

async function checkVersion(client: Client, { location }: Address): Promise<void> {
  const { rows } = await client.query<{ major: number }>(
    "SELECT current_setting('server_version_num')::int / 10000 AS major",
  );
  const { major } = rows[0]!;
  if (major < OLDEST_POSTGRES)
    throw new StartupError(
      `${location} is version ${major}, and timediff needs ${OLDEST_POSTGRES} or later. Nothing was changed.`,
    );
}

async function checkExists(client: Client, { location, setting }: Address, schema: string): Promise<void> {
  const { rowCount } = await client.query(
    "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'intervals'",
    [schema],
  );
  if (rowCount === 0)
    throw new StartupError(`${location} has no timediff tables in the schema ${schema}. Check ${setting}.`);
}

/** Migrates on a connection of its own, and gives the schema that the tables are in. */
function prepare(address: Address, statedSchema: string | null, mustExist: boolean): Promise<string> {
  return withConnection(address.config, async (client) => {
    await checkVersion(client, address);
    const { rows } = await client.query<{ name: string | null }>(`SELECT COALESCE(
      (SELECT nspname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE pg_class.oid = to_regclass('intervals')),
      current_schema()) AS name`);
    const schema = statedSchema ?? rows[0]!.name ?? "public";
    if (mustExist) await checkExists(client, address, schema);
    await migrate(
      { exec: (script) => client.query(script), query: (text, values) => client.query(text, values) },
      escapeIdentifier(schema),
    );
    return schema;
  }).catch((error: unknown) => {
    throw cannotUse(address, error);
  });
}

export async function openServer(
  options: ServerOptions,
  events: BackendEvents,
  mustExist = false,
): Promise<Backend> {
  const main = readAddress(options.url, "DATABASE_URL");
  const direct = options.directUrl === undefined ? main : readAddress(options.directUrl, "DIRECT_URL");
  const schema = await prepare(direct, main.schema ?? direct.schema, mustExist);

  const primary = new Postgres(main.config, schema, options);
  const standby =
    options.readUrl === undefined
      ? undefined
      : new Standby(options.readUrl, schema, options, primary, (message) => events.warned(message));
  const notices = new Notices((payload) => events.notified(payload));
  const listen = notices.listenOn.bind(notices);
  const migrationCheck = `SELECT ${isMigratedColumn(schema)}`;
  let isMigrated = true;
  const link = new Link(main.config, {
    async checked(client) {
      isMigrated = await client.query<{ isMigrated: boolean }>(migrationCheck).then(
        ({ rows }) => rows[0]!.isMigrated,
        (error: unknown) => isMigrated && !isMissingTable(error),
      );
    },
    connected: direct === main ? listen : undefined,
    lost: () => (primary.cutAll(), events.lost(unavailable())),
    resumed: () => events.resumed(),
  });
  const listener =
    direct === main
      ? link
      : new Link(direct.config, {
          connected: listen,
          lost: () => undefined,
          resumed: () => events.notified(""),
        });
  await Promise.all([link.connect(), listener.connect(), standby?.connect()]);

  const doNoticesArrive = await notices.doArrive(main.config).catch((error: unknown) => {
    link.close();
    listener.close();
    void standby?.close();
    throw cannotUse(main, error);
  });
  if (!doNoticesArrive) {
    events.warned(
      `A test notice did not arrive over ${direct.setting} (LISTEN/NOTIFY), as happens behind a pooler in transaction mode. ` +
        "Subscriptions will poll twice a second. Set DIRECT_URL to the same database, without the pooler.",
    );
  }
  const polling = setInterval(() => {
    if (link.isConnected && !(doNoticesArrive && listener.isConnected)) events.notified("");
  }, POLL_EVERY_MS);

  return {
    location: main.location,
    schema,
    quotedSchema: escapeIdentifier(schema),
    async run(purpose, work, writer) {
      if (!link.isConnected && !(await link.isUp())) throw unavailable();
      const isLong = purpose === "longRead" || purpose === "report";
      return isLong && standby ? standby.run(purpose, work) : primary.run(purpose, work, writer);
    },
    async fault() {
      if (!(await link.isUp())) return unavailable();
      return isMigrated ? undefined : notMigrated();
    },
    async close() {
      clearInterval(polling);
      link.close();
      listener.close();
      await Promise.all([primary.close(), standby?.close()]);
    },
  };
}
