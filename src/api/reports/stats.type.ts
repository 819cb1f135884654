import { Field, Int, ObjectType } from "type-graphql";
import type { Instant } from "../../time/instant";
import { BigIntScalar, InstantScalar } from "../common/scalars";
import { TimeRangeType } from "../time/time-range.type";
import { Cost } from "../cost";

@ObjectType("IntervalStats", { description: "Totals over saved intervals. Open intervals count up to now." })
export class IntervalStatsType {}

@ObjectType("IntervalBucket", {
  simpleResolvers: true,
  description: "The saved time in one calendar period.",
})
export class IntervalBucketType {
  @Field(() => String, {
    description: "The period's date key, or its local start (RFC 9557) where it has none.",
  })
  key!: string;

  @Field(() => InstantScalar, { description: "The first instant in the period." })
  start!: Instant;

  @Field(() => InstantScalar, { description: "The first instant after it." })
  end!: Instant;
}

@ObjectType("ExactDuration", {
  simpleResolvers: true,
  description: "Elapsed time with no calendar, of any size: a day is 24 hours.",
})
export class ExactDurationType {
  @Field(() => BigIntScalar, { description: "The exact length." })
  nanoseconds!: bigint;

  @Field(() => String, { description: "As an ISO 8601 duration in days and smaller units: `P2DT3H`." })
  @Cost(1)
  iso!: string;

  @Field(() => String, { description: "As hours, minutes and seconds, cut to the second: `29:45:00`." })
  clock!: string;
}

const KeyField = Field(() => String, {
  nullable: true,
  description: "The title, tag, value or status. Null for those that have none.",
});

@ObjectType("IntervalGroup", { simpleResolvers: true, description: "The intervals that share a key." })
export class IntervalGroupType {
  @KeyField key!: string | null;

  @Field(() => IntervalStatsType, { description: "Totals over them." })
  stats!: IntervalStatsType;
}

@ObjectType("IntervalPeriod", { simpleResolvers: true, description: "The intervals in one calendar period." })
export class IntervalPeriodType {
  @Field(() => String, {
    description: "The whole period's date key, or its local start (RFC 9557) where it has none.",
  })
  @Cost(2)
  key!: string;

  @Field(() => TimeRangeType, {
    description: "The part of it that is inside `during`, and inside any period around it.",
  })
  range!: TimeRangeType;

  @Field(() => IntervalStatsType, {
    description: "Totals over them. An open interval is in no period that begins after now.",
  })
  stats!: IntervalStatsType;
}

@ObjectType("Amount", { simpleResolvers: true, description: "Time at each interval's own price." })
export class AmountType {
  @Field(() => String, { description: "A decimal, such as `1234.50`." })
  value!: string;

  @Field(() => Int, {
    description: "How many intervals have no plain decimal in that attribute, and added nothing.",
  })
  unpriced!: number;
}

@ObjectType("BucketGroup", { simpleResolvers: true, description: "One group's share of a bucket." })
export class BucketGroupType {
  @KeyField key!: string | null;

  @Field(() => Int, { description: "How many of its intervals overlap the period." })
  count!: number;

  @Field(() => ExactDurationType, { description: "The time that they spend inside it, added up." })
  sum!: ExactDurationType;
}

@ObjectType("Peak", {
  simpleResolvers: true,
  description: "The most intervals at once. Those that only touch do not overlap.",
})
export class PeakType {
  @Field(() => Int, { description: "How many." })
  count!: number;

  @Field(() => InstantScalar, { description: "The first instant when it was so." })
  at!: Instant;
}
