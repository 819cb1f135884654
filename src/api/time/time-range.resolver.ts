import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Info, Resolver, Root } from "type-graphql";
import type { DateDiff } from "../../diff/date-diff";
import type { RangeView } from "../../diff/moment";
import type { TimeInput } from "../../parse/options";
import { estimatePeriods } from "../../time/period";
import { RangeInputScalar, TimeInputScalar } from "../common/scalars";
import type { RequestContext } from "../context";
import { DateDiffType } from "../diff/date-diff.type";
import { BreakdownArgs } from "../diff/diff.input";
import { TimeRangeType } from "./time-range.type";
import { PeriodArgs } from "./time.input";
import { type GivenSchedule, ScheduleArg, sameEachTime } from "../working/schedule.input";
import { Cost } from "../cost";

@Resolver(() => TimeRangeType)
export class TimeRangeResolver {
  @FieldResolver(() => DateDiffType, { description: "How long the range is." })
  @Cost(3)
  diff(@Root() range: RangeView, @Args(() => BreakdownArgs) args: BreakdownArgs): DateDiff {
    return range.diff(args);
  }

  @FieldResolver(() => Boolean, {
    description: "Whether a time is at or after the start, and before the end.",
  })
  @Cost(2)
  contains(
    @Root() range: RangeView,
    @Arg("time", () => TimeInputScalar, { description: "The time, read in the range's zone." })
    time: TimeInput,
  ): boolean {
    return range.containsTime(time);
  }

  @FieldResolver(() => Boolean, {
    description: "Whether each range starts before the other ends. Ranges that only touch do not overlap.",
  })
  @Cost(4)
  overlaps(
    @Root() range: RangeView,
    @Arg("range", () => RangeInputScalar, { description: "The other range, read in this one's zone." })
    other: string,
  ): boolean {
    return range.overlapsRange(other);
  }

  @FieldResolver(() => [TimeRangeType], {
    description:
      "Every whole period that the range touches, up to 10,000. A day that the zone skipped is not listed.",
  })
  periods(
    @Root() range: RangeView,
    @Args(() => PeriodArgs) { of, weekStart }: PeriodArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): RangeView[] {
    // A range that starts inside a period touches one more than its length suggests.
    context.budget.spendOnList(estimatePeriods(of, range) + 1, info);
    return range.periods({ of, weekStart });
  }

  @FieldResolver(() => [TimeRangeType], {
    description: "The stretches of working time in it, merged and cut to the range, up to 10,000.",
  })
  workingPeriods(
    @Root() range: RangeView,
    @ScheduleArg schedule: GivenSchedule,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): RangeView[] {
    const periods = range.workingPeriods(sameEachTime(schedule, context, info));
    context.budget.spendOnList(periods.length, info);
    return periods;
  }
}
