import { ArgsType, Field, ID, InputType, Int } from "type-graphql";
import type { IntervalInput, IntervalPatch } from "../../intervals/rules";
import type { TimeInput } from "../../parse/options";
import type { Existing } from "../../intervals/saving";
import { ExistingEnum } from "../common/enums";
import { ParseArgs, ParseField, type ParseOptionsInput } from "../common/parse-options.input";
import { TimeInputScalar } from "../common/scalars";
import { BreakdownArgs } from "../diff/diff.input";
import { AttributeType } from "./attribute.type";
import { IntervalFilterInput } from "./filter.input";

@InputType("IntervalInput", {
  description:
    "An interval to save, with a title, a name or both. Its times are stored as the instants that they mean now.",
})
export class NewIntervalInput implements IntervalInput {
  @Field(() => String, {
    nullable: true,
    description:
      "The unique key: 1 to 200 characters once trimmed and NFC-normalised. Without it, one is made from the title and the start.",
  })
  name?: string | null;

  @Field(() => String, {
    nullable: true,
    description:
      "What people call it, in up to 1,000 characters. It may repeat. Left out, a stored title stays.",
  })
  title?: string | null;

  @Field(() => [AttributeType], {
    nullable: true,
    description: "Up to 100. Left out, stored attributes stay.",
  })
  attributes?: AttributeType[] | null;

  @Field(() => TimeInputScalar, { description: "When it starts." })
  start!: TimeInput;

  @Field(() => TimeInputScalar, {
    nullable: true,
    description: "When it ends, such as `start+2w`. Leave it out for an open interval.",
  })
  end?: TimeInput | null;

  @Field(() => String, {
    nullable: true,
    description: "By default the start's own zone, else the end's, else UTC.",
  })
  timeZone?: string | null;

  @Field(() => String, {
    nullable: true,
    description: "Up to 10,000 characters. An empty one is stored as null.",
  })
  description?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: "Up to 100, each trimmed and normalised like a name. Repeats are dropped.",
  })
  tags?: string[] | null;
}

@InputType("IntervalPatch", { description: "Changes to an interval. A field left out stays as it is." })
export class IntervalPatchInput implements IntervalPatch {
  @Field(() => String, { nullable: true, description: "A new name." })
  name?: string | null;

  @Field(() => String, { nullable: true, description: "A new title. With null, the name serves again." })
  title?: string | null;

  @Field(() => [AttributeType], {
    nullable: true,
    description: "Replaces all the attributes. Null removes them.",
  })
  attributes?: AttributeType[] | null;

  @Field(() => TimeInputScalar, { nullable: true, description: "A new start, read in the interval's zone." })
  start?: TimeInput | null;

  @Field(() => TimeInputScalar, {
    nullable: true,
    description: "A new end, read in the interval's zone. Null reopens the interval.",
  })
  end?: TimeInput | null;

  @Field(() => String, { nullable: true, description: "A new zone. On its own it moves neither instant." })
  timeZone?: string | null;

  @Field(() => String, { nullable: true, description: "A new description. Null removes it." })
  description?: string | null;

  @Field(() => [String], { nullable: true, description: "Replaces all the tags. Null removes them." })
  tags?: string[] | null;
}

const IdField = Field(() => ID, { description: "The interval's id." });
const VersionField = Field(() => Int, {
  nullable: true,
  description: "Gives VERSION_CONFLICT unless the interval is still at this version.",
});
export const AsOfField: PropertyDecorator = Field(() => TimeInputScalar, {
  nullable: true,
  description: "Stands in for now. It is read in the interval's zone.",
});

@ArgsType()
export class FindArgs {
  @Field(() => ID, { nullable: true, description: "The interval's id." })
  id?: string | null;

  @Field(() => String, { nullable: true, description: "Its whole name, in the same letter case." })
  name?: string | null;
}

@ArgsType()
export class CreateArgs extends ParseArgs {
  @Field(() => NewIntervalInput, { description: "The interval." })
  input!: NewIntervalInput;

  @Field(() => IntervalFilterInput, {
    nullable: true,
    description:
      "Open intervals that match end where this one starts, in the same edit. Such calls take turns, so two at once leave one interval open. An empty filter is refused.",
  })
  stopping?: IntervalFilterInput | null;
}

@ArgsType()
export class SaveArgs extends ParseArgs {
  @Field(() => [NewIntervalInput], { description: "Up to 10,000 intervals, with no name twice." })
  inputs!: NewIntervalInput[];

  @Field(() => ExistingEnum, {
    defaultValue: "REPLACE",
    description: "What to do with a name that is already stored.",
  })
  existing!: Existing;

  @Field(() => [String], {
    nullable: true,
    description:
      "The keys of attributes that tell entries of one title and start apart, such as `user`. Their values go into a made name. An input with no name needs at least one of them.",
  })
  identifiedBy?: string[] | null;
}

@ArgsType()
export class UpdateArgs extends ParseArgs {
  @IdField id!: string;

  @Field(() => IntervalPatchInput, { description: "What to change." })
  input!: IntervalPatchInput;

  @VersionField expectedVersion?: number | null;
}

@ArgsType()
export class StopArgs extends FindArgs {
  @Field(() => TimeInputScalar, {
    nullable: true,
    description: "The end. By default now, or the start if that is later.",
  })
  at?: TimeInput | null;

  @ParseField parse?: ParseOptionsInput | null;
}

@ArgsType()
export class DeleteArgs {
  @IdField id!: string;
  @VersionField expectedVersion?: number | null;
}

@ArgsType()
export class AsOfArgs {
  @AsOfField asOf?: TimeInput | null;
}

@ArgsType()
export class DiffAsOfArgs extends BreakdownArgs {
  @AsOfField asOf?: TimeInput | null;
}
