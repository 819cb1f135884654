import { Field, Int, ObjectType } from "type-graphql";
import type { Instant } from "../../time/instant";
import { InstantScalar } from "../common/scalars";
import { MomentType } from "./moment.type";
import { Cost } from "../cost";

@ObjectType("TimeRange", {
  simpleResolvers: true,
  description: "A half-open range: it holds its start and not its end.",
})
export class TimeRangeType {
  @Field(() => InstantScalar, { description: "The first instant in the range." })
  start!: Instant;

  @Field(() => InstantScalar, { description: "The first instant after it." })
  end!: Instant;

  @Field(() => String, { description: "The zone whose calendar it follows." })
  timeZone!: string;

  @Field(() => MomentType, { description: "The start in that zone." })
  localStart!: MomentType;

  @Field(() => MomentType, { description: "The end in that zone." })
  localEnd!: MomentType;

  @Field(() => String, {
    nullable: true,
    description:
      "`2024`, `2024-H1`, `2024-Q1`, `2024-03`, `2024-W05` or `2024-03-10`, where the range is exactly that period.",
  })
  @Cost(1)
  key!: string | null;
}

@ObjectType("TimeMention", { simpleResolvers: true, description: "A time or a range found in a text." })
export class TimeMentionType {
  @Field(() => String, { description: "The words, as they stand in the text." })
  text!: string;

  @Field(() => Int, { description: "Where they begin, from 0, in UTF-16 code units as JavaScript counts." })
  index!: number;

  @Field(() => TimeRangeType, { description: "What they name. For an instant, the end equals the start." })
  range!: TimeRangeType;
}
