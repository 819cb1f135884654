import {
  ApolloServer,
  HeaderMap,
  type ApolloServerPlugin,
  type GraphQLRequestListener,
} from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { ApolloServerPluginLandingPageLocalDefault } from "@apollo/server/plugin/landingPage/default";
import type { ExecutionResult } from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { type Settings, isGuarded } from "../settings";
import type { ErrorReporter } from "./errors";
import type { Executor, Sender } from "./executor";
import { bodyOf } from "./long-work";

export interface HttpContext extends Sender {
  /** The answer, where the second thread has already worked it out. */
  readonly result?: ExecutionResult;
}

type KeyValueCache = ApolloServer["cache"];

const EXAMPLE = `# Run one of these. The schema on the left is the manual.
query HowLong {
  diff(start: "2020-01-31", end: "next monday at 9am", timeZone: "Europe/Berlin", running: true) {
    years
    months
    days
    hours
    text
  }
}

mutation Save {
  createInterval(input: { name: "Sprint 1", start: "today", end: "start+2w", tags: ["sprint"] }) {
    id
    start
    end
  }
}

query Saved {
  intervals {
    nodes {
      name
      status
      progress
      remaining(running: true) {
        text(maxUnits: 2)
      }
    }
  }
}
`;

function sandbox(settings: Settings): ApolloServerPlugin<HttpContext> {
  if (!settings.SANDBOX) return ApolloServerPluginLandingPageDisabled();
  const sharedHeaders = isGuarded(settings) ? { Authorization: "Bearer YOUR_KEY" } : undefined;
  const hint = sharedHeaders
    ? "# First put your key or token in the Authorization header, under the connection settings.\n"
    : "";
  return ApolloServerPluginLandingPageLocalDefault({
    document: hint + EXAMPLE,
    embed: { runTelemetry: false, initialState: { sharedHeaders, pollForSchemaUpdates: false } },
  });
}

/** Persisted queries. A text meets the limits on its way in. */
function queryStore(): KeyValueCache {
  const queries = new LRUCache<string, string>({
    max: 5000,
    maxSize: 4_000_000,
    sizeCalculation: (query) => query.length || 1,
  });
  return {
    get: (key) => Promise.resolve(queries.get(key)),
    set: (key, query) => Promise.resolve(void queries.set(key, query)),
    delete: (key) => Promise.resolve(queries.delete(key)),
  };
}

/** Apollo reads the request and guards it, and hands the operation to the executor that WebSocket uses too. */
function execution(executor: Executor, reporter: ErrorReporter): ApolloServerPlugin<HttpContext> {
  const listener = Promise.resolve<GraphQLRequestListener<HttpContext>>({
    // Given no document, Apollo parses and validates the text itself, and words the errors.
    didResolveSource(request) {
      Object.assign(request, { document: executor.documents.find(request.source) });
      return Promise.resolve();
    },
    async responseForOperation({ document, operation: definition, request: { variables }, contextValue }) {
      // Apollo also words the error for a name that matches no operation.
      if (!definition) return null;
      const { caller, requestId, tally, result } = contextValue;
      const { data, errors, extensions } =
        result ?? (await executor.execute({ document, definition, variables, caller, requestId, tally }));
      return {
        // There is no data only where the variables were wrong.
        http: { status: data === undefined ? 400 : undefined, headers: new HeaderMap() },
        body: {
          kind: "single",
          singleResult: { errors: errors && reporter.format(errors, "BAD_USER_INPUT"), data, extensions },
        },
      };
    },
  });
  return { requestDidStart: () => listener };
}

export async function startApollo(
  executor: Executor,
  settings: Settings,
  reporter: ErrorReporter,
  logger: Logger,
): Promise<ApolloServer<HttpContext>> {
  const apollo = new ApolloServer<HttpContext>({
    schema: executor.schema,
    documentStore: null,
    logger,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    persistedQueries: { cache: queryStore() },
    // Apollo hands this on to the route as it is.
    stringifyResult: (result) => bodyOf(result) as string,
    stopOnTerminationSignals: false,
    formatError: (formatted) => (reporter.count(formatted.extensions?.code), formatted),
    plugins: [
      execution(executor, reporter),
      sandbox(settings),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await apollo.start();
  return apollo;
}
