import { Field, ID, Int, InterfaceType, ObjectType } from "type-graphql";
import type { Instant } from "../../time/instant";
import { InstantScalar } from "../common/scalars";

@InterfaceType("Node", {
  description: "Something that `node` can fetch by its id, as Relay expects.",
  resolveType: () => "SavedInterval",
})
export abstract class NodeType {
  @Field(() => ID, { description: "Unique among nodes." })
  id!: string;
}

@ObjectType("SavedInterval", {
  implements: NodeType,
  simpleResolvers: true,
  description: "A named stretch of time, kept in Postgres.",
})
export class SavedIntervalType {
  @Field(() => ID, { description: "Stays the same for as long as the interval exists." })
  id!: string;

  @Field(() => String, { description: "Unique among intervals." })
  name!: string;

  @Field(() => InstantScalar, { description: "When it starts." })
  start!: Instant;

  @Field(() => InstantScalar, {
    nullable: true,
    description: "When it ends. Null while the interval is open.",
  })
  end!: Instant | null;

  @Field(() => String, { description: "The zone whose calendar its diffs follow." })
  timeZone!: string;

  @Field(() => Int, {
    description: "1 at first, and one more with each change. Pass it as `expectedVersion`.",
  })
  version!: number;

  @Field(() => InstantScalar, { description: "When it was first saved." })
  createdAt!: Instant;

  @Field(() => InstantScalar, { description: "When it last changed." })
  updatedAt!: Instant;
}
