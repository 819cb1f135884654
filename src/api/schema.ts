import "reflect-metadata";
import { type GraphQLSchema, printSchema } from "graphql";
import { type PubSub, buildSchemaSync } from "type-graphql";
import type { History } from "../intervals/history/history";
import type { ChangeFeed } from "../intervals/live/change-feed";
import type { IntervalWatcher } from "../intervals/live/watch";
import type { IntervalStore } from "../intervals/store";
import { bindResolvers } from "./bind";
import { DateDiffResolver } from "./diff/date-diff.resolver";
import { DiffResolver } from "./diff/diff.resolver";
import { HistoryResolver } from "./history/history.resolver";
import { BulkResolver } from "./intervals/bulk.resolver";
import { ConnectionResolver } from "./intervals/connection.resolver";
import { IntervalsResolver } from "./intervals/intervals.resolver";
import { SavedIntervalResolver } from "./intervals/saved-interval.resolver";
import { LiveResolver } from "./live/live.resolver";
import { BucketsResolver } from "./reports/buckets.resolver";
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

function declareSchema(): GraphQLSchema {
  const schema = buildSchemaSync({
    // prettier-ignore
    resolvers: [
      DiffResolver, DateDiffResolver, TimeResolver, MomentResolver, TimeRangeResolver, IntervalsResolver,
      SavedIntervalResolver, ConnectionResolver, StatsResolver, BucketsResolver, ExactDurationResolver, LiveResolver,
      BulkResolver, HistoryResolver, HolidaysResolver,
    ],
    // TypeGraphQL insists on one. Events come from Postgres, through the streams that bindResolvers attaches.
    pubSub: {} as PubSub,
  });
  for (const [name, description] of Object.entries(ROOT_DESCRIPTIONS))
    schema.getType(name)!.description = description;
  return schema;
}

export function createSchema({ store, history, feed, watcher }: Services): GraphQLSchema {
  const schema = declareSchema();
  bindResolvers(schema, [
    new DiffResolver(),
    new DateDiffResolver(),
    new TimeResolver(),
    new MomentResolver(),
    new TimeRangeResolver(),
    new IntervalsResolver(store),
    new SavedIntervalResolver(),
    new ConnectionResolver(),
    new StatsResolver(store.database),
    new BucketsResolver(store.database),
    new ExactDurationResolver(),
    new LiveResolver(feed, watcher),
    new BulkResolver(store.database),
    new HistoryResolver(history),
    new HolidaysResolver(),
  ]);
  return schema;
}

/** The contents of schema.graphql. */
export function schemaText(): string {
  return `# Emitted from the TypeGraphQL classes in src/api by "npm run schema".\n\n${printSchema(declareSchema())}\n`;
}
