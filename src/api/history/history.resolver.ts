import DataLoader from "dataloader";
import type { GraphQLResolveInfo } from "graphql";
import { Arg, Ctx, FieldResolver, ID, Info, Int, Mutation, Query, Resolver, Root } from "type-graphql";
import { MomentView } from "../../diff/moment";
import type { Change } from "../../intervals/history/changes";
import type { Edit } from "../../intervals/history/edits";
import { History, type Revision } from "../../intervals/history/history";
import { undo } from "../../intervals/history/undo";
import type { SavedInterval } from "../../intervals/interval";
import { checkPageSize } from "../../intervals/page";
import { zoneNamed } from "../../time/zones/lookup";
import type { RequestContext } from "../context";
import { SavedIntervalType } from "../intervals/saved-interval.type";
import { MomentType } from "../time/moment.type";
import { ChangeType, EditType, RevisionType } from "./history.type";
import { badInput } from "../../base/errors";
import { COSTS } from "../../base/costs";

const First = Arg("first", () => Int, { defaultValue: 20, description: "How many, up to 1,000." });

@Resolver(() => SavedIntervalType)
export class HistoryResolver {
  constructor(private readonly days: number) {}

  @Query(() => [EditType], {
    description:
      "The edits of the last HISTORY_DAYS, newest first. A token gets those of which it can see all.",
  })
  edits(
    @First first: number,
    @Arg("before", () => ID, { nullable: true, description: "Only those older than this edit." })
    before: string | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Edit[]> {
    context.budget.spend(COSTS.statement);
    context.budget.spendOnList(checkPageSize(first), info);
    return new History(context.database, this.days).edits(first, before);
  }

  @Query(() => EditType, { nullable: true, description: "One of those edits, or null." })
  edit(
    @Arg("id", () => ID, { description: "The edit's id." }) id: string,
    @Ctx() context: RequestContext,
  ): Promise<Edit | null> {
    context.budget.spend(COSTS.statement);
    return new History(context.database, this.days).edit(id);
  }

  @FieldResolver(() => [RevisionType], {
    description:
      "What the edits of the last HISTORY_DAYS did to it, newest first. A token gets the edits of which it can see all.",
  })
  async history(
    @Root() { id }: SavedInterval,
    @First first: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Revision[]> {
    context.budget.spend(checkPageSize(first) * COSTS.listItem);
    const load = (ids: readonly string[]): Promise<Revision[][]> => {
      context.budget.spend(COSTS.statement);
      return new History(context.database, this.days).revisionsOf(ids, first);
    };
    // One loader serves a field across a whole list. A later mutation's field gets its own, and so fresh answers.
    const revisions = await context.once(info.fieldNodes, () => new DataLoader(load)).load(id);
    context.budget.spendOnList(revisions.length, info);
    return revisions;
  }

  @Mutation(() => EditType, {
    description:
      "Puts back all that an edit changed, or nothing. Gives VERSION_CONFLICT if an interval has changed since, and NAME_TAKEN if a name is in use. " +
      "The answer is the edit that did the undoing, which can be undone in turn.",
  })
  undo(
    @Arg("edit", () => ID, { description: "The edit's id." }) edit: string,
    @Ctx() context: RequestContext,
  ): Promise<Edit> {
    return undo(new History(context.database, this.days), edit, context.now());
  }
}

@Resolver(() => EditType)
export class EditResolver {
  constructor(private readonly days: number) {}

  @FieldResolver(() => MomentType, { description: "When it was made, in a time zone." })
  localAt(
    @Root() { at }: Edit,
    @Arg("timeZone", () => String, { description: "The zone to show it in." }) timeZone: string,
    @Ctx() context: RequestContext,
  ): MomentView {
    return new MomentView(at, zoneNamed(timeZone, "timeZone"), context.reader());
  }

  @FieldResolver(() => [ChangeType], {
    description:
      "The first of the intervals that it changed: those created, then those updated, then those deleted.",
  })
  changes(
    @Root() { id, created, updated, deleted }: Edit,
    @First first: number,
    @Arg("skip", () => Int, {
      nullable: true,
      description: "How many to pass over. To page through an edit, give it for the first page too, as 0.",
    })
    skip: number | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Change[]> {
    if (skip != null && skip < 0) throw badInput("skip must be 0 or more.", "skip");
    // The whole edit is then sorted.
    if (skip != null) context.budget.spend(COSTS.statement);
    context.budget.spendOnList(
      Math.min(checkPageSize(first), created + updated + deleted),
      info,
      COSTS.change,
    );
    const load = (ids: readonly string[]): Promise<Change[][]> => {
      context.budget.spend(COSTS.statement);
      return new History(context.database, this.days).changesOf(ids, first, skip ?? null);
    };
    return context.once(info.fieldNodes, () => new DataLoader(load)).load(id);
  }
}

@Resolver(() => RevisionType)
export class RevisionResolver {
  constructor(private readonly days: number) {}

  @FieldResolver(() => SavedIntervalType, {
    nullable: true,
    description: "The interval as the edit left it. Null where the edit deleted it.",
  })
  after(
    @Root() revision: Revision,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Change["after"]> {
    context.budget.spend(COSTS.change);
    const load = (revisions: readonly Revision[]): Promise<Change["after"][]> => {
      context.budget.spend(COSTS.statement);
      return new History(context.database, this.days).statesAfter(revisions);
    };
    return context.once(info.fieldNodes, () => new DataLoader(load)).load(revision);
  }
}
