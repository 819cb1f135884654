import type { GraphQLResolveInfo } from "graphql";
import { Arg, Args, Ctx, FieldResolver, Float, Info, Resolver, Root } from "type-graphql";
import type { DateDiff } from "../../diff/date-diff";
import { diffBetween } from "../../diff/diff";
import { planDiff } from "../../diff/options";
import {
  type IntervalStatus,
  type SavedInterval,
  attributeOf,
  elapsedAt,
  progressAt,
  remainingAt,
  statusAt,
  titleOf,
  type Attribute,
} from "../../intervals/interval";
import { normalised } from "../../intervals/rules";
import type { Instant } from "../../time/instant";
import type { Bounds } from "../../time/period";
import { zoneNamed } from "../../time/zones/lookup";
import { IntervalStatusEnum } from "../common/enums";
import type { RequestContext } from "../context";
import { DateDiffType } from "../diff/date-diff.type";
import { MomentType } from "../time/moment.type";
import { MomentView } from "../../diff/moment";
import { AttributeType } from "./attribute.type";
import { AsOfArgs, DiffAsOfArgs } from "./interval.input";
import { SavedIntervalType } from "./saved-interval.type";
import { Cost } from "../cost";

const CHARACTERS_PER_UNIT = 100;

const ShownIn = Arg("timeZone", () => String, { nullable: true, description: "Another zone to show it in." });

export function nowFor(interval: SavedInterval, { asOf }: AsOfArgs, context: RequestContext): Instant {
  return asOf == null ? context.now() : context.reader().instant(asOf, zoneNamed(interval.timeZone), "asOf");
}

function diffOf(
  { start, end }: Bounds,
  interval: SavedInterval,
  args: DiffAsOfArgs,
  context: RequestContext,
): DateDiff {
  return diffBetween(start, end, zoneNamed(interval.timeZone), planDiff(args), context.reader());
}

@Resolver(() => SavedIntervalType)
export class SavedIntervalResolver {
  @FieldResolver(() => String, {
    description: "What people call it. It may repeat. The name, where none was given.",
  })
  title(@Root() interval: SavedInterval): string {
    return titleOf(interval);
  }

  @FieldResolver(() => [AttributeType], { description: "In the order of their keys." })
  attributes(
    @Root() { attributes }: SavedInterval,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): readonly Attribute[] {
    const characters = attributes.reduce((sum, { key, value }) => sum + key.length + value.length, 0);
    context.budget.spendOnList(
      attributes.length,
      info,
      1,
      1 + characters / (attributes.length || 1) / CHARACTERS_PER_UNIT,
    );
    return attributes;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "One attribute's value. Null where it has none by that key.",
  })
  attribute(
    @Root() interval: SavedInterval,
    @Arg("key", () => String, { description: "The attribute's key." }) key: string,
  ): string | null {
    return attributeOf(interval, normalised(key, "key")) ?? null;
  }

  @FieldResolver(() => String, { nullable: true, description: "Free text about the interval." })
  description(@Root() { description }: SavedInterval, @Ctx() context: RequestContext): string | null {
    context.budget.spend((description?.length ?? 0) / CHARACTERS_PER_UNIT);
    return description;
  }

  @FieldResolver(() => [String], {
    description: "Labels to filter by, in the order in which they were given.",
  })
  tags(@Root() { tags }: SavedInterval, @Ctx() context: RequestContext): string[] {
    context.budget.spend(tags.reduce((units, tag) => units + 0.5 + tag.length / CHARACTERS_PER_UNIT, 0));
    return tags;
  }

  @FieldResolver(() => MomentType, { description: "The start in the interval's zone." })
  localStart(
    @Root() { start, timeZone }: SavedInterval,
    @ShownIn shownIn: string | null | undefined,
    @Ctx() context: RequestContext,
  ): MomentView {
    return new MomentView(start, zoneNamed(shownIn ?? timeZone, "timeZone"), context.reader());
  }

  @FieldResolver(() => MomentType, {
    nullable: true,
    description: "The end in the interval's zone. Null while it is open.",
  })
  localEnd(
    @Root() { end, timeZone }: SavedInterval,
    @ShownIn shownIn: string | null | undefined,
    @Ctx() context: RequestContext,
  ): MomentView | null {
    return end && new MomentView(end, zoneNamed(shownIn ?? timeZone, "timeZone"), context.reader());
  }

  @FieldResolver(() => IntervalStatusEnum, { description: "Whether it is still to come, running or over." })
  status(
    @Root() interval: SavedInterval,
    @Args(() => AsOfArgs) args: AsOfArgs,
    @Ctx() context: RequestContext,
  ): IntervalStatus {
    return statusAt(interval, nowFor(interval, args, context));
  }

  @FieldResolver(() => DateDiffType, {
    description: "Start to end. For an open interval, the same as `elapsed`.",
  })
  @Cost(3)
  diff(
    @Root() interval: SavedInterval,
    @Args(() => DiffAsOfArgs) args: DiffAsOfArgs,
    @Ctx() context: RequestContext,
  ): DateDiff {
    const now = nowFor(interval, args, context);
    return diffOf(elapsedAt(interval, interval.end ?? now), interval, args, context);
  }

  @FieldResolver(() => DateDiffType, { description: "Start to now, held between the start and the end." })
  @Cost(3)
  elapsed(
    @Root() interval: SavedInterval,
    @Args(() => DiffAsOfArgs) args: DiffAsOfArgs,
    @Ctx() context: RequestContext,
  ): DateDiff {
    return diffOf(elapsedAt(interval, nowFor(interval, args, context)), interval, args, context);
  }

  @FieldResolver(() => DateDiffType, {
    nullable: true,
    description: "Now to end: zero once ended, null while open.",
  })
  @Cost(3)
  remaining(
    @Root() interval: SavedInterval,
    @Args(() => DiffAsOfArgs) args: DiffAsOfArgs,
    @Ctx() context: RequestContext,
  ): DateDiff | null {
    const bounds = remainingAt(interval, nowFor(interval, args, context));
    return bounds && diffOf(bounds, interval, args, context);
  }

  @FieldResolver(() => Float, {
    nullable: true,
    description: "The share that has elapsed, from 0 to 1. Null while open.",
  })
  progress(
    @Root() interval: SavedInterval,
    @Args(() => AsOfArgs) args: AsOfArgs,
    @Ctx() context: RequestContext,
  ): number | null {
    return progressAt(interval, nowFor(interval, args, context));
  }
}
