import { ApolloServer, type ApolloServerOptions, type ApolloServerPlugin } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { ApolloServerPluginLandingPageLocalDefault } from "@apollo/server/plugin/landingPage/default";
import { type DocumentNode, GraphQLError } from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { type Settings, hasKeys } from "../settings";
import type { ErrorReporter } from "./errors";
import type { Executor, Operation } from "./executor";

export type HttpContext = Pick<Operation, "caller" | "requestId">;

type Options = ApolloServerOptions<HttpContext>;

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
  const sharedHeaders = hasKeys(settings) ? { Authorization: "Bearer YOUR_KEY" } : undefined;
  const hint = sharedHeaders
    ? "# First put your key in the Authorization header, under the connection settings.\n"
    : "";
  return ApolloServerPluginLandingPageLocalDefault({
    document: hint + EXAMPLE,
    embed: { runTelemetry: false, initialState: { sharedHeaders, pollForSchemaUpdates: false } },
  });
}

/** Apollo's own store measures a document as JSON, which misses most of its memory. */
function documentStore(): Options["documentStore"] {
  const documents = new LRUCache<string, DocumentNode>({
    max: 500,
    maxSize: 300_000,
    sizeCalculation: ({ loc }) => loc?.end ?? 1,
  });
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set: (key, document) => Promise.resolve(void documents.set(key, document)),
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}

/** `gateway` is Apollo's way to take another executor. Parsing, validation, CSRF and HTTP stay Apollo's. */
function gatewayTo(executor: Executor): NonNullable<Options["gateway"]> {
  return {
    onSchemaLoadOrUpdate(announce) {
      announce({ apiSchema: executor.schema, coreSupergraphSdl: "" });
      return () => undefined;
    },
    load: () =>
      Promise.resolve({
        executor: ({ document, operation: definition, request, context }) => {
          if (definition)
            return executor.execute({
              document,
              definition,
              variables: request.variables,
              ...(context as HttpContext),
            });
          const message = request.operationName
            ? `Unknown operation named ${JSON.stringify(request.operationName)}.`
            : "Must provide operation name if query contains multiple operations.";
          return Promise.resolve({ errors: [new GraphQLError(message)] });
        },
      }),
    stop: () => Promise.resolve(),
  };
}

export async function startApollo(
  executor: Executor,
  settings: Settings,
  reporter: ErrorReporter,
  logger: Logger,
): Promise<ApolloServer<HttpContext>> {
  const apollo = new ApolloServer<HttpContext>({
    gateway: gatewayTo(executor),
    documentStore: documentStore(),
    logger,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    // A stored query would arrive without its text, and so pass by the limits on it.
    persistedQueries: false,
    stopOnTerminationSignals: false,
    formatError: (formatted) => (reporter.count(formatted.extensions?.code), formatted),
    plugins: [
      sandbox(settings),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await apollo.start();
  return apollo;
}
