import { Arg, Args, ArgsType, Ctx, Field, InputType, Int, Mutation, Resolver } from "type-graphql";
import { type BulkPatch, type BulkTarget, deleteIntervals, updateIntervals } from "../../intervals/bulk";
import { select } from "../../intervals/filters/filter";
import type { Edit } from "../../intervals/history/edits";
import type { RequestContext } from "../context";
import { EditType } from "../history/history.type";
import { AttributeType } from "./attribute.type";
import { IntervalFilterInput } from "./filter.input";
import { COSTS } from "../../base/costs";

@InputType("BulkPatch", { description: "Changes to many intervals. What is left out stays as it is." })
class BulkPatchInput implements BulkPatch {
  @Field(() => String, { nullable: true, description: "A new title for each." })
  title?: string | null;

  @Field(() => [String], { nullable: true, description: "Put after the tags of each that lacks them." })
  addTags?: string[] | null;

  @Field(() => [String], { nullable: true, description: "Taken from each that has them." })
  removeTags?: string[] | null;

  @Field(() => [AttributeType], { nullable: true, description: "Added, or given a new value." })
  setAttributes?: AttributeType[] | null;

  @Field(() => [String], { nullable: true, description: "The keys of attributes to remove." })
  removeAttributes?: string[] | null;
}

@ArgsType()
class BulkArgs {
  @Field(() => IntervalFilterInput, { description: "Which intervals." })
  filter!: IntervalFilterInput;

  @Field(() => Int, {
    nullable: true,
    description: "Gives VERSION_CONFLICT unless the filter selects this many. An empty filter needs it.",
  })
  expectedCount?: number | null;
}

function targetOf({ filter, expectedCount }: BulkArgs, context: RequestContext): BulkTarget {
  context.budget.spend(COSTS.scan);
  return { selection: select(filter, context.reader(filter.parse)), expectedCount };
}

@Resolver()
export class BulkResolver {
  @Mutation(() => EditType, {
    nullable: true,
    description: "Changes every matching interval, all or nothing. Null when nothing changed.",
  })
  updateIntervals(
    @Args(() => BulkArgs) args: BulkArgs,
    @Arg("input", () => BulkPatchInput, { description: "What to change." }) input: BulkPatchInput,
    @Ctx() context: RequestContext,
  ): Promise<Edit | null> {
    return updateIntervals(context.database, targetOf(args, context), input, context.now());
  }

  @Mutation(() => EditType, {
    nullable: true,
    description: "Deletes every matching interval, all or nothing. Null when none matched.",
  })
  deleteIntervals(
    @Args(() => BulkArgs) args: BulkArgs,
    @Ctx() context: RequestContext,
  ): Promise<Edit | null> {
    return deleteIntervals(context.database, targetOf(args, context));
  }
}
