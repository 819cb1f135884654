import { Arg, Args, Ctx, FieldResolver, Float, Resolver, Root } from "type-graphql";
import type { ExactDuration } from "../../diff/exact-duration";
import type { Unit } from "../../diff/units";
import { UnitEnum } from "../common/enums";
import { TextArgs } from "../common/text.input";
import type { RequestContext } from "../context";
import { ExactDurationType } from "./stats.type";
import { Cost } from "../cost";

@Resolver(() => ExactDurationType)
export class ExactDurationResolver {
  @FieldResolver(() => Float, { description: "The length in one unit, with its fraction." })
  @Cost(2)
  total(
    @Root() duration: ExactDuration,
    @Arg("unit", () => UnitEnum, {
      description: "WEEKS or smaller. Months and longer are refused, as they need a calendar.",
    })
    unit: Unit,
  ): number {
    return duration.total(unit);
  }

  @FieldResolver(() => String, { description: "In words: `2 days, 3 hours`." })
  @Cost(10)
  text(
    @Root() duration: ExactDuration,
    @Args(() => TextArgs) args: TextArgs,
    @Arg("largestUnit", () => UnitEnum, {
      defaultValue: "DAYS",
      description: "WEEKS or smaller. HOURS gives `51 hours`.",
    })
    largestUnit: Unit,
    @Ctx() context: RequestContext,
  ): string {
    return duration.text({ ...args, largestUnit }, context.budget);
  }
}
