import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, FieldResolver, Float, Info, Int, Query, Resolver, Root } from "type-graphql";
import { sql } from "../../database/sql";
import type { ExactDuration } from "../../diff/exact-duration";
import { startingIn } from "../../intervals/filter";
import { readRange } from "../../parse/ranges/range";
import { type Bucket, type BucketGroup, Buckets } from "../../reports/buckets";
import { Report } from "../../reports/report";
import { TOTALS, UNION, groupsBy } from "../../reports/series";
import { calendarOf } from "../../schedules/working/schedule";
import { COSTS } from "../../base/costs";
import { badInput } from "../../base/errors";
import { estimatePeriods, tile } from "../../time/period";
import { checkStep, stepAt } from "../../time/steps";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { Plans, planSelection } from "./planning";
import { BucketsArgs, GroupArgs, exclusionsOf, selectionOf } from "./report.input";
import { BucketGroupType, ExactDurationType, IntervalBucketType } from "./stats.type";

const COVERAGE =
  "`covered` over the length of the whole period, time still to come included. With a schedule, over its working time. " +
  "Null where that is none, and with `byStart`.";

/** What the fields of a bucket's group can add to the plan. */
interface GroupsPlan {
  addUnions(): void;
}

@Resolver(() => IntervalBucketType)
export class BucketsResolver {
  @Query(() => [IntervalBucketType], {
    description:
      "Saved time per calendar period, each interval cut at the period's edges. Empty periods are listed too. Open intervals count up to now.",
  })
  async intervalBuckets(
    @Args(() => BucketsArgs) args: BucketsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Bucket[]> {
    const { by, schedule, byStart } = args;
    if (byStart && schedule)
      throw badInput("byStart counts each interval whole, so it takes no schedule.", "schedule");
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
    const [selection, except] = [selectionOf(args, context), exclusionsOf(args, context)];
    const scope = byStart
      ? { selection: { ...selection, where: sql`${selection.where} AND ${startingIn(whole)}` }, except }
      : { selection, during: whole, working, except };
    const report = new Report(context.database, reader.withoutLayout(), scope);
    return planSelection(new Buckets(report, periods, byStart), info).run(range.zone);
  }

  @FieldResolver(() => Int, {
    description: "How many intervals overlap the period, or with `byStart` start in it.",
  })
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

  @FieldResolver(() => Float, { nullable: true, description: COVERAGE })
  @Plans((plan: Buckets) => plan.add(UNION))
  coverage(@Root() bucket: Bucket): number | null {
    return bucket.coverage(UNION);
  }

  @FieldResolver(() => [BucketGroupType], {
    description: "Those of the whole range's largest groups that have time in this period, largest first.",
  })
  @Plans((plan: Buckets, args: GroupArgs): GroupsPlan => {
    const { sums, unions } = groupsBy(args);
    plan.add(sums);
    return { addUnions: () => plan.add(unions) };
  })
  groups(
    @Root() bucket: Bucket,
    @Args(() => GroupArgs) args: GroupArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): BucketGroup[] {
    const groups = bucket.groups(groupsBy(args));
    context.budget.spendOnList(groups.length, info);
    return groups;
  }
}

@Resolver(() => BucketGroupType)
export class BucketGroupResolver {
  @FieldResolver(() => ExactDurationType, {
    description: "The same as `sum`, with time inside several intervals counted once.",
  })
  @Plans((plan: GroupsPlan) => plan.addUnions())
  covered(@Root() { bucket, unions, key }: BucketGroup): ExactDuration {
    return bucket.total(unions, key).sum;
  }

  @FieldResolver(() => Float, { nullable: true, description: COVERAGE })
  @Plans((plan: GroupsPlan) => plan.addUnions())
  coverage(@Root() { bucket, unions, key }: BucketGroup): number | null {
    return bucket.coverage(unions, key);
  }
}
