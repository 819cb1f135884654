/** `intervalBuckets`, which is deprecated. Its buckets are a report's periods, and their groups are the periods of its groups. */
import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, FieldResolver, Float, Info, Int, Query, Resolver, Root } from "type-graphql";
import { badInput } from "../../base/errors";
import type { ExactDuration } from "../../diff/exact-duration";
import { byKey } from "../../intervals/rules";
import { readRange } from "../../parse/ranges/range";
import type { GroupKey } from "../../reports/grouping";
import { COUNT, SUM } from "../../reports/measures";
import { Plan } from "../../reports/plan";
import * as ask from "../../reports/questions";
import { Report } from "../../reports/report";
import { runPlan } from "../../reports/run-plan";
import type { IntervalStats } from "../../reports/stats";
import { calendarOf } from "../../schedules/working/schedule";
import { checkStep, stepAt } from "../../time/steps";
import { optionalZone } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { Asks, Plans, planSelection } from "./planning";
import { BucketsArgs, GroupArgs, intervalsOf } from "./report.input";
import { BucketGroupType, ExactDurationType, IntervalBucketType } from "./stats.type";

const COVERAGE =
  "`covered` over the length of the whole period, time still to come included. With a schedule, over its working time. " +
  "Null where that is none, and with `byStart`.";

/** The plan of the buckets, with a way to that of their groups. */
type BucketsPlan = Pick<Plan, "report" | "add"> & { inGroups(args: GroupArgs): Plan };

interface BucketGroup {
  readonly key: GroupKey;
  readonly stats: IntervalStats;
  readonly count: number;
  readonly sum: ExactDuration;
}

interface Bucket extends IntervalBucketType {
  readonly stats: IntervalStats;
  groupsBy(args: GroupArgs): BucketGroup[];
}

const totalsOf = (key: GroupKey, stats: IntervalStats): BucketGroup => ({
  key,
  stats,
  count: stats.answer(ask.count),
  sum: stats.answer(ask.sum, { mode: "EXPAND" })!,
});

function bySumThenKey(a: BucketGroup, b: BucketGroup): number {
  if (a.sum.nanoseconds !== b.sum.nanoseconds) return a.sum.nanoseconds > b.sum.nanoseconds ? -1 : 1;
  if (a.key === null || b.key === null) return a.key === null ? 1 : -1;
  return byKey({ key: a.key, value: "" }, { key: b.key, value: "" });
}

/** Its range is widened to whole periods. */
function reportOf(args: BucketsArgs, context: RequestContext): Report {
  const { by, schedule, byStart } = args;
  if (byStart && schedule)
    throw badInput("byStart counts each interval whole, so it takes no schedule.", "schedule");
  const reader = context.reader(args.parse);
  const { start, end, zone } = readRange(args.during, optionalZone(args.timeZone), reader, "during");
  const [first, last] = [start, start.isBefore(end) ? end.plusNanos(-1n) : end].map((instant) =>
    stepAt(by, checkStep(by, args.step), instant, zone, reader.conventions.weekStart),
  );
  return new Report({
    ...intervalsOf(args, context),
    ...{ reader: reader.withoutLayout(), zone, isByStart: byStart },
    during: { start: first!.start, end: last!.end },
    calendar: schedule ? calendarOf(schedule, zone, reader) : undefined,
  });
}

@Resolver(() => IntervalBucketType)
export class BucketsResolver {
  @Query(() => [IntervalBucketType], {
    description:
      "Saved time per calendar period, each interval cut at the period's edges. Empty periods are listed too. Open intervals count up to now.",
    deprecationReason:
      "Use `periods` in `intervalStats`, which has every figure and cuts periods to `during`.",
  })
  async intervalBuckets(
    @Args(() => BucketsArgs) args: BucketsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Bucket[]> {
    const whole = new Plan({ report: reportOf(args, context), groupings: [] });
    const buckets = whole.inPeriods(args);
    const { periods } = buckets.shape;
    context.budget.spendOnList(periods![0]!.length, info, 0);
    const inGroups = (groups: GroupArgs): Plan =>
      whole.inGroups({ ...groups, skip: 0 }).inPeriods(args, periods);
    planSelection<BucketsPlan>(
      { report: whole.report, add: (measures) => buckets.add(measures), inGroups },
      info,
    );
    const stats = await runPlan(whole, context.database);
    return stats.periods(args).map(({ key, range, stats: inPeriod }, index) => ({
      ...{ key, start: range.start, end: range.end, stats: inPeriod },
      groupsBy: (groups) =>
        stats
          .groups({ ...groups, skip: 0 })
          .map((group) => totalsOf(group.key, group.stats.in(periods![0]![index]!, args))),
    }));
  }

  @FieldResolver(() => Int, {
    description: "How many intervals overlap the period, or with `byStart` start in it.",
  })
  @Asks(ask.count)
  count(@Root() { stats }: Bucket): number {
    return stats.answer(ask.count);
  }

  @FieldResolver(() => ExactDurationType, { description: "The time that they spend inside it, added up." })
  @Asks(ask.sum)
  sum(@Root() { stats }: Bucket): ExactDuration | null {
    return stats.answer(ask.sum, { mode: "EXPAND" });
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The same, with time inside several intervals counted once.",
  })
  @Asks(ask.covered)
  covered(@Root() { stats }: Bucket): ExactDuration | null {
    return stats.answer(ask.covered);
  }

  @FieldResolver(() => Float, { nullable: true, description: COVERAGE })
  @Asks(ask.coverage)
  coverage(@Root() { stats }: Bucket): number | null {
    return stats.answer(ask.coverage);
  }

  @FieldResolver(() => [BucketGroupType], {
    description: "Those of the whole range's largest groups that have time in this period, largest first.",
  })
  @Plans((plan: BucketsPlan, args: GroupArgs) => plan.inGroups(args).add({ totals: [COUNT, SUM] }))
  groups(
    @Root() bucket: Bucket,
    @Args(() => GroupArgs) args: GroupArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): BucketGroup[] {
    const groups = bucket.groupsBy(args).filter(({ sum }) => sum.nanoseconds > 0n);
    context.budget.spendOnList(groups.length, info);
    return groups.sort(bySumThenKey);
  }
}

@Resolver(() => BucketGroupType)
export class BucketGroupResolver {
  @FieldResolver(() => ExactDurationType, {
    description: "The same as `sum`, with time inside several intervals counted once.",
  })
  @Asks(ask.covered)
  covered(@Root() { stats }: BucketGroup): ExactDuration | null {
    return stats.answer(ask.covered);
  }

  @FieldResolver(() => Float, { nullable: true, description: COVERAGE })
  @Asks(ask.coverage)
  coverage(@Root() { stats }: BucketGroup): number | null {
    return stats.answer(ask.coverage);
  }
}
