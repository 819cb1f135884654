import { ArgsType, Field } from "type-graphql";
import type { Period } from "../../time/period";
import { PeriodEnum } from "../common/enums";
import { ReadingArgs } from "../common/parse-options.input";
import { RangeInputScalar } from "../common/scalars";
import { FilterField, type IntervalFilterInput } from "../intervals/filter.input";

@ArgsType()
export class BucketsArgs extends ReadingArgs {
  @Field(() => RangeInputScalar, {
    description: "Every whole period that this range touches is listed, up to 10,000.",
  })
  during!: string;

  @Field(() => PeriodEnum, { description: "The kind of period. Weeks begin on `parse.weekStart`." })
  by!: Period;

  @FilterField filter?: IntervalFilterInput | null;
}
