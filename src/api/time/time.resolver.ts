import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, Info, Query, Resolver } from "type-graphql";
import { mentionsIn, momentOf, rangeOf, repeatsOf } from "../../diff/lookups";
import type { TimeMention } from "../../parse/prose/find-times";
import { zoneNameAt } from "../../time/zones/at-place";
import { searchZoneNames } from "../../time/zones/names";

import { zoneRules } from "../../time/zones/rules";
import type { ZoneRules } from "../../time/zones/zone";
import { Calculation } from "../calculation";
import type { RequestContext } from "../context";
import { MomentType } from "./moment.type";
import { TimeMentionType, TimeRangeType } from "./time-range.type";
import { FindTimesArgs, OccurrencesArgs, PlaceArgs, RangeArgs, TimeArgs } from "./time.input";
import type { MomentView, RangeView } from "../../diff/moment";
import { ZoneRulesType } from "./zone-rules.type";
import { COSTS } from "../../base/costs";

@Resolver()
export class TimeResolver {
  @Query(() => MomentType, {
    description: "Reads one time, so that you can see how it is understood, format it or count on from it.",
  })
  @Calculation()
  time(@Args(() => TimeArgs) args: TimeArgs, @Ctx() context: RequestContext): MomentView {
    return momentOf(args, context.reader(args.parse));
  }

  @Query(() => TimeRangeType, { description: "Reads one range, such as `last quarter` or `2024-01-01/P1M`." })
  @Calculation()
  range(@Args(() => RangeArgs) args: RangeArgs, @Ctx() context: RequestContext): RangeView {
    return rangeOf(args, context.reader(args.parse));
  }

  @Query(() => [TimeMentionType], {
    description:
      "Lists the times and ranges in a text, in order. Impossible and ambiguous ones are left out.",
  })
  @Calculation()
  findTimes(
    @Args(() => FindTimesArgs) args: FindTimesArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): TimeMention[] {
    const mentions = mentionsIn(args, context.reader(args.parse));
    context.budget.spendOnList(mentions.length, info);
    return mentions;
  }

  @Query(() => [TimeRangeType], {
    description:
      "The repeats that start inside a range, up to 10,000. A fixed time of day comes once in a repeated hour, and moves later in a skipped one.",
  })
  @Calculation()
  occurrences(
    @Args(() => OccurrencesArgs) args: OccurrencesArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): RangeView[] {
    const found = repeatsOf(args, context.reader(args.parse));
    context.budget.spendOnList(found.length, info);
    return found;
  }

  @Query(() => [String], { description: "The IANA zones under their current names, in order." })
  @Calculation()
  timeZones(
    @Arg("search", () => String, {
      nullable: true,
      description: "Part of a name, in any letter case: `new york`.",
    })
    search: string | null | undefined,
    @Ctx() context: RequestContext,
  ): string[] {
    context.budget.spend(COSTS.zoneSearch(search?.length ?? 0));
    return searchZoneNames(search ?? "");
  }

  @Query(() => String, {
    description: "The zone at a place. Close to a border it can give the neighbouring zone.",
  })
  @Calculation()
  timeZoneAt(@Args(() => PlaceArgs) { latitude, longitude }: PlaceArgs): string {
    return zoneNameAt(latitude, longitude);
  }

  @Query(() => ZoneRulesType, {
    description: "The edition of IANA's zone rules that every offset comes from.",
  })
  @Calculation()
  zoneRules(): ZoneRules {
    return zoneRules();
  }
}
