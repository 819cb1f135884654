import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, Info, Query, Resolver } from "type-graphql";
import { occurrencesOf } from "../../schedules/repeats/occurrences";
import { type TimeMention, findTimes } from "../../parse/prose/find-times";
import { readRange } from "../../parse/ranges/range";
import { zoneNameAt } from "../../time/zones/at-place";
import { searchZoneNames } from "../../time/zones/names";
import { optionalZone } from "../../time/zones/lookup";
import { ZONE_RULES, type ZoneRules } from "../../time/zones/rules";
import type { RequestContext } from "../context";
import { MomentType } from "./moment.type";
import { TimeMentionType, TimeRangeType } from "./time-range.type";
import { FindTimesArgs, OccurrencesArgs, PlaceArgs, RangeArgs, TimeArgs } from "./time.input";
import { MomentView, RangeView } from "../../diff/moment";
import { ZoneRulesType } from "./zone-rules.type";

@Resolver()
export class TimeResolver {
  @Query(() => MomentType, {
    description: "Reads one time, so that you can see how it is understood, format it or count on from it.",
  })
  time(@Args(() => TimeArgs) args: TimeArgs, @Ctx() context: RequestContext): MomentView {
    const reader = context.reader(args.parse);
    const { instant, zone } = reader.time(args.input, optionalZone(args.timeZone), "input");
    return new MomentView(instant, zone, reader.withoutLayout());
  }

  @Query(() => TimeRangeType, { description: "Reads one range, such as `last quarter` or `2024-01-01/P1M`." })
  range(@Args(() => RangeArgs) args: RangeArgs, @Ctx() context: RequestContext): RangeView {
    const reader = context.reader(args.parse);
    const range = readRange(args.input, optionalZone(args.timeZone), reader, "input");
    return new RangeView(range, range.zone, reader.withoutLayout());
  }

  @Query(() => [TimeMentionType], {
    description:
      "Lists the times and ranges in a text, in order. Impossible and ambiguous ones are left out.",
  })
  findTimes(
    @Args(() => FindTimesArgs) args: FindTimesArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): TimeMention[] {
    const reader = context.reader(args.parse);
    const mentions = findTimes(args.text, optionalZone(args.timeZone), reader);
    context.budget.spendOnList(mentions.length, info);
    const nested = reader.withoutLayout();
    return mentions.map(({ text, index, range }) => ({
      text,
      index,
      range: new RangeView(range, range.zone, nested),
    }));
  }

  @Query(() => [TimeRangeType], {
    description:
      "The repeats that start inside a range, up to 10,000. A fixed time of day comes once in a repeated hour, and moves later in a skipped one.",
  })
  occurrences(
    @Args(() => OccurrencesArgs) args: OccurrencesArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): RangeView[] {
    const reader = context.reader(args.parse);
    const during = readRange(args.during, optionalZone(args.timeZone), reader, "during");
    const found = occurrencesOf(args.every, during, args.lasting, context.budget);
    context.budget.spendOnList(found.length, info);
    const nested = reader.withoutLayout();
    return found.map((bounds) => new RangeView(bounds, during.zone, nested));
  }

  @Query(() => [String], { description: "The IANA zones under their current names, in order." })
  timeZones(
    @Arg("search", () => String, {
      nullable: true,
      description: "Part of a name, in any letter case: `new york`.",
    })
    search: string | null | undefined,
    @Ctx() context: RequestContext,
  ): string[] {
    context.budget.spend(500 + (search?.length ?? 0) / 10);
    return searchZoneNames(search ?? "");
  }

  @Query(() => String, {
    description: "The zone at a place. Close to a border it can give the neighbouring zone.",
  })
  timeZoneAt(@Args(() => PlaceArgs) { latitude, longitude }: PlaceArgs): string {
    return zoneNameAt(latitude, longitude);
  }

  @Query(() => ZoneRulesType, {
    description: "The edition of IANA's zone rules that every offset comes from.",
  })
  zoneRules(): ZoneRules {
    return ZONE_RULES;
  }
}
