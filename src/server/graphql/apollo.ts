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
import { stringifyResult } from "./long-work";

export type HttpContext = Pick<Operation, "caller" | "requestId" | "tally" | "body">;

type Options = ApolloServerOptions<HttpContext>;

interface Store<Value> {
  get(key: string): Promise<Value | undefined>;
  set(key: string, value: Value): Promise<void>;
  delete(key: string): Promise<boolean>;
}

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

/** Apollo's own stores measure a document as JSON, which misses most of its memory. */
function boundedStore<Value extends DocumentNode | string>(max: number, characters: number): Store<Value> {
  const values = new LRUCache<string, Value>({
    max,
    maxSize: characters,
    sizeCalculation: (value: DocumentNode | string) =>
      (typeof value === "string" ? value.length : value.loc?.end) || 1,
  });
  return {
    get: (key) => Promise.resolve(values.get(key)),
    set: (key, value) => Promise.resolve(void values.set(key, value)),
    delete: (key) => Promise.resolve(values.delete(key)),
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
    documentStore: boundedStore<DocumentNode>(500, 300_000),
    logger,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    // A query's text meets the limits on its way into this store.
    persistedQueries: { cache: boundedStore<string>(5000, 4_000_000) },
    stringifyResult,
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
