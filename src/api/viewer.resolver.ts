import { Ctx, Field, ObjectType, Query, Resolver } from "type-graphql";
import type { RequestContext } from "./context";
import { AttributeType } from "./intervals/attribute.type";

@ObjectType("Viewer", { simpleResolvers: true, description: "The caller, and what they may see and change." })
class ViewerType {
  @Field(() => String, {
    nullable: true,
    description: "The token's `sub`. Null with a key, or with nothing.",
  })
  subject!: string | null;

  @Field(() => [AttributeType], {
    description: "The attributes that an interval needs for this caller to see it. Empty for all.",
  })
  reads!: readonly AttributeType[];

  @Field(() => [AttributeType], {
    nullable: true,
    description:
      "The attributes that an interval needs for this caller to change it, those in `reads` included. What they save is given these. " +
      "Empty for all, and null for a caller who only reads.",
  })
  writes!: readonly AttributeType[] | null;
}

@Resolver()
export class ViewerResolver {
  @Query(() => ViewerType, { description: "Who is asking, and what they may see and change." })
  viewer(@Ctx() { subject, database: { scope } }: RequestContext): ViewerType {
    return { subject, reads: scope.reads, writes: scope.writes };
  }
}
