import { ArgsType, Field, ID, InputType, Int } from "type-graphql";
import type { Exclusion } from "../../intervals/filters/exclusions";
import type { IntervalFilter, TimeLeftFilter } from "../../intervals/filters/filter";
import type { GivenTarget } from "../../intervals/filters/target";
import type { IntervalStatus } from "../../intervals/interval";
import type { IntervalSort, SortDirection } from "../../intervals/ordering";
import type { TimeInput } from "../../parse/options";
import { IntervalSortEnum, IntervalStatusEnum, SortDirectionEnum } from "../common/enums";
import { ParseOptionsInput } from "../common/parse-options.input";
import { DurationInputScalar, RangeInputScalar, TimeInputScalar } from "../common/scalars";
import { WorkScheduleInput } from "../working/schedule.input";
import { AttributeType } from "./attribute.type";

@InputType("IntervalFilter", {
  description: "All given conditions must hold. Ranges are half-open, and an open interval has no end.",
})
export class IntervalFilterInput implements IntervalFilter {
  @Field(() => String, {
    nullable: true,
    description: "Part of the name, in any letter case. No character is special.",
  })
  search?: string | null;

  @Field(() => String, {
    nullable: true,
    description:
      "Every word is part of the name, the title, the description, a tag or an attribute's value, whatever its case and accents.",
  })
  text?: string | null;

  @Field(() => String, { nullable: true, description: "Has exactly this title." })
  title?: string | null;

  @Field(() => [ID], {
    nullable: true,
    description: "Is one of these, up to 10,000. An empty list matches nothing.",
  })
  ids?: string[] | null;

  @Field(() => [String], { nullable: true, description: "Has every one of these." })
  tags?: string[] | null;

  @Field(() => [String], {
    nullable: true,
    description: "Has at least one of these. An empty list matches nothing.",
  })
  anyTags?: string[] | null;

  @Field(() => [String], { nullable: true, description: "Has none of these." })
  withoutTags?: string[] | null;

  @Field(() => [AttributeType], { nullable: true, description: "Has every one of these." })
  attributes?: AttributeType[] | null;

  @Field(() => [AttributeType], {
    nullable: true,
    description: "Has at least one of these, of up to 100. An empty list matches nothing.",
  })
  anyAttributes?: AttributeType[] | null;

  @Field(() => Boolean, {
    nullable: true,
    description: "True for those with no end, false for those with one.",
  })
  open?: boolean | null;

  @Field(() => DurationInputScalar, {
    nullable: true,
    description:
      "Is strictly longer. An open interval counts up to now. A day is 24 hours, but a length with months or years is counted from the interval's start, in its zone.",
  })
  longerThan?: string | null;

  @Field(() => DurationInputScalar, {
    nullable: true,
    description: "Is strictly shorter, counted in the same way.",
  })
  shorterThan?: string | null;

  @Field(() => IntervalStatusEnum, { nullable: true, description: "Has this status now." })
  status?: IntervalStatus | null;

  @Field(() => RangeInputScalar, {
    nullable: true,
    description: "Starts before this range ends, and ends after it starts.",
  })
  overlaps?: string | null;

  @Field(() => RangeInputScalar, { nullable: true, description: "Lies wholly inside this range." })
  containedIn?: string | null;

  @Field(() => RangeInputScalar, {
    nullable: true,
    description:
      "Starts in this range. Of ranges that follow each other, such as months, exactly one picks an interval.",
  })
  startsIn?: string | null;

  @Field(() => RangeInputScalar, { nullable: true, description: "Ends in this range, so it is not open." })
  endsIn?: string | null;

  @Field(() => TimeInputScalar, {
    nullable: true,
    description: "Has started by this time, and not yet ended.",
  })
  contains?: TimeInput | null;

  @Field(() => TimeLeftFilterInput, {
    nullable: true,
    description: "Has a limit under a target, and so much of it left.",
  })
  timeLeft?: TimeLeftFilter | null;

  @Field(() => [IntervalFilterInput], {
    nullable: true,
    description:
      "Matches at least one of these. An empty list matches nothing. An inner filter takes this one's `timeZone` and `parse`, unless it has its own.",
  })
  anyOf?: IntervalFilter[] | null;

  @Field(() => IntervalFilterInput, {
    nullable: true,
    description:
      "Does not match this. That includes intervals that lack the attribute or the end that it asks about.",
  })
  not?: IntervalFilter | null;

  @Field(() => String, { nullable: true, description: "The zone that this filter's times are read in." })
  timeZone?: string | null;

  @Field(() => ParseOptionsInput, {
    nullable: true,
    description: "How to read them. Its `now` also holds for `status` and for totals.",
  })
  parse?: ParseOptionsInput | null;
}

@InputType("Exclusion", {
  description:
    "Saved intervals whose time is taken out of others: pauses, maintenance, leave. Time inside several is taken out once.",
})
export class ExclusionInput implements Exclusion<IntervalFilterInput> {
  @Field(() => IntervalFilterInput, { description: "Which intervals. They are never counted themselves." })
  filter!: IntervalFilterInput;

  @Field(() => String, {
    nullable: true,
    description:
      "Each is taken only out of intervals with its own value of this attribute. One that lacks the attribute loses nothing.",
  })
  sameAttribute?: string | null;
}

export const ExceptField: PropertyDecorator = Field(() => [ExclusionInput], {
  nullable: true,
  description: "Time that does not count. Up to 20 exclusions.",
});

@InputType("Limit", { description: "How much time some intervals may take." })
class LimitInput {
  @Field(() => IntervalFilterInput, { nullable: true, description: "Which intervals. By default all." })
  filter?: IntervalFilter | null;

  @Field(() => DurationInputScalar, {
    description: "With a schedule, in hours or smaller units. With none, a day is 24 hours.",
  })
  duration!: string;
}

export const IntervalScheduleField: PropertyDecorator = Field(() => WorkScheduleInput, {
  nullable: true,
  description: "Only its working time counts, by default in the interval's zone. With none, all time does.",
});

@InputType("Target", {
  description:
    "How much time an interval may take, and which time counts. Its filters take only now from the query around it, so it means the same wherever it is used.",
})
export class TargetInput implements GivenTarget<IntervalFilter> {
  @Field(() => [LimitInput], {
    description:
      "Up to 100. The first that matches an interval is its limit. One that an exclusion picks has none.",
  })
  limits!: LimitInput[];

  @IntervalScheduleField schedule?: WorkScheduleInput | null;

  @ExceptField except?: ExclusionInput[] | null;
}

export const TargetField: PropertyDecorator = Field(() => TargetInput, {
  description: "The limits, and the time that counts toward them.",
});

@InputType("TimeLeftFilter", {
  description: "Compares an interval's `timeLeft`. One that has no limit never matches.",
})
class TimeLeftFilterInput implements TimeLeftFilter {
  @TargetField target!: TargetInput;

  @Field(() => DurationInputScalar, {
    nullable: true,
    description: "Has strictly less left. `0s` picks those that are over their limit. It may be negative.",
  })
  under?: string | null;

  @Field(() => DurationInputScalar, {
    nullable: true,
    description: "Has this much left, or more. `0s` picks those that are within their limit so far.",
  })
  atLeast?: string | null;
}

export const FilterField: PropertyDecorator = Field(() => IntervalFilterInput, {
  nullable: true,
  description: "Which intervals. By default all.",
});

@ArgsType()
export class FilterArgs {
  @FilterField filter?: IntervalFilterInput | null;
}

export const DEFAULT_PAGE_SIZE = 50;

@ArgsType()
export class ListArgs extends FilterArgs {
  @Field(() => IntervalSortEnum, { defaultValue: "START", description: "What to order by." })
  sort!: IntervalSort;

  @Field(() => TargetInput, {
    nullable: true,
    description: "What TIME_LEFT sorts by. Other sorts do not use it.",
  })
  target?: TargetInput | null;

  @Field(() => SortDirectionEnum, { defaultValue: "ASC", description: "Which way." })
  direction!: SortDirection;

  @Field(() => Int, {
    nullable: true,
    defaultValue: DEFAULT_PAGE_SIZE,
    description: "The page's size, up to 1,000.",
  })
  first?: number | null;

  @Field(() => Int, {
    nullable: true,
    description: "The page's size, counted back from the end. It wins over `first`.",
  })
  last?: number | null;

  @Field(() => String, { nullable: true, description: "The `startCursor` of the page after." })
  before?: string | null;

  @Field(() => String, { nullable: true, description: "The `endCursor` of the page before." })
  after?: string | null;
}
