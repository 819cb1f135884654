import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Float, Info, Int, Resolver, Root } from "type-graphql";
import type { DateDiff } from "../../diff/date-diff";
import type { Unit } from "../../diff/units";
import { UnitEnum } from "../common/enums";
import { DurationInputScalar } from "../common/scalars";
import { LocaleArgs, TextArgs } from "../common/text.input";
import type { ExactDuration } from "../../diff/exact-duration";
import type { RequestContext } from "../context";
import { ExactDurationType } from "../reports/stats.type";
import { type GivenSchedule, ScheduleArg, sameEachTime } from "../working/schedule.input";
import { DateDiffType } from "./date-diff.type";
import { BusinessDaysArgs } from "./diff.input";
import { Cost } from "../cost";

@Resolver(() => DateDiffType)
export class DateDiffResolver {
  @FieldResolver(() => String, {
    description: "The running breakdown in words: `1 year, 6 months, 2 weeks`.",
  })
  @Cost(10)
  text(@Root() diff: DateDiff, @Args(() => TextArgs) args: TextArgs): string {
    return diff.text(args);
  }

  @FieldResolver(() => String, {
    description: "The end as seen from the start, by the largest part: `in 3 days`, `2 hours ago`.",
  })
  @Cost(4)
  relative(@Root() diff: DateDiff, @Args(() => LocaleArgs) args: LocaleArgs): string {
    return diff.relative(args);
  }

  @FieldResolver(() => Float, {
    description: "The whole length in one unit, with its fraction. It ignores `round`.",
  })
  @Cost(2)
  total(
    @Root() diff: DateDiff,
    @Arg("unit", () => UnitEnum, { description: "The unit to measure in." }) unit: Unit,
  ): number {
    return diff.total(unit);
  }

  @FieldResolver(() => Int, {
    description:
      "Working dates from the start's up to, and not including, the end's. Negative when counted backwards.",
  })
  @Cost(3)
  businessDays(@Root() diff: DateDiff, @Args(() => BusinessDaysArgs) args: BusinessDaysArgs): number {
    return diff.businessDays(args);
  }

  @FieldResolver(() => ExactDurationType, {
    description: "The part of it that is within working hours. Negative when it runs backwards.",
  })
  workingTime(
    @Root() diff: DateDiff,
    @ScheduleArg schedule: GivenSchedule,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): ExactDuration {
    return diff.workingTime(sameEachTime(schedule, context, info));
  }

  @FieldResolver(() => Boolean, {
    description: "Whether the two times are at most this far apart, in either order.",
  })
  @Cost(5)
  within(
    @Root() diff: DateDiff,
    @Arg("tolerance", () => DurationInputScalar, { description: "A length, counted from the earlier time." })
    tolerance: string,
  ): boolean {
    return diff.within(tolerance);
  }
}
