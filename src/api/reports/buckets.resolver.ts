import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, FieldResolver, Info, Int, Query, Resolver, Root } from "type-graphql";
import type { Database } from "../../database/database";
import type { ExactDuration } from "../../diff/exact-duration";
import { readRange } from "../../parse/ranges/range";
import { type Bucket, type BucketTotal, Buckets } from "../../reports/buckets";
import { Report } from "../../reports/report";
import { TOTALS, UNION, groupsBy } from "../../reports/series";
import { calendarOf } from "../../schedules/working/schedule";
import { COSTS } from "../../time/costs";
import { estimatePeriods, tile } from "../../time/period";
import { checkStep, stepAt } from "../../time/steps";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { Plans, planSelection } from "./planning";
import { BucketsArgs, GroupArgs, selectionOf } from "./report.input";
import { BucketGroupType, ExactDurationType, IntervalBucketType } from "./stats.type";

@Resolver(() => IntervalBucketType)
export class BucketsResolver {
  constructor(private readonly database: Database) {}

  @Query(() => [IntervalBucketType], {
    description:
      "Saved time per calendar period, each interval cut at the period's edges. Empty periods are listed too. Open intervals count up to now.",
  })
  async intervalBuckets(
    @Args(() => BucketsArgs) args: BucketsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Bucket[]> {
    const { by, schedule } = args;
    const { budget } = context;
    const reader = context.reader(args.parse);
    const range = readRange(args.during, optionalZone(args.timeZone), reader, "during");
    const step = checkStep(by, args.step);
    budget.spend(COSTS.scan);
    budget.spendOnList(estimatePeriods(by, range, step), info, COSTS.bucket + (by === "HOUR" ? step - 1 : 0));
    const periods = tile(range, (instant) =>
      stepAt(by, step, instant, range.zone, reader.conventions.weekStart),
    );
    const whole = { start: periods[0]!.start, end: periods.at(-1)!.end };
    const working = schedule ? calendarOf(schedule, range.zone, reader).periodsIn(whole, budget) : undefined;
    const report = new Report(
      this.database,
      selectionOf(args, context),
      reader.withoutLayout(),
      whole,
      working,
    );
    return planSelection(new Buckets(report, periods), info).run(range.zone);
  }

  @FieldResolver(() => Int, { description: "How many intervals overlap the period." })
  @Plans((plan: Buckets) => plan.add(TOTALS))
  count(@Root() bucket: Bucket): number {
    return bucket.total(TOTALS).count;
  }

  @FieldResolver(() => ExactDurationType, { description: "The time that they spend inside it, added up." })
  @Plans((plan: Buckets) => plan.add(TOTALS))
  sum(@Root() bucket: Bucket): ExactDuration {
    return bucket.total(TOTALS).sum;
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The same, with time inside several intervals counted once.",
  })
  @Plans((plan: Buckets) => plan.add(UNION))
  covered(@Root() bucket: Bucket): ExactDuration {
    return bucket.total(UNION).sum;
  }

  @FieldResolver(() => [BucketGroupType], {
    description: "Those of the whole range's largest groups that have time in this period, largest first.",
  })
  @Plans((plan: Buckets, args: GroupArgs) => plan.add(groupsBy(args)))
  groups(
    @Root() bucket: Bucket,
    @Args(() => GroupArgs) args: GroupArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): BucketTotal[] {
    const groups = bucket.groups(groupsBy(args));
    context.budget.spendOnList(groups.length, info);
    return groups;
  }
}
