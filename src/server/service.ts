/** Wires the parts into a running service. */
import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { createSchema } from "../api/schema";
import type { Database } from "../database/database";
import { StartupError } from "../database/errors";
import { History } from "../intervals/history/history";
import { keepPruning } from "../intervals/history/pruning";
import { ChangeFeed } from "../intervals/live/change-feed";
import { IntervalWatcher } from "../intervals/live/watch";
import type { Clock } from "../time/clock";
import { zoneRules, isOverAYearOld } from "../time/zones/rules";
import { Gate } from "./access/gate";
import { startApollo } from "./graphql/apollo";
import { ErrorReporter } from "./graphql/errors";
import { Executor } from "./graphql/executor";
import { LongWork } from "./graphql/long-work";
import { GraphqlSockets } from "./graphql/websocket";
import { createHttp } from "./http";
import { Metrics } from "./metrics";
import { fileRoutes } from "./routes/files";
import { dashboardRoutes } from "./routes/dashboard";
import { graphqlRoute } from "./routes/graphql";
import { healthRoutes } from "./routes/health";
import type { Settings } from "./settings";
import { StalledClients } from "./stalled-clients";

export interface Service {
  /** Such as http://127.0.0.1:4000. */
  readonly url: string;
  readonly database: Database;
  /** Finishes the requests in flight, then closes the database. */
  stop(): Promise<void>;
}

function warnOfOldZoneRules(clock: Clock, log: Logger): void {
  if (!isOverAYearOld(zoneRules().version, clock.now())) return;
  log.warn(
    `The zone rules (${zoneRules().version}) are over a year old, so some local times may be wrong. ` +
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

export async function serve(
  database: Database,
  settings: Settings,
  clock: Clock,
  log: Logger,
): Promise<Service> {
  const history = new History(database, settings.HISTORY_DAYS);
  const feed = await ChangeFeed.open(history);
  const schema = createSchema({ historyDays: history.days, feed, watcher: new IntervalWatcher(feed, clock) });
  const metrics = new Metrics(database);
  const reporter = new ErrorReporter(log, metrics);
  const gate = new Gate(settings, database, clock);
  const longWork = new LongWork(log);
  const executor = new Executor(schema, clock, reporter, gate.rateLimit, longWork);
  const apollo = await startApollo(executor, settings, reporter, log);

  const app = await createHttp({ settings, gate, reporter, metrics, log });
  graphqlRoute(app, apollo, executor, gate, settings.SANDBOX);
  fileRoutes(app, schema, clock, gate.rateLimit);
  healthRoutes(app, database, metrics);
  await dashboardRoutes(app);
  const stalledClients = new StalledClients(app.server);
  warnOfOldZoneRules(clock, log);
  const daily = setInterval(() => warnOfOldZoneRules(clock, log), 86_400_000).unref();
  const sockets = new GraphqlSockets(app.server, gate, executor, reporter, metrics, clock);

  const url = await listen(app, settings).catch((error: unknown) => {
    gate.close();
    throw error;
  });
  const stopPruning = keepPruning(history);

  return {
    url,
    database,
    async stop() {
      clearInterval(daily);
      stalledClients.hurry();
      await Promise.all([app.close(), sockets.close()]);
      gate.close();
      await Promise.all([apollo.stop(), feed.close(), stopPruning(), longWork.close()]);
      await database.close();
    },
  };
}
