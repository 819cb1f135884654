import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Float, Info, Int, Query, Resolver, Root } from "type-graphql";
import type { ExactDuration } from "../../diff/exact-duration";
import type { RangeView } from "../../diff/moment";
import { readRange } from "../../parse/ranges/range";
import { Plan } from "../../reports/plan";
import * as ask from "../../reports/questions";
import { Report } from "../../reports/report";
import { runPlan } from "../../reports/run-plan";
import type { IntervalGroup, IntervalPeriod, IntervalStats } from "../../reports/stats";
import { calendarOf } from "../../schedules/working/schedule";
import { COSTS } from "../../base/costs";
import { badInput } from "../../base/errors";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { TimeRangeType } from "../time/time-range.type";
import { Asks, Plans, planSelection } from "./planning";
import { IntervalFilterInput } from "../intervals/filter.input";
import {
  AmountArgs,
  GapArgs,
  PeriodArgs,
  GroupPageArgs,
  GroupingArgs,
  StatsArgs,
  SumArgs,
  intervalsOf,
} from "./report.input";
import {
  AmountType,
  ExactDurationType,
  IntervalGroupType,
  IntervalPeriodType,
  IntervalStatsType,
  PeakType,
} from "./stats.type";

type Measured = ExactDuration | null;

@Resolver(() => IntervalStatsType)
export class StatsResolver {
  @Query(() => IntervalStatsType, {
    description: "Totals over the matching intervals. Postgres computes only those that are selected.",
  })
  async intervalStats(
    @Args(() => StatsArgs) args: StatsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<IntervalStats> {
    const { filter, schedule } = args;
    context.budget.spend(COSTS.scan);
    const reader = context.reader(args.parse ?? filter?.parse);
    const during =
      args.during == null
        ? undefined
        : readRange(args.during, optionalZone(args.timeZone ?? filter?.timeZone), reader, "during");
    if (schedule && !during)
      throw badInput("schedule needs during: the range in which to count working time.", "during");
    const calendar = schedule ? calendarOf(schedule, during!.zone, reader) : undefined;
    const intervals = intervalsOf(args, context);
    const zone = during?.zone ?? intervals.zone;
    const report = new Report({ ...intervals, reader: reader.withoutLayout(), zone, during, calendar });
    return runPlan(planSelection(new Plan({ report, groupings: [] }), info), context.database);
  }

  @FieldResolver(() => Int, { description: "How many intervals match." })
  @Asks(ask.count)
  count(@Root() stats: IntervalStats): number {
    return stats.answer(ask.count);
  }

  @FieldResolver(() => ExactDurationType, {
    description: "Their lengths added up. Time inside several counts several times.",
  })
  @Asks(ask.sum)
  sum(@Root() stats: IntervalStats, @Args(() => SumArgs) args: SumArgs): Measured {
    return stats.answer(ask.sum, args);
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The union: time inside several intervals counts once.",
  })
  @Asks(ask.covered)
  covered(@Root() stats: IntervalStats): Measured {
    return stats.answer(ask.covered);
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The part of `during` that no interval covers. Null without `during`.",
  })
  @Asks(ask.uncovered)
  uncovered(@Root() stats: IntervalStats): Measured {
    return stats.answer(ask.uncovered);
  }

  @FieldResolver(() => Float, {
    nullable: true,
    description:
      "`covered` over the length of `during`, from 0 to 1. Null without `during`, or when that has no length.",
  })
  @Asks(ask.coverage)
  coverage(@Root() stats: IntervalStats): number | null {
    return stats.answer(ask.coverage);
  }

  @FieldResolver(() => PeakType, {
    nullable: true,
    description: "The most intervals at once. Null when none has any length.",
  })
  @Asks(ask.peak)
  peak(@Root() stats: IntervalStats): PeakType | null {
    return stats.answer(ask.peak);
  }

  @FieldResolver(() => [TimeRangeType], {
    description: "Where no interval runs, in order, inside `during` or else inside `span`.",
  })
  @Asks(ask.gaps)
  gaps(
    @Root() stats: IntervalStats,
    @Args(() => GapArgs) args: GapArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): RangeView[] {
    const gaps = stats.answer(ask.gaps, args);
    context.budget.spendOnList(gaps.length, info);
    return gaps.map((bounds) => stats.report.viewOf(bounds));
  }

  @FieldResolver(() => [IntervalGroupType], {
    description:
      "The same totals for each group, by largest sum and then by key. `groups`, `periods` and `where` nest in any order.",
  })
  @Plans((plan: Plan, args: GroupPageArgs) => plan.inGroups(args))
  groups(
    @Root() stats: IntervalStats,
    @Args(() => GroupPageArgs) args: GroupPageArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): IntervalGroup[] {
    const groups = stats.groups(args);
    context.budget.spendOnList(groups.length, info);
    return groups;
  }

  @FieldResolver(() => [IntervalPeriodType], {
    description:
      "The same totals for each calendar period, in the report's zone, even the empty ones. Each is cut to `during`, which it needs. Up to 10,000.",
  })
  @Plans((plan: Plan, args: PeriodArgs) => plan.inPeriods(args))
  periods(
    @Root() stats: IntervalStats,
    @Args(() => PeriodArgs) args: PeriodArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): IntervalPeriod[] {
    const periods = stats.periods(args);
    context.budget.spendOnList(periods.length, info);
    return periods;
  }

  @FieldResolver(() => IntervalStatsType, {
    description: "The same totals for those of these intervals that also match.",
  })
  @Plans((plan: Plan, { filter }: { filter: IntervalFilterInput }) => plan.where(filter))
  where(
    @Root() stats: IntervalStats,
    @Arg("filter", () => IntervalFilterInput, {
      description:
        "It tests whole intervals, and takes `timeZone` and `parse` from the `where` or the report around it, unless it has its own.",
    })
    filter: IntervalFilterInput,
  ): IntervalStats {
    return stats.where(filter);
  }

  @FieldResolver(() => AmountType, {
    description: "Each interval's hours times the number in one of its attributes, added up exactly.",
  })
  @Asks(ask.amount)
  amount(@Root() stats: IntervalStats, @Args(() => AmountArgs) args: AmountArgs): AmountType {
    return stats.answer(ask.amount, args);
  }

  @FieldResolver(() => Int, { description: "How many groups there are, the one with no key included." })
  @Asks(ask.groupCount)
  groupCount(@Root() stats: IntervalStats, @Args(() => GroupingArgs) args: GroupingArgs): number {
    return stats.answer(ask.groupCount, args);
  }

  @FieldResolver(() => [String], { description: "The keys of their attributes, in order." })
  @Asks(ask.attributeKeys)
  attributeKeys(@Root() stats: IntervalStats, @Ctx() context: RequestContext): string[] {
    const keys = stats.answer(ask.attributeKeys);
    context.budget.spend(keys.length * COSTS.listItem);
    return keys;
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The shortest length. Null when none match.",
  })
  @Asks(ask.min)
  min(@Root() stats: IntervalStats): Measured {
    return stats.answer(ask.min);
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The longest length. Null when none match.",
  })
  @Asks(ask.max)
  max(@Root() stats: IntervalStats): Measured {
    return stats.answer(ask.max);
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The average length, cut to the nanosecond. Null when none match.",
  })
  @Asks(ask.mean)
  mean(@Root() stats: IntervalStats): Measured {
    return stats.answer(ask.mean);
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The length at a percentile, by nearest rank. Null when none match.",
  })
  @Asks(ask.percentile)
  percentile(
    @Root() stats: IntervalStats,
    @Arg("p", () => Float, { description: "From 0 to 100. The median is 50." }) p: number,
  ): Measured {
    return stats.answer(ask.percentile, { p });
  }

  @FieldResolver(() => TimeRangeType, {
    nullable: true,
    description: "From the earliest start to the latest end, in the filter's zone. Null when none match.",
  })
  @Asks(ask.span)
  span(@Root() stats: IntervalStats): RangeView | null {
    const bounds = stats.answer(ask.span);
    return bounds && stats.report.viewOf(bounds);
  }
}
