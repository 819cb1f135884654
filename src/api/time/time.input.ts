import { ArgsType, Field, Float } from "type-graphql";
import type { TimeInput } from "../../parse/options";
import type { Weekday } from "../../time/calendar";
import type { Period } from "../../time/period";
import { PeriodEnum, WeekdayEnum } from "../common/enums";
import { ReadingArgs } from "../common/parse-options.input";
import { DurationInputScalar, RangeInputScalar, TimeInputScalar } from "../common/scalars";
import { LocaleArgs } from "../common/text.input";

@ArgsType()
export class TimeArgs extends ReadingArgs {
  @Field(() => TimeInputScalar, {
    description: "The time to read. A day or a month means its first instant.",
  })
  input!: TimeInput;
}

@ArgsType()
export class RangeArgs extends ReadingArgs {
  @Field(() => RangeInputScalar, { description: "The range to read. A day or a month means all of it." })
  input!: string;
}

@ArgsType()
export class FindTimesArgs extends ReadingArgs {
  @Field(() => String, { description: "Up to 100,000 characters of English." })
  text!: string;
}

@ArgsType()
export class OccurrencesArgs extends ReadingArgs {
  @Field(() => String, {
    description:
      "A cron line (`0 9 * * 1-5`), an RRULE (`FREQ=MONTHLY;BYDAY=-1FR`), a phrase (`monday at 10pm`, `last thursday of the month`), or a length counted from the range's start (`P1M`).",
  })
  every!: string;

  @Field(() => RangeInputScalar, { description: "The range that the occurrences start in." })
  during!: string;

  @Field(() => DurationInputScalar, {
    nullable: true,
    description:
      "How long each lasts, in the repeat's own zone. Without it the end equals the start, unless `every` gives one, as `monday 09:00-10:00` does.",
  })
  lasting?: string | null;
}

@ArgsType()
export class PlaceArgs {
  @Field(() => Float, { description: "Degrees north, from -90 to 90." })
  latitude!: number;

  @Field(() => Float, { description: "Degrees east, from -180 to 180." })
  longitude!: number;
}

@ArgsType()
export class PeriodArgs {
  @Field(() => PeriodEnum, { description: "The kind of period." })
  of!: Period;

  @Field(() => WeekdayEnum, {
    nullable: true,
    description: "The first day of a week. By default that of `parse`, or else Monday.",
  })
  weekStart?: Weekday | null;
}

@ArgsType()
export class FormatArgs extends LocaleArgs {
  @Field(() => String, {
    nullable: true,
    description: "A date-fns (Unicode) pattern, such as `d MMMM yyyy, HH:mm`.",
  })
  pattern?: string | null;

  @Field(() => String, {
    nullable: true,
    description: "A Go layout, such as `Mon Jan 2 3:04PM`. It is always in English.",
  })
  goLayout?: string | null;
}
