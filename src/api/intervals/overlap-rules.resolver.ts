import { Args, ArgsType, Ctx, Field, Mutation, ObjectType, Query, Resolver } from "type-graphql";
import type { OverlapRule } from "../../intervals/overlaps/claims";
import { type RuleInput, addRule, listRules, removeRule } from "../../intervals/overlaps/overlap-rules";
import { COSTS } from "../../base/costs";
import type { RequestContext } from "../context";

const AttributeField = Field(() => String, { description: "The attribute's key, such as `room`." });
const TagField = Field(() => String, {
  nullable: true,
  description: "With a tag, the rule holds only among intervals that have it.",
});

@ObjectType("OverlapRule", {
  simpleResolvers: true,
  description:
    "No two intervals with the same value of an attribute may overlap. Those that touch do not, nor does one of no length. An open one has no end.",
})
class OverlapRuleType implements OverlapRule {
  @AttributeField attribute!: string;
  @TagField tag!: string | null;
}

@ArgsType()
class RuleArgs implements RuleInput {
  @AttributeField attribute!: string;
  @TagField tag?: string | null;
}

@Resolver()
export class OverlapRulesResolver {
  @Query(() => [OverlapRuleType], {
    description:
      "The rules in force, in the order in which they were added. A token that names attributes may not list or change them.",
  })
  overlapRules(@Ctx() context: RequestContext): Promise<OverlapRule[]> {
    context.budget.spend(COSTS.statement);
    return listRules(context.database);
  }

  @Mutation(() => OverlapRuleType, {
    description:
      "From now on, any write that would break this rule gives OVERLAP. So does this, if stored intervals break it. " +
      "Adding it again changes nothing. Reads and writes of intervals wait while its index is built.",
  })
  addOverlapRule(@Args(() => RuleArgs) args: RuleArgs, @Ctx() context: RequestContext): Promise<OverlapRule> {
    context.budget.spend(COSTS.scan);
    return addRule(context.database, args);
  }

  @Mutation(() => Boolean, {
    description: "Lifts the rule with this attribute and this tag. False where there was none.",
  })
  removeOverlapRule(@Args(() => RuleArgs) args: RuleArgs, @Ctx() context: RequestContext): Promise<boolean> {
    context.budget.spend(COSTS.statement);
    return removeRule(context.database, args);
  }
}
