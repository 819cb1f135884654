import { Field, Float, Int, ObjectType } from "type-graphql";
import type { Weekday } from "../../time/calendar";
import type { Instant } from "../../time/instant";
import { WeekdayEnum } from "../common/enums";
import { BigIntScalar, InstantScalar, SafeIntScalar } from "../common/scalars";

@ObjectType("Moment", { simpleResolvers: true, description: "An instant as seen in a zone." })
export class MomentType {
  @Field(() => InstantScalar, { description: "The instant in UTC." })
  instant!: Instant;

  @Field(() => String, { description: "RFC 9557: `2024-07-01T09:00:00+02:00[Europe/Berlin]`." })
  local!: string;

  @Field(() => String, { description: "The zone that the local fields are in." })
  timeZone!: string;

  @Field(() => Int, { description: "Seconds east of UTC at this instant." })
  offsetSeconds!: number;

  @Field(() => Int, { description: "The local year, in the Gregorian calendar." })
  year!: number;

  @Field(() => Int, { description: "1 to 4." })
  quarter!: number;

  @Field(() => Int, { description: "1 for January to 12." })
  month!: number;

  @Field(() => Int, { description: "The day of the month." })
  day!: number;

  @Field(() => Int, { description: "0 to 23." })
  hour!: number;

  @Field(() => Int, { description: "0 to 59." })
  minute!: number;

  @Field(() => Int, { description: "0 to 59." })
  second!: number;

  @Field(() => Int, { description: "The fraction of the second: 0 to 999,999,999." })
  nanosecond!: number;

  @Field(() => WeekdayEnum, { description: "The local day of the week." })
  weekday!: Weekday;

  @Field(() => Int, { description: "1 to 366." })
  dayOfYear!: number;

  @Field(() => Int, { description: "The ISO week, 1 to 53." })
  isoWeek!: number;

  @Field(() => Int, { description: "The year of the ISO week, which near New Year can differ from `year`." })
  isoWeekYear!: number;

  @Field(() => SafeIntScalar, { description: "Seconds since 1970-01-01T00:00:00Z, rounded down." })
  unixSeconds!: number;

  @Field(() => SafeIntScalar, { description: "Milliseconds since then, rounded down." })
  unixMilliseconds!: number;

  @Field(() => BigIntScalar, { description: "Nanoseconds since then." })
  unixNanoseconds!: bigint;

  @Field(() => Float, {
    nullable: true,
    description: "The wall-clock time in Excel's 1900 system. Null before 1900.",
  })
  excelSerial!: number | null;
}
