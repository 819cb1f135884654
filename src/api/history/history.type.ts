import { Field, ID, Int, ObjectType } from "type-graphql";
import type { ChangeKind } from "../../intervals/history/edits";
import type { Instant } from "../../time/instant";
import { ChangeKindEnum } from "../common/enums";
import { InstantScalar } from "../common/scalars";
import { SavedIntervalType } from "../intervals/saved-interval.type";

@ObjectType("Edit", {
  simpleResolvers: true,
  description: "One committed write, of any size: a mutation, an import or a transaction in SQL.",
})
export class EditType {
  @Field(() => ID, { description: "Pass it to `undo`." })
  id!: string;

  @Field(() => InstantScalar, { description: "When it was made, by the database's clock." })
  at!: Instant;

  @Field(() => Int, { description: "How many intervals it created." })
  created!: number;

  @Field(() => Int, { description: "How many it changed." })
  updated!: number;

  @Field(() => Int, { description: "How many it deleted." })
  deleted!: number;
}

@ObjectType("Revision", { simpleResolvers: true, description: "What one edit did to one interval." })
export class RevisionType {
  @Field(() => EditType, { description: "The edit." })
  edit!: EditType;

  @Field(() => ChangeKindEnum, { description: "What happened." })
  kind!: ChangeKind;

  @Field(() => SavedIntervalType, {
    nullable: true,
    description: "The interval as the edit found it. Null where the edit created it.",
  })
  before!: SavedIntervalType | null;
}
