import { ArgsType, Field, Int } from "type-graphql";
import type { TextStyle } from "../../diff/phrasebook";
import { TextStyleEnum } from "./enums";

@ArgsType()
export class LocaleArgs {
  @Field(() => String, {
    defaultValue: "en",
    description: "The language, as a tag such as `en`, `de` or `pt-BR`.",
  })
  locale!: string;
}

@ArgsType()
export class TextArgs extends LocaleArgs {
  @Field(() => TextStyleEnum, { defaultValue: "LONG", description: "How fully the units are written." })
  style!: TextStyle;

  @Field(() => Int, {
    nullable: true,
    description: "Keeps only this many of the largest parts, without rounding.",
  })
  maxUnits?: number | null;
}
