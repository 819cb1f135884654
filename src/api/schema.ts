import "reflect-metadata";
import { type GraphQLSchema, printSchema } from "graphql";
import { type ClassType, type PubSub, buildSchemaSync } from "type-graphql";
import type { ChangeFeed } from "../intervals/live/change-feed";
import type { IntervalWatcher } from "../intervals/live/watch";
import { bindResolvers, containerOf } from "./bind";
import { DateDiffResolver } from "./diff/date-diff.resolver";
import { DiffResolver } from "./diff/diff.resolver";
import { EditResolver, HistoryResolver, RevisionResolver } from "./history/history.resolver";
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
import { ViewerResolver } from "./viewer.resolver";
import { HolidaysResolver } from "./working/holidays.resolver";

/** The database is not among them. A resolver gets it from its request, within the caller's scope. */
export interface Services {
  readonly historyDays: number;
  readonly feed: ChangeFeed;
  readonly watcher: IntervalWatcher;
}

const ROOT_DESCRIPTIONS = {
  Query: "Ask how long it is between two times, see how a time is read, and look up saved intervals.",
  Mutation: "Save, change and delete named intervals.",
  Subscription: "Follow saved intervals as they change, over graphql-ws.",
};

/** With no services, the fields that need the database are declared but cannot run. */
export function createSchema({ historyDays, feed, watcher }: Partial<Services> = {}): GraphQLSchema {
  // prettier-ignore
  const resolvers = [
    new DiffResolver(), new DateDiffResolver(), new TimeResolver(), new MomentResolver(), new TimeRangeResolver(),
    new IntervalsResolver(), new SavedIntervalResolver(), new ConnectionResolver(), new StatsResolver(),
    new BucketsResolver(), new ExactDurationResolver(), new LiveResolver(feed!, watcher!),
    new BulkResolver(), new HistoryResolver(historyDays!), new HolidaysResolver(), new OverlapRulesResolver(),
    new BucketGroupResolver(), new CountedResolver(), new EditResolver(historyDays!), new ViewerResolver(),
    new RevisionResolver(historyDays!),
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
