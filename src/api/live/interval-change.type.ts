import { Field, ID, Int, ObjectType } from "type-graphql";
import type { IntervalChange } from "../../intervals/live/change-feed";
import { ChangeKindEnum } from "../common/enums";
import { SavedIntervalType } from "../intervals/saved-interval.type";

@ObjectType("IntervalChange", {
  simpleResolvers: true,
  description: "A committed change to the saved intervals.",
})
export class IntervalChangeType {
  @Field(() => ChangeKindEnum, { description: "What happened." })
  kind!: IntervalChange["kind"];

  @Field(() => ID, { description: "The interval that it happened to." })
  id!: string;

  @Field(() => SavedIntervalType, {
    nullable: true,
    description: "The interval after the change. Null once it is deleted.",
  })
  interval!: SavedIntervalType | null;

  @Field(() => Int, {
    description:
      "Usually 1. A write of over 1,000 intervals, or the backlog of a slow subscriber, comes as one event with the number of changes that it stands for. Query again when it is above 1.",
  })
  count!: number;
}
