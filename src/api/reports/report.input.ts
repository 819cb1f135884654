import { ArgsType, Field, Int } from "type-graphql";
import type { RoundingMode } from "../../diff/options";
import { readExclusions } from "../../intervals/filters/exclusions";
import { type IntervalFilter, type Selection, select } from "../../intervals/filters/filter";
import type { ParseOptions } from "../../parse/options";
import type { GroupBy } from "../../reports/grouping";
import type { Subject } from "../../reports/report";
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
function selectionOf(
  {
    filter,
    parse,
    timeZone,
  }: { filter?: IntervalFilter | null; parse?: ParseOptions | null; timeZone?: string | null },
  context: RequestContext,
): Selection {
  const reader = filter?.parse
    ? context.reader({ now: parse?.now, ...filter.parse })
    : context.reader(parse).withoutLayout();
  return select(filter, reader, optionalZone(timeZone));
}

/** Which intervals a report is about. Its other filters take their zone and options likewise, and else from its own. */
export function intervalsOf(
  args: ReportArgs,
  context: RequestContext,
): Pick<Subject, "condition" | "now" | "zone" | "except" | "readFilter"> {
  const condition = selectionOf(args, context);
  const timeZone = args.timeZone ?? args.filter?.timeZone;
  const readerWith = (options: ParseOptions | null | undefined): Subject["readFilter"] => {
    const parse = { ...options, now: args.filter?.parse?.now ?? args.parse?.now };
    return (filter) => selectionOf({ filter, parse, timeZone }, context);
  };
  const except = readExclusions(args.except, readerWith(args.parse), context.budget);
  return {
    condition,
    now: condition.now,
    zone: condition.zone,
    except,
    readFilter: readerWith(args.parse ?? args.filter?.parse),
  };
}

const ByField = Field(() => PeriodEnum, {
  description: "The kind of period. Weeks begin on `parse.weekStart`.",
});
const StepField = Field(() => Int, {
  defaultValue: 1,
  description: "So many of them to a period: 5 by MINUTE. It must divide the hour, the day or the year.",
});

@ArgsType()
export class PeriodArgs {
  @ByField by!: Period;

  @StepField step!: number;

  @Field(() => Boolean, {
    defaultValue: false,
    description:
      "Counts each interval whole, in the period where it starts, so that none is billed twice. So do the periods inside these. `coverage` and `uncovered` are then null.",
  })
  byStart!: boolean;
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

  @ByField by!: Period;

  @StepField step!: number;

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

  @Field(() => [String], {
    nullable: true,
    description:
      "Exactly these groups, up to 1,000, in this order, even the empty ones. `first` then limits nothing.",
  })
  keys?: string[] | null;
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
export class AmountArgs extends SumArgs {
  @Field(() => String, {
    description: "The key of the attribute that holds an hour's price, as a plain decimal: `95.50`.",
  })
  rate!: string;

  @Field(() => Int, {
    defaultValue: 2,
    description: "The total is rounded once, to so many places, up to 20. A half goes away from zero.",
  })
  decimals!: number;
}

@ArgsType()
export class GapArgs {
  @Field(() => DurationInputScalar, { nullable: true, description: "Leaves out those shorter than this." })
  atLeast?: string | null;

  @Field(() => Int, { defaultValue: 100, description: "How many of the earliest, up to 10,000." })
  first!: number;
}
