/** Wires the parts into a running service. */
import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { createSchema } from "../api/schema";
import { Database } from "../database/database";
import { StartupError } from "../database/errors";
import { History } from "../intervals/history/history";
import { keepPruning } from "../intervals/history/pruning";
import { ChangeFeed } from "../intervals/live/change-feed";
import { IntervalWatcher } from "../intervals/live/watch";
import { IntervalStore } from "../intervals/store";
import type { Clock } from "../time/clock";
import { ZONE_RULES, isOverAYearOld } from "../time/zones/rules";
import { Gate } from "./access/gate";
import { startApollo } from "./graphql/apollo";
import { ErrorReporter } from "./graphql/errors";
import { Executor } from "./graphql/executor";
import { GraphqlSockets } from "./graphql/websocket";
import { cutStalledDownloads } from "./downloads";
import { createHttp } from "./http";
import { Metrics } from "./metrics";
import { fileRoutes } from "./routes/files";
import { dashboardRoutes } from "./routes/dashboard";
import { graphqlRoute } from "./routes/graphql";
import { healthRoutes } from "./routes/health";
import { type Settings, databaseOptions } from "./settings";

export interface Service {
  /** Such as http://127.0.0.1:4000. */
  readonly url: string;
  readonly database: Database;
  /** Finishes the requests in flight, then closes the database. */
  stop(): Promise<void>;
}

async function openDatabase(settings: Settings, log: Logger): Promise<Database> {
  const database = await Database.open(databaseOptions(settings), (message) => log.warn(message));
  let isDown = false;
  database.events.on("lost", ({ message }) => {
    if (!isDown) log.error(`${message} Diffs still work.`);
    isDown = true;
  });
  database.events.on("resumed", () => {
    if (isDown) log.info("The database is working again.");
    isDown = false;
  });
  return database;
}

function warnOfOldZoneRules(clock: Clock, log: Logger): void {
  if (!isOverAYearOld(ZONE_RULES.version, clock.now())) return;
  log.warn(
    `The zone rules (${ZONE_RULES.version}) are over a year old, so some local times may be wrong. ` +
      'Run "npm update moment-timezone", and restart.',
  );
}

async function listen(app: FastifyInstance, { HOST, PORT }: Settings): Promise<string> {
  try {
    // For "localhost" Fastify would open a second server, which WebSockets do not reach.
    await app.listen({ host: HOST === "localhost" ? "127.0.0.1" : HOST, port: PORT });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE")
      throw new StartupError(`Port ${PORT} is in use on ${HOST}. Set PORT to another.`);
    throw new StartupError(`Cannot listen on ${HOST} port ${PORT} (${code}). Check HOST and PORT.`);
  }
  const host = HOST === "0.0.0.0" || HOST === "::" ? "127.0.0.1" : HOST;
  return `http://${host.includes(":") ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

async function serve(database: Database, settings: Settings, clock: Clock, log: Logger): Promise<Service> {
  const store = new IntervalStore(database);
  const history = new History(database, settings.HISTORY_DAYS);
  const feed = await ChangeFeed.open(history);
  const schema = createSchema({ store, history, feed, watcher: new IntervalWatcher(store, feed, clock) });
  const metrics = new Metrics(database);
  const reporter = new ErrorReporter(log, metrics);
  const gate = new Gate(settings, clock);
  const executor = new Executor(schema, clock, reporter);
  const apollo = await startApollo(executor, settings, reporter, log);

  const app = await createHttp({ settings, gate, reporter, metrics, log });
  graphqlRoute(app, apollo, settings.SANDBOX);
  fileRoutes(app, database, clock);
  healthRoutes(app, database, metrics);
  await dashboardRoutes(app);
  const downloads = cutStalledDownloads(app.server);
  warnOfOldZoneRules(clock, log);
  const daily = setInterval(() => warnOfOldZoneRules(clock, log), 86_400_000).unref();
  const sockets = new GraphqlSockets(app.server, gate, executor, reporter, metrics);

  const url = await listen(app, settings);
  const stopPruning = keepPruning(history);

  return {
    url,
    database,
    async stop() {
      clearInterval(daily);
      downloads.hurry();
      // A kept-alive connection would otherwise stay open after its last answer.
      const sweeping = setInterval(() => app.server.closeIdleConnections(), 50);
      await Promise.all([app.close(), sockets.close()]);
      clearInterval(sweeping);
      await Promise.all([apollo.stop(), feed.close(), stopPruning()]);
      await database.close();
    },
  };
}

export async function startService(settings: Settings, clock: Clock, log: Logger): Promise<Service> {
  const database = await openDatabase(settings, log);
  try {
    return await serve(database, settings, clock, log);
  } catch (error) {
    await database.close();
    throw error;
  }
}
