import { Field, Int, ObjectType } from "type-graphql";
import { BigIntScalar, InstantScalar, SafeIntScalar } from "../common/scalars";
import { Cost } from "../cost";

/** The engine's DateDiff answers these through its getters. */
@ObjectType("DateDiff", {
  simpleResolvers: true,
  description:
    "How long it is between two times. A unit that was not asked for is null. No field depends on which others are selected.",
})
export class DateDiffType {
  @Field(() => Int, { nullable: true, description: "Whole calendar years." })
  years!: number | null;

  @Field(() => Int, { nullable: true, description: "Whole spans of three months." })
  quarters!: number | null;

  @Field(() => Int, { nullable: true, description: "Whole calendar months." })
  months!: number | null;

  @Field(() => Int, { nullable: true, description: "Whole spans of seven days." })
  weeks!: number | null;

  @Field(() => Int, {
    nullable: true,
    description: "Whole calendar days in the zone. One can be 23 or 25 hours.",
  })
  days!: number | null;

  @Field(() => Int, { nullable: true, description: "Whole elapsed hours." })
  hours!: number | null;

  @Field(() => SafeIntScalar, { nullable: true, description: "Whole elapsed minutes." })
  minutes!: number | null;

  @Field(() => SafeIntScalar, { nullable: true, description: "Whole elapsed seconds." })
  seconds!: number | null;

  @Field(() => SafeIntScalar, { nullable: true, description: "Whole elapsed milliseconds." })
  milliseconds!: number | null;

  @Field(() => BigIntScalar, { nullable: true, description: "Whole elapsed microseconds." })
  microseconds!: bigint | null;

  @Field(() => BigIntScalar, { nullable: true, description: "Elapsed nanoseconds." })
  nanoseconds!: bigint | null;

  @Field(() => BigIntScalar, {
    description:
      "What the running breakdown leaves over: start + breakdown + remainder = end. It has the other sign when rounding went past the end.",
  })
  remainderNanoseconds!: bigint;

  @Field(() => String, {
    description: "The running breakdown as an ISO 8601 duration: `P1Y6M2W`. Quarters are written as months.",
  })
  @Cost(1)
  iso!: string;

  @Field(() => Int, {
    description: "1 when the end is after the start, -1 when before, 0 when they are the same.",
  })
  sign!: number;

  @Field(() => InstantScalar, { description: "The start, as it was read." })
  start!: string;

  @Field(() => InstantScalar, { description: "The end, as it was read." })
  end!: string;

  @Field(() => String, { description: "The zone whose calendar was used." })
  timeZone!: string;
}
