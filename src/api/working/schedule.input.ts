import type { GraphQLResolveInfo } from "graphql";
import { Arg, Field, InputType } from "type-graphql";
import type { TimeInput } from "../../parse/options";
import { DEFAULT_HOURS, type WorkSchedule } from "../../schedules/working/schedule";
import { RangeInputScalar, TimeInputScalar } from "../common/scalars";
import type { RequestContext } from "../context";

export const HolidayRegionField: PropertyDecorator = Field(() => String, {
  nullable: true,
  description: "Whose public holidays are not worked: `US`, `DE-BY`, `GB-ENG`. See `holidayRegions`.",
});

@InputType("WorkSchedule", {
  description: "Working time is the weekly hours less holidays, plus `open`, less `closed`.",
})
export class WorkScheduleInput implements WorkSchedule {
  @Field(() => String, {
    defaultValue: DEFAULT_HOURS,
    description:
      "On the wall clock: `mon-thu 09:00-12:00, 13:00-17:00; fri 9am-2pm; sat 22:00-06:00`, or `24/7`.",
  })
  hours!: string;

  @Field(() => String, { nullable: true, description: "By default, the zone of whatever it is used on." })
  timeZone?: string | null;

  @HolidayRegionField holidayRegion?: string | null;

  @Field(() => [TimeInputScalar], {
    nullable: true,
    description:
      "Other dates that are closed from midnight to midnight: `2025-12-24`, all of `2025-08`, or `December 25` in every year.",
  })
  holidays?: TimeInput[] | null;

  @Field(() => [RangeInputScalar], {
    nullable: true,
    description: "Extra working time, even on a holiday. It repeats as `closed` does.",
  })
  open?: string[] | null;

  @Field(() => [RangeInputScalar], {
    nullable: true,
    description:
      "Never working time, even inside `open`. A range with no year comes every year, and one with no date every day.",
  })
  closed?: string[] | null;
}

export type GivenSchedule = WorkSchedule | null | undefined;

export const ScheduleArg: ReturnType<typeof Arg> = Arg("schedule", () => WorkScheduleInput, {
  nullable: true,
  description: "The working hours. By default Monday to Friday, 09:00 to 17:00.",
});

/** GraphQL makes a field's arguments anew for each item of a list. Keeping the first lets the schedule be read once. */
export function sameEachTime(
  schedule: GivenSchedule,
  context: RequestContext,
  { fieldNodes }: GraphQLResolveInfo,
): GivenSchedule {
  return schedule && context.once(fieldNodes[0], () => schedule);
}
