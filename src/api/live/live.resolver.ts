import { Arg, Ctx, FieldResolver, ID, Resolver, Root, Subscription } from "type-graphql";
import { type Selection, select } from "../../intervals/filters/filter";
import type { SavedInterval } from "../../intervals/interval";
import type { ChangeFeed } from "../../intervals/live/change-feed";
import type { IntervalChange } from "../../intervals/live/change-log";
import type { IntervalWatcher } from "../../intervals/live/watch";
import { EVENT_FILTER_BUDGET } from "../budget";
import { DurationInputScalar } from "../common/scalars";
import type { RequestContext } from "../context";
import { IntervalFilterInput } from "../intervals/filter.input";
import { SavedIntervalType } from "../intervals/saved-interval.type";
import { IntervalChangeType } from "./interval-change.type";

@Resolver(() => IntervalChangeType)
export class LiveResolver {
  constructor(
    private readonly feed: ChangeFeed,
    private readonly watcher: IntervalWatcher,
  ) {}

  @Subscription(() => IntervalChangeType, {
    topics: "intervals",
    description:
      "Every change after its commit, whichever replica or SQL client made it. An interval that leaves a token's sight is deleted to it, and one that enters is created.",
  })
  intervalChanged(
    @Arg("after", () => String, {
      nullable: true,
      description:
        "The `cursor` of the last event received. What came after it is sent first. One older than the history is refused.",
    })
    after: string | null | undefined,
    @Arg("filter", () => IntervalFilterInput, {
      nullable: true,
      description:
        "Only changes to intervals that match it before or after the change. Times such as `today` are read anew for each change. Time passing is no change, so nothing is sent when only that makes an interval match.",
    })
    filter: IntervalFilterInput | null | undefined,
    @Ctx() context: RequestContext,
  ): Promise<AsyncIterable<IntervalChange>> {
    const { scope } = context.database;
    if (!filter) return this.feed.subscribe(scope, after);
    const condition = (): Selection =>
      select(filter, context.ofNextEvent(EVENT_FILTER_BUDGET).reader(filter.parse));
    return this.feed.subscribe(scope, after, condition);
  }

  @FieldResolver(() => SavedIntervalType, {
    nullable: true,
    description: "The interval after the change. Null once it is deleted.",
  })
  interval(@Root() { after }: IntervalChange): SavedInterval | null {
    return after;
  }

  @FieldResolver(() => String, {
    description: "Pass it as `after`, on any replica, to go on from this event.",
  })
  cursor(@Root() { place }: IntervalChange): string {
    return this.feed.cursorOf(place);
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
    @Ctx() context: RequestContext,
  ): Promise<AsyncIterable<SavedInterval>> {
    return this.watcher.watch(context.store, id, every);
  }
}
