import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, Info, Query, Resolver } from "type-graphql";
import type { DateDiff } from "../../diff/date-diff";
import { diffEach, diffInputs } from "../../diff/diff";
import { planDiff } from "../../diff/options";
import type { TimediffError } from "../../base/errors";
import { optionalZone } from "../../time/zones/lookup";
import { Calculation } from "../calculation";
import type { RequestContext } from "../context";
import { DateDiffType } from "./date-diff.type";
import { DiffArgs, DiffInArgs, DiffsArgs } from "./diff.input";
import { COSTS } from "../../base/costs";

@Resolver()
export class DiffResolver {
  @Query(() => DateDiffType, {
    description:
      "How long it is from one time to another. Select the fields you need; only those are computed.",
  })
  @Calculation()
  diff(@Args(() => DiffArgs) args: DiffArgs, @Ctx() context: RequestContext): DateDiff {
    return diffInputs(
      args.start,
      args.end,
      optionalZone(args.timeZone),
      planDiff(args),
      context.reader(args.parse),
    );
  }

  @Query(() => DateDiffType, {
    description: "The length in one unit, with all that is left over in `nanoseconds`.",
  })
  @Calculation()
  diffIn(@Args(() => DiffInArgs) args: DiffInArgs, @Ctx() context: RequestContext): DateDiff {
    return this.diff({ ...args, units: [args.unit, "NANOSECONDS"], running: true }, context);
  }

  @Query(() => [DateDiffType], {
    nullable: "items",
    description:
      "Many diffs at once. A bad pair is null, with an error at its path, and the others still answer.",
  })
  @Calculation()
  diffs(
    @Args(() => DiffsArgs) args: DiffsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): (DateDiff | TimediffError)[] {
    context.budget.spendOnList(args.pairs.length, info, COSTS.pair, args.round ? COSTS.roundingFactor : 1);
    return diffEach(args.pairs, optionalZone(args.timeZone), planDiff(args), context.reader(args.parse));
  }
}
