import { Field, ObjectType } from "type-graphql";
import { SavedIntervalType } from "./saved-interval.type";

@ObjectType("SavedIntervalConnection", { description: "One page of saved intervals." })
export class ConnectionType {}

@ObjectType("SavedIntervalEdge", {
  simpleResolvers: true,
  description: "An interval with its place in a list.",
})
export class EdgeType {
  @Field(() => String, { description: "Pass it as `after` to go on from here." })
  cursor!: string;

  @Field(() => SavedIntervalType, { description: "The interval." })
  node!: SavedIntervalType;
}

@ObjectType("PageInfo", { simpleResolvers: true, description: "Where a page lies in its list." })
export class PageInfoType {
  @Field(() => Boolean, {
    description: "Whether more intervals follow. With `last`: whether `before` was given.",
  })
  hasNextPage!: boolean;

  @Field(() => Boolean, {
    description: "Whether `after` was given. With `last`: whether more intervals come before.",
  })
  hasPreviousPage!: boolean;

  @Field(() => String, { nullable: true, description: "The first interval's cursor. Null on an empty page." })
  startCursor!: string | null;

  @Field(() => String, {
    nullable: true,
    description: "The last interval's cursor: pass it as `after` for the next page.",
  })
  endCursor!: string | null;
}
