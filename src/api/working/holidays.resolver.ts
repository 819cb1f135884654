import type { GraphQLResolveInfo } from "graphql";
import { Arg, Ctx, Field, Info, ObjectType, Query, Resolver } from "type-graphql";
import { readRange } from "../../parse/ranges/range";
import {
  type Holiday,
  type ListedRegion,
  holidayRegion,
  searchRegions,
} from "../../schedules/holidays/region";
import { RangeInputScalar } from "../common/scalars";
import { Calculation } from "../calculation";
import type { RequestContext } from "../context";
import { COSTS } from "../../base/costs";

@ObjectType("Holiday", { simpleResolvers: true, description: "One date that a public holiday closes." })
class HolidayType {
  @Field(() => String, { description: "The local date: `2026-12-25`." })
  date!: string;

  @Field(() => String, { description: "In English, where the data has it." })
  name!: string;
}

@ObjectType("HolidayRegion", {
  simpleResolvers: true,
  description: "A country, or a part of one, with holidays of its own.",
})
class HolidayRegionType {
  @Field(() => String, { description: "Pass it as `holidayRegion`." })
  code!: string;

  @Field(() => String, { description: "Its name, followed by its country's." })
  name!: string;

  @Field(() => String, {
    nullable: true,
    description:
      "What is known to be missing or estimated in this region's data. Null where nothing is. A reply that relies on a year in doubt repeats it in `extensions.warnings`.",
  })
  caveat!: string | null;
}

@Resolver()
export class HolidaysResolver {
  @Query(() => [HolidayType], {
    description:
      "A region's public holidays, from 1970 to 2075. The data is from date-holidays, under CC BY-SA 4.0, with corrections. A year in doubt adds to `extensions.warnings`.",
  })
  @Calculation()
  holidays(
    @Arg("region", () => String, { description: "A code from `holidayRegions`." }) region: string,
    @Arg("during", () => RangeInputScalar, { description: "The dates to list." }) during: string,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Holiday[] {
    const found = holidayRegion(region, context.budget).during(
      readRange(during, undefined, context.reader(), "during"),
      context.budget,
    );
    context.budget.spendOnList(found.length, info);
    return found;
  }

  @Query(() => [HolidayRegionType], { description: "The countries and regions whose holidays are known." })
  @Calculation()
  holidayRegions(
    @Arg("search", () => String, { nullable: true, description: "Part of a code or a name, in any case." })
    search: string | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): ListedRegion[] {
    context.budget.spend(COSTS.regionSearch);
    const found = searchRegions(search ?? "");
    context.budget.spendOnList(found.length, info);
    return found;
  }
}
