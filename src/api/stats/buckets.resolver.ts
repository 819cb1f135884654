import type { GraphQLResolveInfo } from "graphql";
import { Args, Ctx, FieldResolver, Info, Int, Query, Resolver, Root } from "type-graphql";
import type { Database } from "../../database/database";
import type { ExactDuration } from "../../diff/exact-duration";
import { select } from "../../intervals/filter";
import { type Bucket, bucketsOf } from "../../intervals/stats/buckets";
import { readRange } from "../../parse/ranges/range";
import { estimatePeriods, periodsTouching } from "../../time/period";
import { optionalZone } from "../../time/zones/lookup";
import { SCAN_COST } from "../budget";
import type { RequestContext } from "../context";
import { BucketsArgs } from "./buckets.input";
import { ExactDurationType, IntervalBucketType } from "./stats.type";

const BUCKET_COST = 15;

@Resolver(() => IntervalBucketType)
export class BucketsResolver {
  constructor(private readonly database: Database) {}

  @Query(() => [IntervalBucketType], {
    description:
      "Saved time per calendar period, each interval cut at the period's edges. Empty periods are listed too. Open intervals count up to now.",
  })
  intervalBuckets(
    @Args(() => BucketsArgs) args: BucketsArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Bucket[] {
    const { during, by, timeZone, parse, filter } = args;
    const reader = context.reader(parse);
    const givenZone = optionalZone(timeZone);
    const range = readRange(during, givenZone, reader, "during");
    context.budget.spend(SCAN_COST);
    context.budget.spendOnList(estimatePeriods(by, range), info, BUCKET_COST);
    // A filter takes from the query the zone and the options that it does not state itself.
    const filterReader = filter?.parse
      ? context.reader({ now: parse?.now, ...filter.parse })
      : reader.withoutLayout();
    const periods = periodsTouching(by, range, range.zone, reader.conventions.weekStart);
    return bucketsOf(this.database, select(filter, filterReader, givenZone), periods, range.zone);
  }

  @FieldResolver(() => Int, { description: "How many intervals overlap the period." })
  async count(@Root() bucket: Bucket): Promise<number> {
    return (await bucket.total()).count;
  }

  @FieldResolver(() => ExactDurationType, { description: "The time that they spend inside it, added up." })
  async sum(@Root() bucket: Bucket): Promise<ExactDuration> {
    return (await bucket.total()).sum;
  }
}
