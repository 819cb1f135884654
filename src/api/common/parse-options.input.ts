import { ArgsType, Field, InputType } from "type-graphql";
import type {
  DateOrder,
  Disambiguation,
  NumberMeaning,
  ParseOptions,
  Preference,
  TimeInput,
} from "../../parse/options";
import type { Weekday } from "../../time/calendar";
import { DateOrderEnum, DisambiguationEnum, NumberMeaningEnum, PreferenceEnum, WeekdayEnum } from "./enums";
import { TimeInputScalar } from "./scalars";

@InputType("ParseOptions", { description: "How to read the times in a request." })
export class ParseOptionsInput implements ParseOptions {
  @Field(() => TimeInputScalar, { nullable: true, description: "Stands in for the clock." })
  now?: TimeInput | null;

  @Field(() => DateOrderEnum, {
    nullable: true,
    description: "Settles a date such as `3/4/2014`. With dots the day comes first, unless it cannot.",
  })
  dateOrder?: DateOrder | null;

  @Field(() => NumberMeaningEnum, {
    nullable: true,
    description: "What bare numbers count. Without it they are read by their digits.",
  })
  numbers?: NumberMeaning | null;

  @Field(() => String, {
    nullable: true,
    description: "A date-fns (Unicode) pattern that the times follow, such as `dd/MM/yy HH:mm`.",
  })
  pattern?: string | null;

  @Field(() => String, {
    nullable: true,
    description: "A Go layout that the times follow, such as `2006, Jan 2`.",
  })
  goLayout?: string | null;

  @Field(() => DisambiguationEnum, {
    defaultValue: "COMPATIBLE",
    description: "For a local time that the zone skipped or repeated.",
  })
  disambiguation!: Disambiguation;

  @Field(() => PreferenceEnum, {
    defaultValue: "CURRENT",
    description: "For a weekday or a month with nothing to say which.",
  })
  prefer!: Preference;

  @Field(() => WeekdayEnum, {
    defaultValue: "MONDAY",
    description: "The first day of `this week`, and of weekly buckets.",
  })
  weekStart!: Weekday;

  @Field(() => Boolean, {
    defaultValue: false,
    description:
      "An end that names a day or a longer period takes in the whole of it, so 1 January to 31 December is a year. Clock times, `now` and sums stay as they are.",
  })
  inclusiveEnd!: boolean;

  @Field(() => String, {
    nullable: true,
    description: "Month and weekday names are also read in this language: a tag such as `de` or `pt-BR`.",
  })
  locale?: string | null;
}

export const ParseField: PropertyDecorator = Field(() => ParseOptionsInput, {
  nullable: true,
  description: "How to read the times.",
});

@ArgsType()
export class ParseArgs {
  @ParseField parse?: ParseOptionsInput | null;
}

@ArgsType()
export class ReadingArgs extends ParseArgs {
  @Field(() => String, {
    nullable: true,
    description:
      "An IANA name or an offset. It gives the calendar, and the zone of times that name none. " +
      "By default the start's own zone, else the end's, else UTC.",
  })
  timeZone?: string | null;
}
