import type { GraphQLResolveInfo } from "graphql";
import { Args, ArgsType, Ctx, Field, FieldResolver, Info, Resolver, Root } from "type-graphql";
import { ExactDuration } from "../../diff/exact-duration";
import { Counter } from "../../intervals/counting";
import { readExclusions } from "../../intervals/filters/exclusions";
import { select, selectTarget } from "../../intervals/filters/filter";
import type { SavedInterval } from "../../intervals/interval";
import { type PauseLoader, limitLoader, pauseLoader } from "../../intervals/pauses";
import { readExactLength, readWorkingLength } from "../../parse/lengths/length";
import type { TimeInput } from "../../parse/options";
import { calendarOf } from "../../schedules/working/schedule";
import type { Instant } from "../../time/instant";
import { zoneNamed } from "../../time/zones/lookup";
import { DurationInputScalar, InstantScalar } from "../common/scalars";
import type { RequestContext } from "../context";
import { Cost } from "../cost";
import { ExactDurationType } from "../reports/stats.type";
import { type WorkScheduleInput, sameEachTime } from "../working/schedule.input";
import {
  ExceptField,
  type ExclusionInput,
  IntervalScheduleField,
  TargetField,
  type TargetInput,
} from "./filter.input";
import { AsOfField } from "./interval.input";
import { nowFor } from "./saved-interval.resolver";
import { SavedIntervalType } from "./saved-interval.type";

@ArgsType()
class ClockArgs {
  @IntervalScheduleField schedule?: WorkScheduleInput | null;

  @ExceptField except?: ExclusionInput[] | null;
}

@ArgsType()
class CountedArgs extends ClockArgs {
  @AsOfField asOf?: TimeInput | null;
}

@ArgsType()
class DueArgs extends ClockArgs {
  @Field(() => DurationInputScalar, {
    description: "How much. With a schedule, in hours or smaller units. With none, a day is 24 hours.",
  })
  duration!: string;
}

@ArgsType()
class TargetArgs {
  @TargetField target!: TargetInput;
}

@ArgsType()
class TimeLeftArgs extends TargetArgs {
  @AsOfField asOf?: TimeInput | null;
}

/** An interval's limit and its clock. Null where it has no limit. */
type Timing = (interval: SavedInterval) => Promise<{ limit: bigint; counter: Counter } | null>;

function timingUnder(given: TargetInput, context: RequestContext): Timing {
  const { database, budget } = context;
  const target = selectTarget(given, context.reader());
  const { schedule, except, reader } = target;
  const [limitOf, pauses] = [limitLoader(database, target), except && pauseLoader(database, except, budget)];
  return async (interval) => {
    const limit = await limitOf(interval);
    if (limit === null) return null;
    const calendar = schedule && calendarOf(schedule, zoneNamed(interval.timeZone), reader);
    return { limit, counter: new Counter(interval, calendar, pauses, budget) };
  };
}

/** One serves a field across a whole list, for each now that is asked about. */
function timingFor(
  target: TargetInput,
  now: Instant,
  context: RequestContext,
  info: GraphQLResolveInfo,
): Timing {
  const byNow = context.once(info.fieldNodes, () => new Map<bigint, Timing>());
  if (!byNow.has(now.epochNanos)) byNow.set(now.epochNanos, timingUnder(target, context.at(now)));
  return byNow.get(now.epochNanos)!;
}

@Resolver(() => SavedIntervalType)
export class CountedResolver {
  @FieldResolver(() => ExactDurationType, {
    description:
      "Its time so far, inside the schedule and outside the exclusions. Zero for an interval that an exclusion picks.",
  })
  @Cost(3)
  async counted(
    @Root() interval: SavedInterval,
    @Args(() => CountedArgs) args: CountedArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<ExactDuration> {
    const now = nowFor(interval, args, context);
    return new ExactDuration(await this.counterFor(interval, args, context, info).countedAt(now));
  }

  @FieldResolver(() => InstantScalar, {
    nullable: true,
    description:
      "When that much will have counted from its start, whatever its own end. Null while an open exclusion keeps that from being reached.",
  })
  @Cost(3)
  dueAfter(
    @Root() interval: SavedInterval,
    @Args(() => DueArgs) args: DueArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Instant | null> {
    // The first refuses days, and the second a negative length.
    if (args.schedule) readWorkingLength(args.duration, context.budget, "duration");
    const length = readExactLength(args.duration, context.budget, "duration");
    return this.counterFor(interval, args, context, info).dueAfter(length);
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description:
      "Its limit less what has counted, so negative once it is over. Null where no limit matches it, or an exclusion picks it.",
  })
  @Cost(5)
  async timeLeft(
    @Root() interval: SavedInterval,
    @Args(() => TimeLeftArgs) args: TimeLeftArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<ExactDuration | null> {
    const now = nowFor(interval, args, context);
    const timing = await timingFor(args.target, now, context, info)(interval);
    return timing && new ExactDuration(timing.limit - (await timing.counter.countedAt(now)));
  }

  @FieldResolver(() => InstantScalar, {
    nullable: true,
    description:
      "`dueAfter` its limit. Null where it has none, and while an open exclusion keeps the limit from being reached.",
  })
  @Cost(5)
  async due(
    @Root() interval: SavedInterval,
    @Args(() => TargetArgs) { target }: TargetArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Instant | null> {
    const timing = await timingFor(target, context.now(), context, info)(interval);
    return timing && timing.counter.dueAfter(timing.limit);
  }

  private counterFor(
    interval: SavedInterval,
    { schedule, except }: ClockArgs,
    context: RequestContext,
    info: GraphQLResolveInfo,
  ): Counter {
    const zone = zoneNamed(interval.timeZone);
    const calendar = schedule
      ? calendarOf(sameEachTime(schedule, context, info), zone, context.reader())
      : undefined;
    // One loader serves a field across a whole list.
    const loader = context.once(info.fieldNodes, () => this.loaderOf(except, context));
    return new Counter(interval, calendar, loader, context.budget);
  }

  private loaderOf(given: ClockArgs["except"], context: RequestContext): PauseLoader | undefined {
    const except = readExclusions(
      given,
      (filter) => select(filter, context.reader(filter.parse)),
      context.budget,
    );
    return except && pauseLoader(context.database, except, context.budget);
  }
}
