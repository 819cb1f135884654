import { Field, ObjectType } from "type-graphql";

@ObjectType("ZoneRules", { simpleResolvers: true, description: "An edition of IANA's time zone database." })
export class ZoneRulesType {
  @Field(() => String, { description: "A year and a letter, such as `2026f`." })
  version!: string;

  @Field(() => String, { description: "`moment-timezone`, or `node` where Node's own rules are newer." })
  source!: string;
}
