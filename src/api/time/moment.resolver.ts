import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Info, Int, Resolver, Root } from "type-graphql";
import type { MomentView, RangeView } from "../../diff/moment";
import { DurationInputScalar } from "../common/scalars";
import type { RequestContext } from "../context";
import { BusinessDaysArgs } from "../diff/diff.input";
import { type GivenSchedule, ScheduleArg, sameEachTime } from "../working/schedule.input";
import { MomentType } from "./moment.type";
import { TimeRangeType } from "./time-range.type";
import { FormatArgs, PeriodArgs } from "./time.input";
import { Cost } from "../cost";

@Resolver(() => MomentType)
export class MomentResolver {
  @FieldResolver(() => String, {
    description:
      "The local time as text. Takes one of `pattern` and `goLayout`; with neither, the locale's own long form.",
  })
  format(@Root() moment: MomentView, @Args(() => FormatArgs) args: FormatArgs): string {
    return moment.format(args);
  }

  @FieldResolver(() => MomentType, {
    description: "So much later. Months are added first, clamping the day; then days; then elapsed time.",
  })
  @Cost(6)
  plus(
    @Root() moment: MomentView,
    @Arg("duration", () => DurationInputScalar, { description: "The length to add. It may be negative." })
    duration: string,
  ): MomentView {
    return moment.plus(duration);
  }

  @FieldResolver(() => TimeRangeType, {
    description: "The day, week, quarter and so on that holds this moment.",
  })
  @Cost(2)
  period(@Root() moment: MomentView, @Args(() => PeriodArgs) args: PeriodArgs): RangeView {
    return moment.period(args);
  }

  @FieldResolver(() => Boolean, {
    description: "Whether work goes on at this moment. At closing time it does not.",
  })
  isWorkingTime(
    @Root() moment: MomentView,
    @ScheduleArg schedule: GivenSchedule,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): boolean {
    return moment.isWorkingTime(sameEachTime(schedule, context, info));
  }

  @FieldResolver(() => MomentType, {
    description:
      "The nearest moment at which that much working time has passed: Friday 17:00, not Monday 09:00. Zero gives the next working moment.",
  })
  plusWorkingTime(
    @Root() moment: MomentView,
    @Arg("duration", () => DurationInputScalar, {
      description: "In hours or smaller units. A negative length goes back.",
    })
    duration: string,
    @ScheduleArg schedule: GivenSchedule,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): MomentView {
    return moment.plusWorkingTime(duration, sameEachTime(schedule, context, info));
  }

  @FieldResolver(() => MomentType, {
    description: "The same time of day, so many working dates on, as Excel's WORKDAY counts them.",
  })
  plusBusinessDays(
    @Root() moment: MomentView,
    @Arg("days", () => Int, { description: "How many. A negative number goes back." }) days: number,
    @Args(() => BusinessDaysArgs) args: BusinessDaysArgs,
  ): MomentView {
    return moment.plusBusinessDays(days, args);
  }
}
