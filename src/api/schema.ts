import "reflect-metadata";
import { type GraphQLSchema, printSchema } from "graphql";
import { type ClassType, type PubSub, buildSchemaSync } from "type-graphql";
import type { History } from "../intervals/history/history";
import type { ChangeFeed } from "../intervals/live/change-feed";
import type { IntervalWatcher } from "../intervals/live/watch";
import type { IntervalStore } from "../intervals/store";
import { bindResolvers, containerOf } from "./bind";
import { DateDiffResolver } from "./diff/date-diff.resolver";
import { DiffResolver } from "./diff/diff.resolver";
import { HistoryResolver } from "./history/history.resolver";
import { BulkResolver } from "./intervals/bulk.resolver";
import { ConnectionResolver } from "./intervals/connection.resolver";
import { CountedResolver } from "./intervals/counted.resolver";
import { IntervalsResolver } from "./intervals/intervals.resolver";
import { OverlapRulesResolver } from "./intervals/overlap-rules.resolver";
import { SavedIntervalResolver } from "./intervals/saved-interval.resolver";
import { LiveResolver } from "./live/live.resolver";
import { BucketGroupResolver, BucketsResolver } from "./reports/buckets.resolver";
import { ExactDurationResolver } from "./reports/exact-duration.resolver";
import { StatsResolver } from "./reports/stats.resolver";
import { MomentResolver } from "./time/moment.resolver";
import { TimeRangeResolver } from "./time/time-range.resolver";
import { TimeResolver } from "./time/time.resolver";
import { HolidaysResolver } from "./working/holidays.resolver";

export interface Services {
  readonly store: IntervalStore;
  readonly history: History;
  readonly feed: ChangeFeed;
  readonly watcher: IntervalWatcher;
}

const ROOT_DESCRIPTIONS = {
  Query: "Ask how long it is between two times, see how a time is read, and look up saved intervals.",
  Mutation: "Save, change and delete named intervals.",
  Subscription: "Follow saved intervals as they change, over graphql-ws.",
};

/** With no services, the fields that need the database are declared but cannot run. */
export function createSchema({ store, history, feed, watcher }: Partial<Services> = {}): GraphQLSchema {
  const database = store?.database;
  // prettier-ignore
  const resolvers = [
    new DiffResolver(), new DateDiffResolver(), new TimeResolver(), new MomentResolver(), new TimeRangeResolver(),
    new IntervalsResolver(store!), new SavedIntervalResolver(), new ConnectionResolver(), new StatsResolver(database!),
    new BucketsResolver(database!), new ExactDurationResolver(), new LiveResolver(feed!, watcher!),
    new BulkResolver(database!), new HistoryResolver(history!), new HolidaysResolver(), new OverlapRulesResolver(database!),
    new BucketGroupResolver(), new CountedResolver(database!),
  ];
  const schema = buildSchemaSync({
    resolvers: resolvers.map(({ constructor }) => constructor) as [ClassType, ...ClassType[]],
    container: containerOf(resolvers),
    // It would run a whole introspection query at each start. Validating a request checks the schema anyway.
    skipCheck: true,
    // TypeGraphQL insists on one. Events come from Postgres, through the streams that bindResolvers attaches.
    pubSub: {} as PubSub,
  });
  for (const [name, description] of Object.entries(ROOT_DESCRIPTIONS))
    schema.getType(name)!.description = description;
  bindResolvers(schema, resolvers);
  return schema;
}

/** The contents of schema.graphql. */
export function schemaText(): string {
  return `# Emitted from the TypeGraphQL classes in src/api by "npm run schema".\n\n${printSchema(createSchema())}\n`;
}
