import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, FieldResolver, Info, Int, Query, Resolver, Root } from "type-graphql";
import type { Database } from "../../database/database";
import type { ExactDuration } from "../../diff/exact-duration";
import { readRange } from "../../parse/ranges/range";
import { type Bucket, type BucketTotal, Buckets } from "../../reports/buckets";
import { Report } from "../../reports/report";
import { calendarOf } from "../../schedules/working/schedule";
import { COSTS } from "../../time/costs";
import { estimatePeriods, tile } from "../../time/period";
import { checkStep, stepAt } from "../../time/steps";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { BucketsArgs, GroupArgs, selectionOf } from "./report.input";
import { BucketGroupType, ExactDurationType, IntervalBucketType } from "./stats.type";

@Resolver(() => IntervalBucketType)
export class BucketsResolver {
  constructor(private readonly database: Database) {}

  @Query(() => [IntervalBucketType], {
    description:
      "Saved time per calendar period, each interval cut at the period's edges. Empty periods are listed too. Open intervals count up to now.",
  })
  intervalBuckets(
    @Args(() => BucketsArgs) args: BucketsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Bucket[] {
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
    return new Buckets(
      new Report(this.database, selectionOf(args, context), reader.withoutLayout(), whole, working),
      periods,
    ).list(range.zone);
  }

  @FieldResolver(() => Int, { description: "How many intervals overlap the period." })
  async count(@Root() bucket: Bucket): Promise<number> {
    return (await bucket.total()).count;
  }

  @FieldResolver(() => ExactDurationType, { description: "The time that they spend inside it, added up." })
  async sum(@Root() bucket: Bucket): Promise<ExactDuration> {
    return (await bucket.total()).sum;
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The same, with time inside several intervals counted once.",
  })
  covered(@Root() bucket: Bucket): Promise<ExactDuration> {
    return bucket.covered();
  }

  @FieldResolver(() => [BucketGroupType], {
    description: "Those of the whole range's largest groups that have time in this period, largest first.",
  })
  async groups(
    @Root() bucket: Bucket,
    @Args(() => GroupArgs) args: GroupArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<BucketTotal[]> {
    const groups = await bucket.groups(args, args.first);
    context.budget.spendOnList(groups.length, info);
    return groups;
  }
}
