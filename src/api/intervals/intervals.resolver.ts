import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, ID, Info, Mutation, Query, Resolver } from "type-graphql";
import { select, selectTarget } from "../../intervals/filters/filter";
import type { SavedInterval } from "../../intervals/interval";
import { Ordering } from "../../intervals/ordering";
import { IntervalPage } from "../../intervals/page";
import { draftOf } from "../../intervals/rules";
import { saveInputs } from "../../intervals/save-inputs";
import { badInput } from "../../base/errors";
import { optionalZone } from "../../time/zones/lookup";
import { UTC } from "../../time/zones/zone";
import type { RequestContext } from "../context";
import { ConnectionType } from "./connection.type";
import { DEFAULT_PAGE_SIZE, ListArgs } from "./filter.input";
import { CreateArgs, DeleteArgs, FindArgs, SaveArgs, StopArgs, UpdateArgs } from "./interval.input";
import { NodeType, SavedIntervalType } from "./saved-interval.type";
import { COSTS } from "../../base/costs";

@Resolver()
export class IntervalsResolver {
  @Query(() => SavedIntervalType, {
    nullable: true,
    description: "One saved interval, or null. Takes exactly one of `id` and `name`.",
  })
  interval(
    @Args(() => FindArgs) args: FindArgs,
    @Ctx() context: RequestContext,
  ): Promise<SavedInterval | null> {
    context.budget.spend(COSTS.statement);
    return context.store.find(args);
  }

  @Query(() => NodeType, {
    nullable: true,
    description: "The saved interval with this id, or null. Relay refetches with it.",
  })
  node(
    @Arg("id", () => ID, { description: "The interval's id." }) id: string,
    @Ctx() context: RequestContext,
  ): Promise<SavedInterval | null> {
    return this.interval({ id }, context);
  }

  @Query(() => ConnectionType, {
    description:
      "Saved intervals, a page at a time. Paging skips and repeats nothing when others are added or deleted.",
  })
  intervals(
    @Args(() => ListArgs) { filter, sort, direction, target, first, after, last, before }: ListArgs,
    @Ctx() context: RequestContext,
  ): IntervalPage {
    let reader = context.reader(filter?.parse);
    const now = reader.now(optionalZone(filter?.timeZone) ?? UTC);
    const ordering = new Ordering(sort, direction, now, { after, before }, target);
    if (sort === "TIME_LEFT") {
      if (!target) throw badInput("TIME_LEFT needs target: the limits to count against.", "target");
      // The filter keeps the first page's now too, or a ticket could drop out before its page is reached.
      reader = context.at(ordering.now).reader(filter?.parse && { ...filter.parse, now: null });
    }
    const page = new IntervalPage(
      context.store,
      select(filter, reader),
      ordering,
      last ?? first ?? DEFAULT_PAGE_SIZE,
      last != null,
      sort === "TIME_LEFT" ? selectTarget(target!, reader) : undefined,
    );
    context.budget.spend(COSTS.statement + page.size * COSTS.pageRow);
    return page;
  }

  @Mutation(() => SavedIntervalType, {
    description: "Saves a new interval. A name that is in use gives NAME_TAKEN; a made name never does.",
  })
  createInterval(
    @Args(() => CreateArgs) { input, parse, stopping }: CreateArgs,
    @Ctx() context: RequestContext,
  ): Promise<SavedInterval> {
    const { creator } = context.store;
    const { scope } = context.database;
    const isNameMade = input.name == null;
    if (!stopping)
      return creator.create(
        { draft: draftOf(input, context.reader(parse), scope), isNameMade },
        context.now(),
      );
    return creator.switchTo((now) => {
      const then = context.at(now);
      const draft = draftOf(input, then.reader(parse), scope);
      return { draft, isNameMade, stopping: select(stopping, then.reader(stopping.parse)) };
    }, context.now());
  }

  @Mutation(() => SavedIntervalType, { description: "Changes the given fields of an interval." })
  updateInterval(
    @Args(() => UpdateArgs) args: UpdateArgs,
    @Ctx() context: RequestContext,
  ): Promise<SavedInterval> {
    return context.store.update(args, context.reader(args.parse), context.now());
  }

  @Mutation(() => SavedIntervalType, {
    description:
      "Ends an open interval, now by default. Takes exactly one of `id` and `name`. " +
      "Safe to send twice: one that has already ended at `at`, or with no `at` by now, stays as it is. Any other that has an end is refused.",
  })
  stopInterval(@Args(() => StopArgs) args: StopArgs, @Ctx() context: RequestContext): Promise<SavedInterval> {
    const at = args.at ?? (args.parse?.now == null ? null : "now");
    return context.store.stop({ ...args, at }, context.reader(args.parse), context.now());
  }

  @Mutation(() => SavedIntervalType, { description: "Deletes an interval, and gives it as it last was." })
  deleteInterval(
    @Args(() => DeleteArgs) { id, expectedVersion }: DeleteArgs,
    @Ctx() context: RequestContext,
  ): Promise<SavedInterval> {
    return context.store.delete(id, expectedVersion);
  }

  @Mutation(() => [SavedIntervalType], {
    description:
      "Creates or replaces by name, all or nothing. Safe to retry: an interval that is already as given keeps its version.",
  })
  saveIntervals(
    @Args(() => SaveArgs) args: SaveArgs,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<SavedInterval[]> {
    // The answer is paid for first: a refusal must come before the write, not after it.
    context.budget.spendOnList(args.inputs.length, info, COSTS.savedInput);
    return saveInputs(context.database, args, context.reader(args.parse), context.now());
  }
}
