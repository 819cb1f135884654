import { ArgsType, Field, ID, InputType, Int } from "type-graphql";
import type { Exclusion } from "../../intervals/exclusions";
import type { IntervalFilter } from "../../intervals/filter";
import type { IntervalStatus } from "../../intervals/interval";
import type { IntervalSort, SortDirection } from "../../intervals/ordering";
import type { TimeInput } from "../../parse/options";
import { IntervalSortEnum, IntervalStatusEnum, SortDirectionEnum } from "../common/enums";
import { ParseOptionsInput } from "../common/parse-options.input";
import { DurationInputScalar, RangeInputScalar, TimeInputScalar } from "../common/scalars";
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
    description: "Is strictly longer. A day is 24 hours, and an open interval counts up to now.",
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

  @Field(() => TimeInputScalar, {
    nullable: true,
    description: "Has started by this time, and not yet ended.",
  })
  contains?: TimeInput | null;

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
