import { Field, InputType, ObjectType } from "type-graphql";
import type { Attribute } from "../../intervals/interval";

@ObjectType("Attribute", {
  simpleResolvers: true,
  description: "A fact about an interval, such as its project or its severity.",
})
@InputType("AttributeInput", {
  description: "A fact about an interval, such as its project or its severity.",
})
export class AttributeType implements Attribute {
  @Field(() => String, { description: "Unique within the interval, and trimmed and normalised like a tag." })
  key!: string;

  @Field(() => String, { description: "Up to 1,000 characters." })
  value!: string;
}
