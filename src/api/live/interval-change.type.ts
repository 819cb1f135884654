import { Field, ID, Int, ObjectType } from "type-graphql";
import type { ChangeKind } from "../../intervals/history/edits";
import { ChangeKindEnum } from "../common/enums";
import { SavedIntervalType } from "../intervals/saved-interval.type";

@ObjectType("IntervalChange", {
  simpleResolvers: true,
  description: "A committed change to the saved intervals.",
})
export class IntervalChangeType {
  @Field(() => ChangeKindEnum, { description: "What happened." })
  kind!: ChangeKind;

  @Field(() => ID, { description: "The interval that it happened to." })
  id!: string;

  @Field(() => SavedIntervalType, {
    nullable: true,
    description: "The interval as it was before an update or a deletion. Null for a creation.",
  })
  before!: SavedIntervalType | null;

  @Field(() => Int, {
    description:
      "Usually 1. A write of over 1,000 intervals, or a backlog of over 2,000 events, comes as one event with the number of changes that it stands for. Query again when it is above 1.",
  })
  count!: number;
}
