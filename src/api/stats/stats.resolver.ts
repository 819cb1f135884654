import { Arg, Args, Ctx, FieldResolver, Float, Int, Query, Resolver, Root } from "type-graphql";
import type { Database } from "../../database/database";
import type { ExactDuration } from "../../diff/exact-duration";
import { select } from "../../intervals/filter";
import { IntervalStats } from "../../intervals/stats/stats";
import { SCAN_COST } from "../budget";
import type { RequestContext } from "../context";
import { FilterArgs } from "../intervals/filter.input";
import { TimeRangeType } from "../time/time-range.type";
import { RangeView } from "../../diff/moment";
import { ExactDurationType, IntervalStatsType } from "./stats.type";

type Measured = Promise<ExactDuration | null>;

@Resolver(() => IntervalStatsType)
export class StatsResolver {
  constructor(private readonly database: Database) {}

  @Query(() => IntervalStatsType, {
    description: "Totals over the matching intervals. Postgres computes only those that are selected.",
  })
  intervalStats(
    @Args(() => FilterArgs) { filter }: FilterArgs,
    @Ctx() context: RequestContext,
  ): IntervalStats {
    context.budget.spend(SCAN_COST);
    return new IntervalStats(this.database, select(filter, context.reader(filter?.parse)));
  }

  @FieldResolver(() => Int, { description: "How many intervals match." })
  count(@Root() stats: IntervalStats): Promise<number> {
    return stats.count();
  }

  @FieldResolver(() => ExactDurationType, {
    description: "Their lengths added up. Time inside several counts several times.",
  })
  sum(@Root() stats: IntervalStats): Measured {
    return stats.sum();
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The union: time inside several intervals counts once.",
  })
  covered(@Root() stats: IntervalStats, @Ctx() context: RequestContext): Measured {
    context.budget.spend(SCAN_COST);
    return stats.covered();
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
    @Ctx() context: RequestContext,
  ): Measured {
    context.budget.spend(SCAN_COST);
    return stats.percentile(p);
  }

  @FieldResolver(() => TimeRangeType, {
    nullable: true,
    description: "From the earliest start to the latest end, in the filter's zone. Null when none match.",
  })
  async span(@Root() stats: IntervalStats, @Ctx() context: RequestContext): Promise<RangeView | null> {
    const bounds = await stats.span();
    return bounds && new RangeView(bounds, stats.selection.zone, context.reader());
  }
}
