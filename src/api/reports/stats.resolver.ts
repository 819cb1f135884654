import { type FieldNode, type GraphQLResolveInfo, Kind, assertObjectType, getArgumentValues } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Float, Info, Int, Query, Resolver, Root } from "type-graphql";
import type { Database } from "../../database/database";
import type { ExactDuration } from "../../diff/exact-duration";
import { RangeView } from "../../diff/moment";
import { readRange } from "../../parse/ranges/range";
import { Level } from "../../reports/level";
import { Report } from "../../reports/report";
import { type IntervalGroup, IntervalStats, type SumOptions } from "../../reports/stats";
import { calendarOf } from "../../schedules/working/schedule";
import { COSTS } from "../../time/costs";
import { badInput } from "../../time/errors";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { TimeRangeType } from "../time/time-range.type";
import { GapArgs, GroupArgs, StatsArgs, SumArgs, selectionOf } from "./report.input";
import { ExactDurationType, IntervalGroupType, IntervalStatsType, PeakType } from "./stats.type";

/** The sums that are selected right under a list of groups. Others are fetched when they are asked for. */
function sumsSelected({ fieldNodes, parentType, variableValues }: GraphQLResolveInfo): SumOptions[] {
  const within = (nodes: readonly FieldNode[], name: string): FieldNode[] =>
    nodes
      .flatMap((node) => node.selectionSet?.selections ?? [])
      .filter(
        (node): node is FieldNode =>
          node.kind === Kind.FIELD && node.name.value === name && !node.directives?.length,
      );
  const field = assertObjectType(parentType).getFields().sum!;
  return within(within(fieldNodes, "stats"), "sum").map((node) =>
    getArgumentValues(field, node, variableValues),
  );
}

type Measured = Promise<ExactDuration | null>;

@Resolver(() => IntervalStatsType)
export class StatsResolver {
  constructor(private readonly database: Database) {}

  @Query(() => IntervalStatsType, {
    description: "Totals over the matching intervals. Postgres computes only those that are selected.",
  })
  intervalStats(@Args(() => StatsArgs) args: StatsArgs, @Ctx() context: RequestContext): IntervalStats {
    const { filter, schedule } = args;
    context.budget.spend(COSTS.scan);
    const reader = context.reader(args.parse ?? filter?.parse);
    const during =
      args.during == null
        ? undefined
        : readRange(args.during, optionalZone(args.timeZone ?? filter?.timeZone), reader, "during");
    if (schedule && !during)
      throw badInput("schedule needs during: the range in which to count working time.", "during");
    const working = schedule
      ? calendarOf(schedule, during!.zone, reader).periodsIn(during!, context.budget)
      : undefined;
    const selection = selectionOf(args, context);
    return new IntervalStats(
      new Level(
        new Report(
          this.database,
          { ...selection, zone: during?.zone ?? selection.zone },
          reader.withoutLayout(),
          during,
          working,
        ),
      ),
    );
  }

  @FieldResolver(() => Int, { description: "How many intervals match." })
  count(@Root() stats: IntervalStats): Promise<number> {
    return stats.count();
  }

  @FieldResolver(() => ExactDurationType, {
    description: "Their lengths added up. Time inside several counts several times.",
  })
  sum(@Root() stats: IntervalStats, @Args(() => SumArgs) args: SumArgs): Measured {
    return stats.sum(args);
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The union: time inside several intervals counts once.",
  })
  covered(@Root() stats: IntervalStats): Measured {
    return stats.covered();
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The part of `during` that no interval covers. Null without `during`.",
  })
  uncovered(@Root() stats: IntervalStats): Measured {
    return stats.uncovered();
  }

  @FieldResolver(() => Float, {
    nullable: true,
    description:
      "`covered` over the length of `during`, from 0 to 1. Null without `during`, or when that has no length.",
  })
  coverage(@Root() stats: IntervalStats): Promise<number | null> {
    return stats.coverage();
  }

  @FieldResolver(() => PeakType, {
    nullable: true,
    description: "The most intervals at once. Null when none has any length.",
  })
  peak(@Root() stats: IntervalStats): Promise<PeakType | null> {
    return stats.peak();
  }

  @FieldResolver(() => [TimeRangeType], {
    description: "Where no interval runs, in order, inside `during` or else inside `span`.",
  })
  async gaps(
    @Root() stats: IntervalStats,
    @Args(() => GapArgs) { atLeast, first }: GapArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<RangeView[]> {
    const gaps = await stats.gaps(atLeast, first);
    context.budget.spendOnList(gaps.length, info);
    return gaps.map((bounds) => new RangeView(bounds, stats.report.selection.zone, stats.report.reader));
  }

  @FieldResolver(() => [IntervalGroupType], {
    description: "The same totals for each group, by largest sum and then by key. Groups nest.",
  })
  async groups(
    @Root() stats: IntervalStats,
    @Args(() => GroupArgs) args: GroupArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<IntervalGroup[]> {
    const groups = await stats.groups(args, args.first, sumsSelected(info));
    context.budget.spendOnList(groups.length, info);
    return groups;
  }

  @FieldResolver(() => [String], { description: "The keys of their attributes, in order." })
  async attributeKeys(@Root() stats: IntervalStats, @Ctx() context: RequestContext): Promise<string[]> {
    const keys = await stats.attributeKeys();
    context.budget.spend(keys.length * COSTS.listItem);
    return keys;
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The shortest length. Null when none match.",
  })
  min(@Root() stats: IntervalStats): Measured {
    return stats.min();
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The longest length. Null when none match.",
  })
  max(@Root() stats: IntervalStats): Measured {
    return stats.max();
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The average length, cut to the nanosecond. Null when none match.",
  })
  mean(@Root() stats: IntervalStats): Measured {
    return stats.mean();
  }

  @FieldResolver(() => ExactDurationType, {
    nullable: true,
    description: "The length at a percentile, by nearest rank. Null when none match.",
  })
  percentile(
    @Root() stats: IntervalStats,
    @Arg("p", () => Float, { description: "From 0 to 100. The median is 50." }) p: number,
  ): Measured {
    return stats.percentile(p);
  }

  @FieldResolver(() => TimeRangeType, {
    nullable: true,
    description: "From the earliest start to the latest end, in the filter's zone. Null when none match.",
  })
  async span(@Root() stats: IntervalStats): Promise<RangeView | null> {
    const bounds = await stats.span();
    return bounds && new RangeView(bounds, stats.report.selection.zone, stats.report.reader);
  }
}
