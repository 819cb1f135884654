import { ArgsType, Field, Int } from "type-graphql";
import type { RoundingMode } from "../../diff/options";
import { type Exclusions, readExclusions } from "../../intervals/exclusions";
import { type Selection, select } from "../../intervals/filter";
import type { ParseOptions } from "../../parse/options";
import type { GroupBy } from "../../reports/grouping";
import type { Period } from "../../time/period";
import { optionalZone } from "../../time/zones/lookup";
import { GroupByEnum, PeriodEnum, RoundingModeEnum } from "../common/enums";
import { ReadingArgs } from "../common/parse-options.input";
import { DurationInputScalar, RangeInputScalar } from "../common/scalars";
import type { RequestContext } from "../context";
import {
  ExceptField,
  type ExclusionInput,
  FilterField,
  type IntervalFilterInput,
} from "../intervals/filter.input";
import { WorkScheduleInput } from "../working/schedule.input";

@ArgsType()
class ReportArgs extends ReadingArgs {
  @FilterField filter?: IntervalFilterInput | null;

  @Field(() => WorkScheduleInput, {
    nullable: true,
    description: "Lengths, coverage and gaps then count working time alone. It needs `during`.",
  })
  schedule?: WorkScheduleInput | null;

  @ExceptField except?: ExclusionInput[] | null;
}

/** A filter takes from the query the zone and the options that it does not state itself. */
export function selectionOf(
  { filter, parse, timeZone }: Pick<ReportArgs, "filter" | "timeZone"> & { parse?: ParseOptions | null },
  context: RequestContext,
): Selection {
  const reader = filter?.parse
    ? context.reader({ now: parse?.now, ...filter.parse })
    : context.reader(parse).withoutLayout();
  return select(filter, reader, optionalZone(timeZone));
}

/** An exclusion's filter takes them likewise, and else the zone and the now of the report's filter. */
export function exclusionsOf(args: ReportArgs, context: RequestContext): Exclusions | undefined {
  const parse = { ...args.parse, now: args.filter?.parse?.now ?? args.parse?.now };
  const timeZone = args.timeZone ?? args.filter?.timeZone;
  return readExclusions(
    args.except,
    (filter) => selectionOf({ filter, parse, timeZone }, context),
    context.budget,
  );
}

@ArgsType()
export class StatsArgs extends ReportArgs {
  @Field(() => RangeInputScalar, {
    nullable: true,
    description: "Picks the intervals that overlap this range, and cuts each to it.",
  })
  during?: string | null;
}

@ArgsType()
export class BucketsArgs extends ReportArgs {
  @Field(() => RangeInputScalar, {
    description: "Every whole period that this range touches is listed, up to 10,000.",
  })
  during!: string;

  @Field(() => PeriodEnum, { description: "The kind of period. Weeks begin on `parse.weekStart`." })
  by!: Period;

  @Field(() => Int, {
    defaultValue: 1,
    description: "So many periods to a bucket: 5 by MINUTE. It must divide the hour, the day or the year.",
  })
  step!: number;

  @Field(() => Boolean, {
    defaultValue: false,
    description:
      "Counts each interval whole, in the period where it starts, so that none is billed in two. It takes no schedule.",
  })
  byStart!: boolean;
}

@ArgsType()
export class GroupingArgs {
  @Field(() => GroupByEnum, { description: "What to group by." })
  by!: GroupBy;

  @Field(() => String, { nullable: true, description: "The attribute's key, for ATTRIBUTE." })
  attribute?: string | null;
}

@ArgsType()
export class GroupArgs extends GroupingArgs {
  @Field(() => Int, {
    defaultValue: 20,
    description:
      "How many of the largest groups, up to 1,000. The rest are left out with no sign. `groupCount` in `intervalStats` counts them all.",
  })
  first!: number;
}

@ArgsType()
export class GroupPageArgs extends GroupArgs {
  @Field(() => Int, { defaultValue: 0, description: "How many of the largest to pass over first." })
  skip!: number;
}

@ArgsType()
export class SumArgs {
  @Field(() => DurationInputScalar, {
    nullable: true,
    description: "Each interval's length is first rounded to a multiple of this.",
  })
  roundEach?: string | null;

  @Field(() => RoundingModeEnum, { defaultValue: "EXPAND", description: "Which way. By default up." })
  mode!: RoundingMode;
}

@ArgsType()
export class GapArgs {
  @Field(() => DurationInputScalar, { nullable: true, description: "Leaves out those shorter than this." })
  atLeast?: string | null;

  @Field(() => Int, { defaultValue: 100, description: "How many of the earliest, up to 10,000." })
  first!: number;
}
