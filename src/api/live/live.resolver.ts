import { Arg, ID, Resolver, Subscription } from "type-graphql";
import type { SavedInterval } from "../../intervals/interval";
import type { ChangeFeed, IntervalChange } from "../../intervals/live/change-feed";
import type { IntervalWatcher } from "../../intervals/live/watch";
import { DurationInputScalar } from "../common/scalars";
import { SavedIntervalType } from "../intervals/saved-interval.type";
import { IntervalChangeType } from "./interval-change.type";

@Resolver()
export class LiveResolver {
  constructor(
    private readonly feed: ChangeFeed,
    private readonly watcher: IntervalWatcher,
  ) {}

  @Subscription(() => IntervalChangeType, {
    topics: "intervals",
    description: "Every change after its commit, whichever replica or SQL client made it.",
  })
  intervalChanged(): AsyncIterable<IntervalChange> {
    return this.feed.subscribe();
  }

  @Subscription(() => SavedIntervalType, {
    topics: "intervals",
    description:
      "Sends the interval at once, then at each tick and each change. It ends when the interval is deleted.",
  })
  watchInterval(
    @Arg("id", () => ID, { description: "The interval's id." }) id: string,
    @Arg("every", () => DurationInputScalar, {
      defaultValue: "1s",
      description: "The time between ticks: 100 ms or more.",
    })
    every: string,
  ): Promise<AsyncIterable<SavedInterval>> {
    return this.watcher.watch(id, every);
  }
}
