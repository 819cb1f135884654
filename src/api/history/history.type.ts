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

  @Field(() => String, {
    nullable: true,
    description:
      "Who made it: a token's subject, a key's number such as `key 2`, or for SQL the role. Null where the service needs no key, and for edits from before authors were kept.",
  })
  author!: string | null;

  @Field(() => ID, {
    nullable: true,
    description:
      "For an undo, the edit that it undid. Null for any other edit, and for an undo by an older release.",
  })
  undoes!: string | null;

  @Field(() => Int, { description: "How many intervals it created." })
  created!: number;

  @Field(() => Int, { description: "How many it changed." })
  updated!: number;

  @Field(() => Int, { description: "How many it deleted." })
  deleted!: number;
}

const KindField = Field(() => ChangeKindEnum, { description: "What happened." });
const BeforeField = Field(() => SavedIntervalType, {
  nullable: true,
  description: "The interval as the edit found it. Null where the edit created it.",
});

@ObjectType("Revision", { simpleResolvers: true, description: "What one edit did to one interval." })
export class RevisionType {
  @Field(() => EditType, { description: "The edit." })
  edit!: EditType;

  @KindField kind!: ChangeKind;
  @BeforeField before!: SavedIntervalType | null;
}

@ObjectType("Change", { simpleResolvers: true, description: "One interval, before and after an edit." })
export class ChangeType {
  @KindField kind!: ChangeKind;
  @BeforeField before!: SavedIntervalType | null;

  @Field(() => SavedIntervalType, {
    nullable: true,
    description: "The interval as the edit left it. Null where the edit deleted it.",
  })
  after!: SavedIntervalType | null;
}
