import type { GraphQLResolveInfo } from "graphql";
import { Ctx, FieldResolver, Info, Int, Resolver, Root } from "type-graphql";
import type { SavedInterval } from "../../intervals/interval";
import type { IntervalPage } from "../../intervals/page";
import type { RequestContext } from "../context";
import { ConnectionType, EdgeType, PageInfoType } from "./connection.type";
import { SavedIntervalType } from "./saved-interval.type";
import { COSTS } from "../../base/costs";

@Resolver(() => ConnectionType)
export class ConnectionResolver {
  @FieldResolver(() => [SavedIntervalType], { description: "The intervals on this page." })
  async nodes(
    @Root() page: IntervalPage,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<SavedInterval[]> {
    const { intervals } = await page.rows();
    context.budget.spendOnList(intervals.length, info);
    return intervals;
  }

  @FieldResolver(() => [EdgeType], { description: "The same intervals, each with its cursor." })
  async edges(
    @Root() page: IntervalPage,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<EdgeType[]> {
    const intervals = await this.nodes(page, context, info);
    return intervals.map((node) => ({ node, cursor: page.cursorOf(node) }));
  }

  @FieldResolver(() => PageInfoType, { description: "How to get the next page." })
  async pageInfo(@Root() page: IntervalPage): Promise<PageInfoType> {
    const { intervals, hasMore } = await page.rows();
    const cursorOf = (interval: SavedInterval | undefined): string | null =>
      interval ? page.cursorOf(interval) : null;
    return {
      hasNextPage: page.isFromEnd ? page.ordering.cursors.before != null : hasMore,
      hasPreviousPage: page.isFromEnd ? hasMore : page.ordering.cursors.after != null,
      startCursor: cursorOf(intervals[0]),
      endCursor: cursorOf(intervals.at(-1)),
    };
  }

  @FieldResolver(() => Int, {
    description:
      "How many intervals match the filter, on all pages. It reads them all, so select it only when needed.",
  })
  totalCount(@Root() page: IntervalPage, @Ctx() context: RequestContext): Promise<number> {
    context.budget.spend(COSTS.scan);
    return page.totalCount();
  }
}
