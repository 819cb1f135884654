import { ArgsType, Field, InputType, Int } from "type-graphql";
import type { MonthEnd, Reversed, Rounding, RoundingMode } from "../../diff/options";
import type { Unit } from "../../diff/units";
import type { TimeInput } from "../../parse/options";
import type { Weekday } from "../../time/calendar";
import { MonthEndEnum, ReversedEnum, RoundingModeEnum, UnitEnum, WeekdayEnum } from "../common/enums";
import { ReadingArgs } from "../common/parse-options.input";
import { TimeInputScalar } from "../common/scalars";
import { HolidayRegionField } from "../working/schedule.input";

@InputType("Rounding", {
  description: "Takes the smallest requested unit to a multiple, and carries upwards.",
})
export class RoundingInput implements Rounding {
  @Field(() => RoundingModeEnum, { defaultValue: "HALF_EXPAND", description: "Which way to go." })
  mode!: RoundingMode;

  @Field(() => Int, {
    defaultValue: 1,
    description: "The multiple: 15 with MINUTES rounds to quarter hours.",
  })
  increment!: number;
}

// Several argument lists share these, in combinations that inheritance cannot give.
const StartField = Field(() => TimeInputScalar, {
  description: "The time to count from. It may count from the end: `end-12h`.",
});
const EndField = Field(() => TimeInputScalar, {
  description: "The time to count to. It may count from the start: `start+90d`.",
});
const MonthEndField = Field(() => MonthEndEnum, {
  defaultValue: "STRICT",
  description: "Whether a shorter month's last day completes a month.",
});
const UnitsField = Field(() => [UnitEnum], {
  nullable: true,
  description:
    "The units to give, in any order. By default all; when running, all but quarters, weeks and microseconds.",
});
const RunningField = Field(() => Boolean, {
  defaultValue: false,
  description:
    "False: each unit is the whole count on its own (1 year, 18 months). True: each counts what the larger ones left (1 year, 6 months).",
});
const RoundField = Field(() => RoundingInput, {
  nullable: true,
  description: "Rounds the smallest unit. Separate units are each rounded on their own.",
});

@InputType({ description: "The two ends of one diff in a batch." })
export class PairInput {
  @StartField start!: TimeInput;
  @EndField end!: TimeInput;

  @Field(() => String, { nullable: true, description: "This pair's zone, in place of the batch's." })
  timeZone?: string | null;
}

@ArgsType()
export class BreakdownArgs {
  @UnitsField units?: Unit[] | null;
  @RunningField running!: boolean;
  @MonthEndField monthEnd!: MonthEnd;
  @RoundField round?: RoundingInput | null;
}

@ArgsType()
class DirectionArgs extends ReadingArgs {
  @Field(() => ReversedEnum, {
    defaultValue: "REJECT",
    description: "What to do when the end is before the start.",
  })
  reversed!: Reversed;

  @MonthEndField monthEnd!: MonthEnd;
}

@ArgsType()
class AnyUnitsArgs extends DirectionArgs {
  @UnitsField units?: Unit[] | null;
  @RunningField running!: boolean;
  @RoundField round?: RoundingInput | null;
}

@ArgsType()
export class DiffArgs extends AnyUnitsArgs {
  @StartField start!: TimeInput;
  @EndField end!: TimeInput;
}

@ArgsType()
export class DiffsArgs extends AnyUnitsArgs {
  @Field(() => [PairInput], { description: "Up to 10,000 pairs. The answers come in the same order." })
  pairs!: PairInput[];
}

@ArgsType()
export class DiffInArgs extends DirectionArgs {
  @Field(() => UnitEnum, { description: "The unit to count in." })
  unit!: Unit;

  @StartField start!: TimeInput;
  @EndField end!: TimeInput;
}

@ArgsType()
export class BusinessDaysArgs {
  @Field(() => [WeekdayEnum], {
    defaultValue: ["SATURDAY", "SUNDAY"],
    description: "The days of the week that are not worked.",
  })
  weekend!: Weekday[];

  @Field(() => [TimeInputScalar], {
    nullable: true,
    description: "Other dates that are not worked, read in the same zone.",
  })
  holidays?: TimeInput[] | null;

  @HolidayRegionField holidayRegion?: string | null;
}
